/* A clusterer groups nodes, for a router that is built on it or for its own sake. */
#ifndef NET_CLUSTER_CLUSTERER_H
#define NET_CLUSTER_CLUSTERER_H

#include "net/cluster/view.h"
#include "net/node.h"

typedef struct hop_clusterer hop_clusterer;

typedef struct {
    const char *name;
    hop_message_part part;  /* of the messages that it is handed */
    hop_beacon_field field; /* likewise */
    bool uses_positions;    /* so the node has its foresight */

    hop_clusterer *(*create)(hop_node *node);
    void (*destroy)(hop_clusterer *clusterer);

    /* These two return false when the bytes make no sense. A hello may lack the field. */
    bool (*on_message)(hop_clusterer *clusterer, const hop_arrival *arrival);
    bool (*on_beacon)(hop_clusterer *clusterer, hop_node_id from, hop_bytes field);

    void (*on_link)(hop_clusterer *clusterer, hop_node_id neighbour, bool usable);
    void (*tick)(hop_clusterer *clusterer);

    /* Adds to a view that is clear. */
    void (*describe)(const hop_clusterer *clusterer, hop_cluster_view *view);
} hop_clusterer_type;

/* The first member of every clusterer's own state. */
struct hop_clusterer {
    const hop_clusterer_type *type;
    hop_node *node;
};

/* NULL for "none", for NULL, and when there is no such clusterer. */
const hop_clusterer_type *hop_clusterer_named(const char *name);

/* False for a router's own, where the user has asked for another: the results are that one's. */
bool hop_clusterer_is_shown(const hop_clusterer *clusterer);

/* NULL when out of memory. */
hop_clusterer *hop_clusterer_create(const hop_clusterer_type *type, hop_node *node);

#endif
