/* Carries a leader's order through its cluster. Each child's own leader then moves the child. */
#ifndef NET_CLUSTER_HIERARCHY_ORDER_H
#define NET_CLUSTER_HIERARCHY_ORDER_H

#include "net/cluster/hierarchy/member.h"

/* Fills in its token, and how many stay. */
void hop_order_give(hop_member *member, hop_cluster_order *order);
void hop_order_on_message(hop_member *member, const hop_cluster_order *order);
void hop_order_tick(hop_member *member);

#endif
