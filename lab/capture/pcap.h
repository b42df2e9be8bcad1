/* Writes bursts as a pcap file. docs/captures.md gives the bytes. Errors stay in the stream. */
#ifndef LAB_CAPTURE_PCAP_H
#define LAB_CAPTURE_PCAP_H

#include <stdio.h>

#include "lab/capture/bursts.h"

typedef struct hop_pcap hop_pcap;

/* The stream stays the caller's, to close at any time after a write. NULL when out of memory. */
hop_pcap *hop_pcap_create(FILE *out, const hop_scenario *scenario);
void hop_pcap_destroy(hop_pcap *pcap);

void hop_pcap_write(hop_pcap *pcap, const hop_captured_burst *burst);

#endif
