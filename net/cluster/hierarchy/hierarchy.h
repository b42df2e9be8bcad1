/* MMWN's hierarchy of clusters, as routing and location management use it. */
#ifndef NET_CLUSTER_HIERARCHY_HIERARCHY_H
#define NET_CLUSTER_HIERARCHY_HIERARCHY_H

#include "net/cluster/clusterer.h"
#include "net/cluster/hierarchy/link_state.h"

extern const hop_clusterer_type hop_hierarchy_clusterer;

/* These take a clusterer of that type. What they point to lasts until it next works. */

/* An endpoint takes no part, and has no address here. */
const hop_address *hop_hierarchy_address(const hop_clusterer *hierarchy);
hop_cluster_map hop_hierarchy_map(const hop_clusterer *hierarchy);

/* Of our own cluster at that level, by rank: 0 is the leader, then its backups, then HOP_NOBODY. */
hop_node_id hop_hierarchy_leader(const hop_clusterer *hierarchy, int level, int rank);

/* Sets the groups that this switch's own link state lists. */
void hop_hierarchy_set_groups(hop_clusterer *hierarchy, const hop_groups *groups);

/* NULL unless that neighbour is a switch whose address has been heard. */
const hop_address *hop_hierarchy_neighbour(const hop_clusterer *hierarchy, hop_node_id neighbour);

#endif
