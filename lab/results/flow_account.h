/* The inside of a flow's account, shared by the files that keep it and that write it out. */
#ifndef LAB_RESULTS_FLOW_ACCOUNT_H
#define LAB_RESULTS_FLOW_ACCOUNT_H

#include "lab/results/flow.h"
#include "lab/results/histogram.h"
#include "lab/results/series.h"

typedef struct {
    hop_series full, base_only, lost, delay_ms;
} hop_flow_timeline;

struct hop_flow_account {
    const hop_scene *scene;
    const hop_flow_spec *spec;
    hop_time stop;
    hop_ledger ledger;
    hop_handoffs handoffs;
    hop_settled_sink sink; /* all zeros for none */

    hop_time admitted;   /* HOP_NEVER until it is */
    hop_refusal refusal; /* HOP_REFUSAL_KINDS for none */
    hop_time narrowed;   /* HOP_NEVER unless it has fallen to its minimum rate */
    uint64_t reports;
    hop_receipt reported; /* in the last of them */
    hop_trail path;
    json_t *paths; /* of a call that asks for several; NULL until it has one */

    uint64_t delivered, delivered_full, duplicates, reordered, corrupted;
    uint64_t fates[HOP_FATE_KINDS];
    hop_bit_total payload;

    uint64_t next_in_order; /* the number after that of the latest packet delivered */
    hop_time last_delivery; /* HOP_NEVER until the first */
    hop_time longest_gap;   /* below 0 until there is one to measure */
    hop_time end;
    hop_histogram delays;
    hop_flow_timeline *timeline; /* may be NULL */
};

#endif
