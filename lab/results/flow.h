/* The account of one flow: what it offered, and what became of each packet. */
#ifndef LAB_RESULTS_FLOW_H
#define LAB_RESULTS_FLOW_H

#include "lab/results/handoffs.h"

typedef struct hop_flow_account hop_flow_account;

/* The scene and the spec must outlive the account. NULL when out of memory. */
hop_flow_account *hop_flow_account_create(const hop_scene *scene, const hop_flow_spec *spec,
                                          bool with_timeline);
void hop_flow_account_destroy(hop_flow_account *flow);

/* A packet that the account has done with. */
typedef struct {
    const hop_flow_spec *spec;
    const hop_entry *packet;
    hop_ending ending; /* unless it was delivered */
} hop_settled;

typedef struct {
    void (*take)(void *context, const hop_settled *settled);
    void *context;
} hop_settled_sink;

/* From now on the sink gets each packet as it is settled. */
void hop_flow_account_tell(hop_flow_account *flow, hop_settled_sink sink);

/* Takes any event that names the flow's stream. False when out of memory. */
bool hop_flow_account_on_event(hop_flow_account *flow, const hop_event *event);

/* Settles the packets that are old enough, which a flow that has stopped would keep for ever. */
void hop_flow_account_settle(hop_flow_account *flow, hop_time now);

/* Says that the flow had nothing more to deliver after that time, so that no gap follows it. */
void hop_flow_account_stop_at(hop_flow_account *flow, hop_time time);

/* Settles the packets that are left. The calls below come after it. */
void hop_flow_account_finish(hop_flow_account *flow, hop_time end);

/* Packets by what became of them. All zeros is none. */
typedef struct {
    uint64_t sent, delivered;
    uint64_t fates[HOP_FATE_KINDS];
} hop_packet_tally;

void hop_packet_tally_add(hop_packet_tally *tally, const hop_flow_account *flow);
uint64_t hop_flow_account_sent(const hop_flow_account *flow);
const hop_handoffs *hop_flow_account_handoffs(const hop_flow_account *flow);

/* Whether its path has that link or, for HOP_NOBODY, any link from that node. */
bool hop_flow_account_crosses(const hop_flow_account *flow, hop_node_id from, hop_node_id to);

/* An entry of a result's `flows`. */
json_t *hop_flow_account_json(const hop_flow_account *flow);

/* `sent`, `delivered`, `dropped` and `in_flight`; and for an account, its `drops` too. */
json_t *hop_packet_tally_json(const hop_packet_tally *tally);
json_t *hop_flow_account_fates_json(const hop_flow_account *flow);

/* Layers received and delay, against the time of offering, for an account made with a time line. */
json_t *hop_flow_account_timeline_json(const hop_flow_account *flow);

/* Packets lost by each cause, from counts indexed by hop_fate. */
json_t *hop_drops_json(const uint64_t *fates, bool with_zeros);

#endif
