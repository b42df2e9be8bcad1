/* MMWN's QoS manager: sums up the services of a cluster from the link states of its children. */
#ifndef NET_CLUSTER_HIERARCHY_QOS_H
#define NET_CLUSTER_HIERARCHY_QOS_H

#include "net/cluster/hierarchy/service.h"

/*
 * `state` is of our own cluster at level 1 or above, with its gateways named; its children are the
 * map's states of the level below. Fills in each gateway's services, and the virtual links.
 */
void hop_qos_characterise(const hop_cluster_map *map, hop_cluster_state *state);

/* Whether any service has changed enough to be worth the air. Both name the same gateways. */
bool hop_qos_is_news(const hop_cluster_state *told, const hop_cluster_state *now);

#endif
