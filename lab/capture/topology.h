/* Writes who hears whom as a run ends, as a NetJSON NetworkGraph. */
#ifndef LAB_CAPTURE_TOPOLOGY_H
#define LAB_CAPTURE_TOPOLOGY_H

#include <jansson.h>
#include <stdio.h>

#include "lab/node/scenario.h"

/* `result` is the run's. Errors in writing stay in the stream. */
bool hop_topology_write(FILE *out, const hop_scenario *scenario, const json_t *result, hop_time end,
                        hop_error *error);

#endif
