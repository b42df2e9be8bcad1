/* The legs that begin at this node: from a branch's head to its switch, or from there to its tail.
 */
#ifndef NET_CALL_ROAMING_LEG_H
#define NET_CALL_ROAMING_LEG_H

#include "net/call/roaming/message.h"
#include "net/call/service.h"

/* Zeroed, it is empty. */
typedef struct {
    struct hop_leg *first;
    size_t count;
} hop_legs;

/* Obeys an order if this node has a part in it, and writes to any other that has. */
void hop_legs_on_order(hop_legs *legs, hop_call_service *service, const hop_branch_order *order,
                       hop_node_id from);

/* A packet of a circuit that passes this node, and one that has come down a branch. */
void hop_legs_on_trunk_packet(hop_legs *legs, hop_packet_id id, hop_layers layers);
void hop_legs_on_branch_packet(hop_legs *legs, hop_branch branch, hop_packet_id id,
                               hop_layers layers);

void hop_legs_tick(hop_legs *legs);
void hop_legs_clear(hop_legs *legs);

#endif
