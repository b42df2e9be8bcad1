/* Writes what became of each packet as a row of CSV. Errors stay in the stream. */
#ifndef LAB_CAPTURE_PACKETS_H
#define LAB_CAPTURE_PACKETS_H

#include <stdio.h>

#include "lab/results/flow.h"

void hop_packets_begin(FILE *out);
void hop_packets_write(FILE *out, const hop_flowgraph *flowgraph, const hop_settled *settled);

#endif
