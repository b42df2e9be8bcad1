/* What a node believes of its clusters, for people to see. */
#ifndef NET_CLUSTER_VIEW_H
#define NET_CLUSTER_VIEW_H

#include "net/cluster/address.h"

#define HOP_VIEW_CLUSTERS_MAX 96
#define HOP_VIEW_MEMBERS_MAX 1024 /* in all its clusters together */
#define HOP_VIEW_BYTES_MAX                                                                         \
    (2 * (HOP_VIEW_CLUSTERS_MAX + HOP_VIEW_MEMBERS_MAX + HOP_LEVELS_MAX) + 16)

typedef struct {
    uint8_t count; /* of the lowest clusters of switches that it is in */
    uint16_t sizes[HOP_VIEW_CLUSTERS_MAX];
    uint16_t member_count;
    hop_node_id members[HOP_VIEW_MEMBERS_MAX]; /* one cluster after another, each in order of id */
    hop_node_id head;                          /* or leader, or an endpoint's switch */
    hop_address address;
    uint32_t entries; /* in the tables that it keeps for clustering and for routing over clusters */
} hop_cluster_view;

/* With no cluster and no head. */
void hop_cluster_view_clear(hop_cluster_view *view);

/* Takes the members in any order. Leaves out a cluster for which there is no room. */
void hop_cluster_view_add(hop_cluster_view *view, const hop_node_id *members, size_t count);

void hop_cluster_view_encode(hop_writer *writer, const hop_cluster_view *view);
bool hop_cluster_view_decode(hop_reader *reader, hop_cluster_view *view);

#endif
