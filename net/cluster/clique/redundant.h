/* The paper's Find Redundant: which of the clusters founded with this node in them stand. */
#ifndef NET_CLUSTER_CLIQUE_REDUNDANT_H
#define NET_CLUSTER_CLIQUE_REDUNDANT_H

#include "net/cluster/clique/peers.h"

#define HOP_CLIQUE_CANDIDATES_MAX (2 * HOP_NEIGHBOURS_MAX)

typedef struct {
    uint32_t name;
    hop_time since;
    hop_set members; /* those that are still our neighbours, and this node */
    bool stands;
} hop_candidate;

/* The paper's cluster set, with the redundant clusters too, least first. */
typedef struct {
    size_t count;
    hop_candidate entries[HOP_CLIQUE_CANDIDATES_MAX];
} hop_candidates;

/*
 * Renews the candidates from the essential clusters in our report and our peers', and puts our
 * vetoes in ours. Returns when to look again, even if nothing changes.
 */
hop_time hop_find_redundant(hop_candidates *candidates, hop_node *node, const hop_peer *peers,
                            const hop_neighbourhood *graph, hop_clique_report *own);

#endif
