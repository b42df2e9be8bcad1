/*
 * The paper's three tables. A hop_cluster_route is a row of its ClusterTable and its RouteTable,
 * and a hop_target holds the AllRouteTable's rows for one node.
 *
 * No loop can form: a node takes a next hop toward a target only if that neighbour has announced a
 * distance below the least that this node has announced, for any cluster with the target in it.
 */
#ifndef NET_ROUTE_CLIQUE_TABLES_H
#define NET_ROUTE_CLIQUE_TABLES_H

#include "net/route/clique/message.h"
#include "net/route/router.h"

#define HOP_CLIQUE_ROUTES_MAX 1024
#define HOP_CLIQUE_TARGETS_MAX 1024

typedef struct {
    hop_route_length distance;
    hop_node_id via; /* HOP_NOBODY for a cluster of our own */
    hop_time expiry;
    bool unsent;
    uint32_t serial; /* of the news that last told of it */
    size_t count;
    hop_node_id members[];
} hop_cluster_route;

typedef struct {
    hop_route_length distance; /* the neighbour's own */
    hop_node_id via;
    hop_time expiry;
} hop_offer;

typedef struct {
    hop_offer offers[HOP_NEXT_HOPS_MAX];
    hop_route_length floor; /* the least that we have announced */
    hop_time floor_expiry;
    hop_time sought_until; /* 0 unless someone waits for a route */
} hop_target;

typedef struct {
    hop_node *node;
    uint16_t epoch;
    size_t route_count, target_count;
    hop_cluster_route *routes[HOP_CLIQUE_ROUTES_MAX]; /* in the order of their members */
    hop_node_id ids[HOP_CLIQUE_TARGETS_MAX];          /* in order */
    hop_target *targets[HOP_CLIQUE_TARGETS_MAX];
} hop_clique_tables;

static inline hop_members hop_cluster_route_members(const hop_cluster_route *route)
{
    return (hop_members){route->members, route->count};
}

void hop_clique_tables_clear(hop_clique_tables *tables);

/* What the new epoch does not renew will soon expire. */
void hop_clique_tables_begin_epoch(hop_clique_tables *tables, uint16_t epoch);
void hop_clique_tables_add_own(hop_clique_tables *tables, hop_members members);
/* Says whether it gave a better route to the cluster, which is then unsent. */
bool hop_clique_tables_hear(hop_clique_tables *tables, const hop_neighbour *from,
                            hop_news_item item);
/* To be called before the route goes on the air. False when it must not. */
bool hop_clique_tables_commit(hop_clique_tables *tables, const hop_cluster_route *route);
/* Says whether the route to any cluster led that way. */
bool hop_clique_tables_lose(hop_clique_tables *tables, hop_node_id neighbour);
void hop_clique_tables_age(hop_clique_tables *tables);

/* Adds it if need be. NULL when there is no room. */
hop_target *hop_clique_tables_target(hop_clique_tables *tables, hop_node_id id);
hop_next_hops hop_clique_tables_next_hops(const hop_clique_tables *tables, hop_node_id to);

#endif
