/* MMWN's link states: what a cluster, or at level 0 a switch, tells its siblings of itself. */
#ifndef NET_CLUSTER_HIERARCHY_LINK_STATE_H
#define NET_CLUSTER_HIERARCHY_LINK_STATE_H

#include "net/cluster/address.h"
#include "net/cluster/hierarchy/groups.h"

#define HOP_GATEWAYS_MAX 32 /* in one link state */
#define HOP_VIRTUAL_LINKS_MAX 4

/* The service that a link, or a chain of them, gives in one direction. */
typedef struct {
    float delay, jitter; /* in frames */
    float loss;          /* a probability */
    uint8_t reservable;  /* slots a frame: the mean, less the most that it has fallen short */
    uint8_t unused;      /* slots a frame: the mean */
    uint8_t hops;
    uint8_t volatility; /* recent changes of connectivity */
} hop_service;

/*
 * A way out of a cluster: a virtual gateway (VG), or at level 0 a radio link. The far side is named
 * as coarsely as it is seen from here: by the child of the lowest common cluster that holds it.
 */
typedef struct {
    uint8_t peer_level;
    hop_cluster_id peer;
    uint16_t id;        /* of the virtual gateway: the same on both sides, and at every level */
    hop_service across; /* the gateway itself, outward */
    hop_service inward; /* the generic path from it to the interior */
    hop_service outward;
} hop_gateway;

/*
 * The way across a cluster between two of its gateways (VL). Most follow from the generic paths,
 * so a link state lists only those that differ most from that, each for both directions.
 */
typedef struct {
    uint8_t ends[2]; /* places among the gateways */
    hop_service service;
} hop_virtual_link;

typedef struct {
    uint8_t level;
    hop_cluster_id cluster;
    hop_node_id leader; /* its lowest switch, which is its QoS manager and location manager too */
    uint8_t size;       /* in children */
    uint8_t gateway_count;
    hop_gateway gateways[HOP_GATEWAYS_MAX];
    uint8_t link_count;
    hop_virtual_link links[HOP_VIRTUAL_LINKS_MAX];
    hop_groups groups;
} hop_cluster_state;

/* All that a switch knows: at each level below the top, its own cluster and that one's siblings. */
typedef struct {
    hop_address address;
    size_t count;
    const hop_cluster_state *const *states; /* in order of level, then of cluster */
} hop_cluster_map;

#endif
