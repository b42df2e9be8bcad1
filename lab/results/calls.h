/* The calls of a run, taken together: how many got through, and how well those were carried. */
#ifndef LAB_RESULTS_CALLS_H
#define LAB_RESULTS_CALLS_H

#include "lab/results/flow.h"

/* All zeros is a tally of no calls. */
typedef struct {
    uint64_t offered, admitted, interrupted;
    uint64_t blocked[HOP_REFUSAL_KINDS];
    uint64_t sent, delivered; /* packets of the admitted calls */
} hop_call_tally;

/* Takes a finished account, and passes over any that is not of a call which began. */
void hop_call_tally_add(hop_call_tally *tally, const hop_flow_account *flow);

/* A result's `calls`. */
json_t *hop_call_tally_json(const hop_call_tally *tally);

#endif
