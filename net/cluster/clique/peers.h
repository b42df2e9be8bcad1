/* What the clique clusterer knows of each neighbour: its report, and the age of its links. */
#ifndef NET_CLUSTER_CLIQUE_PEERS_H
#define NET_CLUSTER_CLIQUE_PEERS_H

#include "net/cluster/clique/message.h"
#include "net/node.h"

typedef struct hop_peer {
    struct hop_peer *next; /* in order of id */
    hop_node_id id;
    hop_time since;
    bool heard;
    bool found_in_place; /* it had a rank when it was first heard */
    uint8_t rank;
    hop_time next_request; /* for a report that we have missed */
    hop_clique_report report;
    size_t far_count;
    hop_node_id far[HOP_NEIGHBOURS_MAX]; /* in order */
    hop_time far_since[HOP_NEIGHBOURS_MAX];
} hop_peer;

hop_peer *hop_peers_find(hop_peer *peers, hop_node_id id);
void hop_peers_add(hop_peer **peers, hop_node *node, hop_node_id id);
void hop_peers_remove(hop_peer **peers, hop_node_id id);

/* These two say whether anything has changed. */
bool hop_peer_take_rank(hop_peer *peer, uint8_t rank);
bool hop_peer_take_links(hop_peer *peer, const hop_node *node);

/* The rank at which a newcomer joins, or 0 while it has no link that has lasted. */
uint8_t hop_peers_rank_above(const hop_peer *peers, const hop_node *node);

/* Links that have lasted, between nodes that have joined. Returns when the next will have. */
hop_time hop_peers_survey(const hop_peer *peers, const hop_node *node, uint8_t own_rank,
                          hop_neighbourhood *graph);

#endif
