/* A connection tree's one letter, and the label on its carriers. */
#ifndef NET_CALL_ROAMING_MESSAGE_H
#define NET_CALL_ROAMING_MESSAGE_H

#include "core/packet.h"

#define HOP_BRANCH_ORDER_BYTES 32 /* at most */

/* A way round a circuit's first or last hop. The endpoint is its head or its tail. */
typedef struct {
    uint16_t call;
    hop_node_id head, via, tail; /* with no switch between the two ends, `via` is the tail */
} hop_branch;

typedef enum {
    HOP_BRANCH_PRUNED,
    HOP_BRANCH_IDLE,
    HOP_BRANCH_NEXT, /* idle, but its head turns to it if the circuit breaks there */
    HOP_BRANCH_ACTIVE,
    HOP_BRANCH_USES
} hop_branch_use;

/* From the endpoint to the switch that it hears, which passes it on to the head. */
typedef struct {
    hop_stream circuit;
    hop_branch branch;
    uint16_t serial;
    hop_branch_use use;
    hop_demand demand;
} hop_branch_order;

uint64_t hop_branch_label(hop_branch branch);
hop_branch hop_branch_labelled(uint64_t label);

/* Whether it is about that branch of that circuit. */
bool hop_branch_order_names(const hop_branch_order *order, hop_stream circuit, hop_branch branch);

void hop_branch_order_encode(hop_writer *writer, const hop_branch_order *order);
bool hop_branch_order_decode(hop_bytes letter, hop_branch_order *order);

#endif
