/* Overlapping cliques, after Krishna, Chatterjee, Pradhan and Vaidya. See docs/cliques.md. */
#ifndef NET_CLUSTER_CLIQUE_CLIQUE_H
#define NET_CLUSTER_CLIQUE_CLIQUE_H

#include "net/cluster/clusterer.h"

extern const hop_clusterer_type hop_clique_clusterer;

/* A digest of this node's clusters, which changes when they do. */
uint64_t hop_cliques_digest(const hop_clusterer *clusterer);

#endif
