/* How well the nodes' slot edges agree, judged from the true start times of their bursts. */
#ifndef LAB_RESULTS_TIMING_H
#define LAB_RESULTS_TIMING_H

#include "core/event.h"
#include "lab/results/figures.h"
#include "lab/world/world.h"

typedef struct hop_timing_account hop_timing_account;

hop_timing_account *hop_timing_create(const hop_flowgraph *flowgraph, const hop_world *world,
                                      hop_error *error);
void hop_timing_destroy(hop_timing_account *timing);

void hop_timing_on_sent(hop_timing_account *timing, const hop_event *event);
void hop_timing_finish(hop_timing_account *timing, hop_time end);

/* NULL when out of memory. */
json_t *hop_timing_json(const hop_timing_account *timing);
/* Prints that JSON as a line of the table. */
void hop_timing_print(FILE *out, const json_t *json);

#endif
