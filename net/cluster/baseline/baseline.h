/* The classic clusterers, two hops in radius. They differ only in who ranks first as a head. */
#ifndef NET_CLUSTER_BASELINE_BASELINE_H
#define NET_CLUSTER_BASELINE_BASELINE_H

#include "net/cluster/clusterer.h"

extern const hop_clusterer_type hop_lowest_id_clusterer;
extern const hop_clusterer_type hop_max_degree_clusterer;
/* The lowest distance value (LDV): the lowest mean distance to neighbours. */
extern const hop_clusterer_type hop_ldv_clusterer;

#endif
