/* Which neighbour a search asks next. */
#ifndef NET_CIRCUIT_CHOICE_H
#define NET_CIRCUIT_CHOICE_H

#include "net/circuit/table.h"

typedef struct {
    hop_node_id node; /* HOP_NOBODY when none is left */
    int hops;         /* to the destination, by that neighbour */
    bool sure;     /* it lies beyond the fault, or has room and a good link to a node that does */
    bool no_route; /* the router knows no next hop at all */
    bool blocked;  /* a link was passed over because it is blocked */
    bool too_slow; /* no route is left that keeps within the bound on delay */
    hop_rung rung;
    float delay_ms;
    hop_directions directions;
} hop_circuit_choice;

hop_circuit_choice hop_circuit_choose(const hop_circuit *circuit);

#endif
