/* The neighbouring switches' addresses, and the virtual gateways that we form with them. */
#ifndef NET_CLUSTER_HIERARCHY_BORDER_H
#define NET_CLUSTER_HIERARCHY_BORDER_H

#include "net/cluster/hierarchy/member.h"

/* Adds it if it is new. NULL when there is no room. */
hop_peer *hop_border_meet(hop_member *member, hop_node_id id);
void hop_border_on_notice(hop_member *member, hop_node_id from, const hop_border_notice *notice);
void hop_border_on_hello(hop_member *member, hop_peer *peer, const hop_hierarchy_hello *hello);
void hop_border_on_ask(hop_member *member);

/* Brings our notice up to date. */
void hop_border_review(hop_member *member);
void hop_border_tick(hop_member *member);

/* The gateway that the link to that neighbour is part of, less its services; false if none is. */
bool hop_border_gateway(const hop_member *member, const hop_peer *peer, hop_gateway *gateway);

#endif
