/* Sends, relays and answers the backbone router's queries, and caches what the responses tell. */
#ifndef NET_ROUTE_BACKBONE_QUERIES_H
#define NET_ROUTE_BACKBONE_QUERIES_H

#include "net/route/backbone/cache.h"
#include "net/route/backbone/message.h"

#define HOP_QUERY_RECORDS_MAX 64

/* A query that passed here, kept so that its response can retrace its steps. */
typedef struct {
    hop_node_id origin, from;
    uint16_t serial;
    uint8_t best_hops; /* of the responses that have been through */
    hop_time heard;
} hop_query_record;

/* The whole of the router's state. */
typedef struct {
    hop_router base;
    hop_cache cache;
    hop_query_record records[HOP_QUERY_RECORDS_MAX];
    size_t record_count;
} hop_queries;

/* `entry` may be NULL. */
hop_next_hops hop_queries_ways_to(const hop_router *base, const hop_cached *entry, hop_node_id to);

void hop_queries_ask(hop_queries *router, hop_cached *entry, uint8_t within, hop_flood_reach reach);

/* If there is a way now, ends the search and tells those who wait. */
void hop_queries_announce_if_found(hop_queries *router, hop_cached *entry);

bool hop_queries_on_message(hop_router *base, const hop_arrival *arrival, const hop_flooded *copy);

#endif
