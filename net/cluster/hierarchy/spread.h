/*
 * Carries each link state through the parent of its cluster: a broadcast that is passed on only
 * where some neighbour may have missed it, and repair when a neighbour's digest stays unlike ours.
 */
#ifndef NET_CLUSTER_HIERARCHY_SPREAD_H
#define NET_CLUSTER_HIERARCHY_SPREAD_H

#include "net/cluster/hierarchy/member.h"

/* Sends one of our own making. */
void hop_spread_publish(hop_member *member, const hop_advert *advert);

void hop_spread_on_advert(hop_member *member, hop_node_id from, const hop_advert *advert);
void hop_spread_on_summary(hop_member *member, const hop_advert_summary *summary);
void hop_spread_on_hello(hop_member *member, hop_peer *peer, const hop_hierarchy_hello *hello);
void hop_spread_tick(hop_member *member);

#endif
