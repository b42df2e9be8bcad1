/* The account of one flow: what it offered, and what became of each packet. */
#ifndef LAB_RESULTS_FLOW_H
#define LAB_RESULTS_FLOW_H

#include "lab/results/handoffs.h"

typedef struct hop_flow_account hop_flow_account;

/* The scene must outlive the account. NULL when out of memory. */
hop_flow_account *hop_flow_account_create(const hop_scene *scene, size_t index, bool with_timeline);
void hop_flow_account_destroy(hop_flow_account *flow);

/* Takes any event that names the flow's stream. False when out of memory. */
bool hop_flow_account_on_event(hop_flow_account *flow, const hop_event *event);

/* Settles the packets that are left. The calls below come after it. */
void hop_flow_account_finish(hop_flow_account *flow, hop_time end);

/* How many packets met each fate, indexed by hop_fate. */
const uint64_t *hop_flow_account_fates(const hop_flow_account *flow);
uint64_t hop_flow_account_sent(const hop_flow_account *flow);
const hop_handoffs *hop_flow_account_handoffs(const hop_flow_account *flow);

/* An entry of a result's `flows`. */
json_t *hop_flow_account_json(const hop_flow_account *flow);

/* Layers received and delay, against the time of offering, for an account made with a time line. */
json_t *hop_flow_account_timeline_json(const hop_flow_account *flow);

/* Packets lost by each cause, from counts indexed by hop_fate. */
json_t *hop_drops_json(const uint64_t *fates, bool with_zeros);

#endif
