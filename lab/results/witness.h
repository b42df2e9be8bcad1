/*
 * The results of nodes on the air: only what each saw for itself. No clock is common to them and
 * nobody knows the channel, so there are no delays, handoffs, fates of lost packets or positions.
 */
#ifndef LAB_RESULTS_WITNESS_H
#define LAB_RESULTS_WITNESS_H

#include "core/event.h"
#include "lab/flowgraph/flowgraph.h"
#include "lab/results/figures.h"

typedef struct hop_witness hop_witness;

/* For `count` nodes, from that place in the flowgraph's list. NULL when out of memory. */
hop_witness *hop_witness_create(const hop_flowgraph *flowgraph, size_t first, size_t count);
void hop_witness_destroy(hop_witness *witness);
void hop_witness_on_event(hop_witness *witness, const hop_event *event);

/* Takes over a simulation's kind of result, and gives the part of it that holds on the air. */
json_t *hop_witness_result_json(const hop_witness *witness, json_t *whole);
void hop_witness_print_table(const json_t *result, FILE *out);

#endif
