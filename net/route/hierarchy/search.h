/*
 * MMWN's constrained shortest-path search over a switch's map. The vertices are the gateways by
 * which clusters are entered, and the edges are virtual links.
 */
#ifndef NET_ROUTE_HIERARCHY_SEARCH_H
#define NET_ROUTE_HIERARCHY_SEARCH_H

#include "net/cluster/hierarchy/service.h"

#define HOP_WAYPOINTS_MAX 12

/* A cluster, or at level 0 a switch. */
typedef struct {
    uint8_t level;
    hop_cluster_id cluster;
} hop_waypoint;

/* Fine nearby and coarse far away. Of a longer route, only the beginning. */
typedef struct {
    uint8_t count;
    hop_waypoint at[HOP_WAYPOINTS_MAX];
} hop_waypoints;

/* Zeroed, they are a datagram's. */
typedef struct {
    uint8_t slots; /* to be reserved on each hop */
    bool bounded;
    float max_delay; /* in frames */
    bool layered;    /* it loses its extra layer on a weak link */
} hop_needs;

/* A link of our own to another switch, as it is now. */
typedef struct {
    hop_node_id via;
    const hop_address *address;
    hop_service service;
} hop_first_hop;

typedef struct {
    hop_cluster_map map;
    const hop_first_hop *first_hops;
    size_t first_hop_count;
    hop_needs needs;
    const hop_path *shunned; /* switches not to cross; may be NULL */
    /* NULL, or the route to refine. Its first waypoint holds this switch. */
    const hop_waypoints *corridor;
} hop_search;

typedef struct {
    const hop_first_hop *first_hop;
    hop_service service; /* as far as a typical switch of the goal */
    hop_waypoints waypoints;
} hop_plan;

static inline bool hop_address_is_in(const hop_address *address, hop_waypoint cluster)
{
    return address->top && cluster.level <= address->top &&
           address->at[cluster.level] == cluster.cluster;
}

bool hop_needs_are_met(hop_needs needs, hop_service service);

/* What a search keeps low: delay and loss, then the paper's ranking by hops and volatility. */
float hop_needs_cost(hop_needs needs, hop_service service);

/* False when no route that meets the needs leads into the goal, which must not hold this switch. */
bool hop_search_run(const hop_search *search, hop_waypoint goal, hop_plan *plan);

#endif
