/* Where the copies of one packet are, so that it counts as lost only when the last has gone. */
#ifndef LAB_RESULTS_JOURNEY_H
#define LAB_RESULTS_JOURNEY_H

#include "lab/results/air.h"

#define HOP_VISITS_MAX 256

/* What became of an undelivered packet: a hop_drop, or one of these, which no node can report. */
typedef unsigned hop_fate;
enum { HOP_FATE_CORRUPTED = HOP_DROP_KINDS, HOP_FATE_IN_FLIGHT, HOP_FATE_KINDS };

/* The nodes that a packet passed, from its source. Length 0 stands for unknown. */
typedef struct {
    size_t length;
    hop_node_id nodes[HOP_VISITS_MAX];
} hop_trail;

/* How an undelivered packet ended. What is not known is HOP_NOBODY or HOP_NEVER. */
typedef struct {
    hop_fate fate;
    hop_node_id node, next_hop; /* who lost it, or holds it still, and where it was to go */
    hop_time time;              /* of the loss */
} hop_ending;

typedef struct {
    struct hop_visit *visits;
    size_t count, capacity;
    hop_ending loss; /* of the last copy to be dropped */
} hop_journey;

/* For a fate other than HOP_FATE_IN_FLIGHT. */
hop_counter_name hop_loss_name(hop_fate fate);

/* These two return false when out of memory. */
bool hop_journey_begin(hop_journey *journey, const hop_event *offered);
bool hop_journey_on_heard(hop_journey *journey, const hop_event *event);

void hop_journey_on_sent(hop_journey *journey, const hop_event *event);
void hop_journey_on_dropped(hop_journey *journey, const hop_event *event, const hop_air *air);
void hop_journey_on_corrupted(hop_journey *journey, const hop_event *delivered);
void hop_journey_clear(hop_journey *journey);

hop_ending hop_journey_ending(const hop_journey *journey, const hop_flowgraph *flowgraph,
                              const hop_world *world, hop_time now);

/* When the packet was tried on that link or came over it, or HOP_NEVER. */
hop_time hop_journey_crossing(const hop_journey *journey, hop_node_id from, hop_node_id to);

/* The way by which the packet first reached that node. */
void hop_journey_trace(const hop_journey *journey, hop_node_id node, hop_trail *trail);

#endif
