/* The paper's Find Essential: the clusters that a node founds with those who were there first. */
#ifndef NET_CLUSTER_CLIQUE_ESSENTIAL_H
#define NET_CLUSTER_CLIQUE_ESSENTIAL_H

#include "net/cluster/clique/set.h"

#define HOP_CLIQUE_SEARCH_STEPS 2000
#define HOP_CLIQUE_GROWTH_MAX HOP_NEIGHBOURS_MAX /* members added to all of one node's clusters */

typedef struct {
    int count, self;
    hop_node_id ids[HOP_PLACES_MAX];
    hop_set links[HOP_PLACES_MAX]; /* symmetric */
    hop_set seniors;               /* of this node's links, those to nodes that came before it */
} hop_neighbourhood;

typedef struct {
    int count;
    hop_set clusters[HOP_NEIGHBOURS_MAX];
    bool cut_short; /* the search ran out of steps, so there may be larger cliques */
} hop_essentials;

/*
 * Every connected group of seniors has a member in one of the clusters, cut short or not. That is
 * what keeps a connected network cluster-connected.
 */
void hop_find_essential(const hop_neighbourhood *graph, hop_essentials *found);

#endif
