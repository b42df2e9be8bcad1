/* A node's clusters, as results and `status` show them. */
#ifndef LAB_RESULTS_CLUSTERS_H
#define LAB_RESULTS_CLUSTERS_H

#include "lab/results/figures.h"
#include "net/cluster/view.h"

/* An object to merge into the node's. `view` may be NULL. */
json_t *hop_clusters_json(const hop_cluster_view *view);

/* A result's `cluster_sizes`, from its `nodes`. */
json_t *hop_cluster_sizes_json(const json_t *nodes);

#endif
