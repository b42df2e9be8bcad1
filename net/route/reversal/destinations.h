/* What the reversal router remembers of each destination, and for how long. */
#ifndef NET_ROUTE_REVERSAL_DESTINATIONS_H
#define NET_ROUTE_REVERSAL_DESTINATIONS_H

#include "net/route/reversal/graph.h"

#define HOP_DESTINATIONS_MAX 1024
#define HOP_QUERIES_REMEMBERED 16

typedef struct {
    hop_graph graph;
    bool routed; /* it had a next hop when last reviewed */
    hop_time touched, used, rebuilt, partitioned;

    /* The last reply that we sent. */
    hop_height replied;
    hop_time replied_at;

    /* The last query that we sent or passed on, and until when a neighbour awaits our reply. */
    hop_query query;
    hop_time queried_at;
    hop_height owed_below;
    hop_time owed_until;
    uint32_t seen[HOP_QUERIES_REMEMBERED];
    size_t seen_count;

    /* Our own search. */
    int tries;
    hop_time next_try;
} hop_destination;

typedef struct {
    hop_destination *entries[HOP_DESTINATIONS_MAX];
    size_t count;
} hop_destinations;

/* Finds the entry or makes one, and keeps it from ageing. NULL when out of memory. */
hop_destination *hop_destinations_touch(hop_destinations *table, hop_node *node, hop_node_id id);

/* Erases the routes that have lain idle and, much later, their heights. */
void hop_destinations_age(hop_destinations *table, hop_node *node);
void hop_destinations_clear(hop_destinations *table);

/* The best route to each destination and each neighbour. */
size_t hop_destinations_routes(const hop_destinations *table, const hop_node *node, hop_route *list,
                               size_t capacity);

/* Remembers the query, and says whether it is new here. */
bool hop_destination_first_sight(hop_destination *entry, const hop_query *query);

#endif
