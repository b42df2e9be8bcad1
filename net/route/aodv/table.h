/* The routing table: one route to each destination, and what remains of it when it is lost. */
#ifndef NET_ROUTE_AODV_TABLE_H
#define NET_ROUTE_AODV_TABLE_H

#include "net/route/aodv/message.h"

#define HOP_AODV_ROUTES_MAX 256
#define HOP_AODV_SPARES_MAX 6

typedef struct {
    hop_node_id via;
    hop_aodv_offer theirs;
} hop_aodv_spare;

typedef struct {
    hop_time next_try; /* HOP_NEVER unless one is under way */
    uint8_t ring;      /* the hops that its last request could go */
    uint8_t tries, full_tries;
    hop_time began, gave_up, asked_for_all;
} hop_aodv_search;

typedef struct {
    hop_node_id destination;
    hop_node_id via;    /* HOP_NOBODY when there is no route */
    bool numbered;      /* there is or was one */
    hop_aodv_offer way; /* once it is lost, the sequence number is the least that will do */
    hop_time learnt, expires, touched;
    hop_time used, used_as_source;
    bool relied_on; /* it has precursors: neighbours that must hear of its loss */
    bool error_due;
    hop_aodv_search search;

    /* Other ways of the same sequence number, which only a circuit asks for. */
    bool told; /* neighbours have been offered this sequence number */
    hop_time spares_expire;
    uint8_t spare_count;
    hop_aodv_spare spares[HOP_AODV_SPARES_MAX];
} hop_aodv_route;

/* Zeroed, it is empty. */
typedef struct {
    size_t count;
    hop_aodv_route *routes[HOP_AODV_ROUTES_MAX];
} hop_aodv_table;

hop_aodv_route *hop_aodv_table_find(const hop_aodv_table *table, hop_node_id destination);
/* Finds or makes the entry, which may displace another. NULL when out of memory. */
hop_aodv_route *hop_aodv_table_touch(hop_aodv_table *table, hop_node *node,
                                     hop_node_id destination);
void hop_aodv_table_age(hop_aodv_table *table, hop_node *node);
void hop_aodv_table_clear(hop_aodv_table *table);

/* Takes the way if it is better than any that the route has had. Says whether it did. */
bool hop_aodv_route_consider(hop_aodv_route *route, hop_node *node, hop_node_id via,
                             const hop_aodv_offer *way);
void hop_aodv_route_add_spare(hop_aodv_route *route, const hop_node *node, hop_aodv_spare spare);
/* From now on, only a newer sequence number will do. */
void hop_aodv_route_lose(hop_aodv_route *route);

/* The destination, with the sequence number that the route has or needs. */
hop_aodv_target hop_aodv_route_target(const hop_aodv_route *route);
/* The same, but newer than a route that still stands, so that it is sure to replace it. */
hop_aodv_target hop_aodv_route_successor(const hop_aodv_route *route);
/* A valid route as it now stands. */
hop_aodv_offer hop_aodv_route_offer(const hop_aodv_route *route, const hop_router *router);
/* When its bottleneck is expected to go. */
hop_time hop_aodv_route_end(const hop_aodv_route *route);

/* The route may be NULL: a neighbour is reached without one. */
hop_next_hops hop_aodv_next_hops(const hop_aodv_route *route, const hop_node *node, hop_node_id to);

#endif
