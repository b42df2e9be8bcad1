/* Chooses a call's next joint. */
#ifndef NET_CALL_COMPONENTS_CHOICE_H
#define NET_CALL_COMPONENTS_CHOICE_H

#include "net/call/components/transit.h"

/* What the call asks of its next component: its bound on delay is what it has left. */
hop_demand hop_joint_need(const hop_transit *transit);

/* The nearest peer of the present next joint. Its outcome is unknown when there is none. */
hop_course hop_joint_choose_peer(const hop_transit *transit);

/* By the router, keeping off the call's path, the joints that have failed it, and `lost`. */
hop_course hop_joint_choose(const hop_transit *transit, hop_node_id lost);

#endif
