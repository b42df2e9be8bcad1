/* Who speaks for each cluster, and the link states that we make for those that we speak for. */
#ifndef NET_CLUSTER_HIERARCHY_OFFICE_H
#define NET_CLUSTER_HIERARCHY_OFFICE_H

#include "net/cluster/hierarchy/member.h"

/* The leaders of that cluster's children in rising order, by rank; then HOP_NOBODY. */
hop_node_id hop_office_rank(const hop_member *member, int level, int rank);

/* Whether the children within our reach are the part of the cluster that keeps its id. */
bool hop_office_has_quorum(const hop_member *member, int level);

/* Takes or leaves office, and sends a link state if one is due. */
void hop_office_review(hop_member *member, int level);

/* Moves a cluster that we speak for, and says so at once. */
void hop_office_set_parent(hop_member *member, int level, hop_cluster_id parent);

/* The cluster is one that we found, or is being cut down: so few children are no partition. */
void hop_office_expect(hop_member *member, int level, size_t size);

#endif
