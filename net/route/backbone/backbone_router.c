#include "net/route/backbone/backbone_router.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "net/route/backbone/cache.h"
#include "net/route/backbone/message.h"

#define RECORDS_MAX 64
#define REPAIR_HOPS 3 /* how far the first query goes, when a route has just been lost */
#define QUERY_TRIES 5 /* the first is that one; unanswered, they mean a partition */

/* A query that passed here, kept so that its response can retrace its steps. */
typedef struct {
    hop_node_id origin, from;
    uint16_t serial;
    uint8_t best_hops; /* of the responses that have been through */
    hop_time heard;
} query_record;

typedef struct {
    hop_router base;
    hop_cache cache;
    query_record records[RECORDS_MAX];
    size_t record_count;
} backbone_router;

static hop_next_hops ways_to(const hop_router *base, const hop_cached *entry, hop_node_id to)
{
    return hop_cache_next_hops(base->node, hop_backbone_sources(base->backbone), entry, to);
}

static void remember(backbone_router *router, hop_node_id origin, uint16_t serial, hop_node_id from)
{
    router->records[router->record_count++ % RECORDS_MAX] =
        (query_record){origin, from, serial, UINT8_MAX, router->base.node->now};
}

static query_record *recall(backbone_router *router, const hop_route_response *response)
{
    for (size_t i = 0; i < HOP_MIN(router->record_count, RECORDS_MAX); i++) {
        query_record *record = &router->records[i];
        if (record->origin == response->origin && record->serial == response->serial &&
            hop_node_within(router->base.node, record->heard, HOP_FRAMES_QUERY_RECORD))
            return record;
    }
    return NULL;
}

static void ask(backbone_router *router, hop_cached *entry, uint8_t within, hop_flood_reach reach)
{
    hop_node *node = router->base.node;
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_route_query_encode(&writer, &(hop_route_query){entry->destination, within});
    uint16_t serial = hop_flood_start(router->base.flood, reach, (hop_packet_id){0},
                                      (hop_layers){.base = hop_written(&writer)});
    remember(router, node->id, serial, HOP_NOBODY);
    entry->asked = node->now;
    node->counters[HOP_COUNTER_ROUTE_QUERIES]++;
}

/* A destination that was near a moment ago has not gone far. */
static hop_flood_reach near_where_it_was(const hop_cached *entry)
{
    int hops = entry->last_hops ? entry->last_hops + REPAIR_HOPS : HOP_FLOOD_HOPS_MAX;
    return (hop_flood_reach){(uint8_t)HOP_MIN(hops, HOP_FLOOD_HOPS_MAX), false};
}

/* Each try goes further, or trusts less, than the last. */
static void try_again(backbone_router *router, hop_cached *entry)
{
    hop_node *node = router->base.node;
    if (entry->tries == 0 && entry->last_hops <= REPAIR_HOPS)
        entry->tries++;
    int try = entry->tries++;
    hop_time wait = (hop_node_for_crowd(node, HOP_FRAMES_ROUTE_QUERY) * node->frame)
                    << HOP_MAX(try - 1, 0);
    entry->next_try = hop_node_wake(node, node->now + hop_random_jitter(&node->random, wait));
    if (try == 0)
        ask(router, entry, entry->last_hops, (hop_flood_reach){REPAIR_HOPS, false});
    else if (try == 1)
        ask(router, entry, entry->last_hops ? HOP_DESTINATION_ONLY : HOP_WITHIN_WIRE,
            near_where_it_was(entry));
    else
        ask(router, entry, HOP_DESTINATION_ONLY, (hop_flood_reach){HOP_FLOOD_HOPS_MAX, try > 2});
}

static void respond(hop_node *node, hop_node_id to, hop_route_response response)
{
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_route_response_encode(&writer, &response);
    hop_node_send_control(node, to, &writer);
    node->counters[HOP_COUNTER_ROUTE_REPLIES]++;
}

/* The hops that this node may answer the query with, or -1. */
static int answer_to(backbone_router *router, const hop_route_query *query, const hop_flooded *copy)
{
    hop_router *base = &router->base;
    if (query->destination == base->node->id)
        return 0;
    if (query->within == HOP_DESTINATION_ONLY || hop_backbone_colour(base->backbone) != HOP_BLACK)
        return -1;
    const hop_cached *entry = query->within == HOP_WITHIN_WIRE
                                  ? NULL
                                  : hop_cache_find(&router->cache, query->destination);
    hop_next_hops next = ways_to(base, entry, query->destination);
    if (next.count == 0 || next.hops[0].node == copy->arrival.from ||
        next.hops[0].node == copy->origin)
        return -1;
    return query->within == HOP_WITHIN_WIRE || next.hops[0].hops < query->within ? next.hops[0].hops
                                                                                 : -1;
}

static void on_query(backbone_router *router, const hop_route_query *query, const hop_flooded *copy)
{
    hop_node *node = router->base.node;
    hop_node_id from = copy->arrival.from;
    if (!hop_neighbours_usable(&node->neighbours, from))
        return;
    hop_route_response response = {query->destination, copy->origin, copy->serial, 0};
    if (copy->origin == node->id || recall(router, &response))
        return;
    int hops = answer_to(router, query, copy);
    if (hops >= 0) {
        response.hops = (uint8_t)hops;
        respond(node, from, response);
    } else if (hop_flood_pass_on(router->base.flood, copy, (hop_packet_id){0},
                                 copy->arrival.layers)) {
        node->counters[HOP_COUNTER_ROUTE_QUERIES]++;
    } else {
        return;
    }
    remember(router, copy->origin, copy->serial, from);
}

static void announce_if_found(backbone_router *router, hop_cached *entry)
{
    if (ways_to(&router->base, entry, entry->destination).count == 0)
        return;
    entry->next_try = HOP_NEVER;
    entry->partitioned = HOP_LONG_AGO;
    hop_router_announce(&router->base, (hop_route_news){entry->destination, true});
}

static void on_response(backbone_router *router, hop_node_id from, hop_route_response response)
{
    hop_node *node = router->base.node;
    query_record *record = recall(router, &response);
    if (!record || ++response.hops >= record->best_hops || response.destination == node->id)
        return;
    record->best_hops = response.hops;
    hop_cached *entry = hop_cache_use(&router->cache, node, response.destination);
    entry->via = from;
    entry->hops = response.hops;
    entry->cached = node->now;
    entry->shunned_count = 0;
    announce_if_found(router, entry);
    if (record->from != HOP_NOBODY)
        respond(node, record->from, response);
}

static bool on_message(hop_router *base, const hop_arrival *arrival, const hop_flooded *copy)
{
    backbone_router *router = (backbone_router *)base;
    hop_route_query query;
    hop_route_response response;
    if (copy && hop_route_query_decode(arrival->layers.base, &query))
        on_query(router, &query, copy);
    else if (!copy && hop_route_response_decode(arrival->layers.base, &response))
        on_response(router, arrival->from, response);
    else
        return false;
    return true;
}

static void on_link(hop_router *base, hop_node_id neighbour, bool usable)
{
    backbone_router *router = (backbone_router *)base;
    for (size_t i = 0; i < router->cache.count; i++) {
        hop_cached *entry = &router->cache.entries[i];
        if (!usable && entry->via == neighbour)
            entry->via = HOP_NOBODY;
        if (usable && entry->next_try != HOP_NEVER)
            announce_if_found(router, entry);
    }
}

static hop_next_hops next_hops(hop_router *base, hop_node_id to)
{
    hop_cached *entry = hop_cache_use(&((backbone_router *)base)->cache, base->node, to);
    hop_next_hops next = ways_to(base, entry, to);
    if (next.count)
        entry->last_hops = next.hops[0].hops;
    return next;
}

static void shun(hop_router *base, hop_node_id to, hop_node_id via)
{
    hop_cached_shun(hop_cache_use(&((backbone_router *)base)->cache, base->node, to), base->node,
                    via);
    hop_source *source = hop_sources_find(hop_backbone_sources(base->backbone), to);
    if (source)
        hop_source_lose_gateway(source, via);
}

static void seek(hop_router *base, hop_node_id to, hop_seek how)
{
    backbone_router *router = (backbone_router *)base;
    hop_node *node = base->node;
    hop_cached *entry = hop_cache_use(&router->cache, node, to);
    if (ways_to(base, entry, to).count) {
        if (how == HOP_SEEK_AFRESH &&
            !hop_node_within(node, entry->asked, hop_node_for_crowd(node, HOP_FRAMES_QUERY_AFRESH)))
            ask(router, entry, HOP_DESTINATION_ONLY, near_where_it_was(entry));
    } else if (entry->next_try == HOP_NEVER) {
        entry->tries = 0;
        if (hop_node_within(node, entry->partitioned, HOP_FRAMES_PARTITION))
            entry->next_try = entry->partitioned + HOP_FRAMES_PARTITION * node->frame;
        else
            try_again(router, entry);
        hop_node_wake(node, hop_node_after(node, HOP_FRAMES_REVIEW));
    }
}

static void pursue(backbone_router *router, hop_cached *entry)
{
    hop_node *node = router->base.node;
    announce_if_found(router, entry); /* the wire or a hello may have brought a way */
    if (entry->next_try == HOP_NEVER)
        return;
    hop_node_wake(node, hop_node_after(node, HOP_FRAMES_REVIEW));
    if (!hop_node_due(node, entry->next_try))
        return;
    if (entry->tries < QUERY_TRIES) {
        try_again(router, entry);
        return;
    }
    entry->next_try = HOP_NEVER;
    entry->partitioned = node->now;
    entry->last_hops = 0;
    node->counters[HOP_COUNTER_PARTITIONS]++;
    hop_router_announce(&router->base, (hop_route_news){entry->destination, false});
}

static void tick(hop_router *base)
{
    backbone_router *router = (backbone_router *)base;
    for (size_t i = 0; i < router->cache.count; i++)
        if (router->cache.entries[i].next_try != HOP_NEVER)
            pursue(router, &router->cache.entries[i]);
    hop_cache_age(&router->cache, base->node);
}

static hop_next_hops known_ways(const hop_router *base, hop_node_id to)
{
    return ways_to(base, hop_cache_find(&((backbone_router *)base)->cache, to), to);
}

static size_t add_route(const hop_router *base, hop_node_id to, hop_route *list, size_t count,
                        size_t capacity)
{
    for (size_t i = 0; i < count; i++)
        if (list[i].to == to)
            return count;
    hop_next_hops next = known_ways(base, to);
    if (count == capacity || next.count == 0 || to == base->node->id)
        return count;
    list[count] = (hop_route){to, next.hops[0].node, next.hops[0].hops};
    return count + 1;
}

static size_t routes(const hop_router *base, hop_route *list, size_t capacity)
{
    const hop_cache *cache = &((const backbone_router *)base)->cache;
    const hop_neighbours *neighbours = &base->node->neighbours;
    const hop_sources *sources = hop_backbone_sources(base->backbone);
    size_t count = 0;
    for (size_t i = 0; i < neighbours->count; i++) {
        const hop_neighbour *neighbour = neighbours->entries[i];
        count = add_route(base, neighbour->link.neighbour, list, count, capacity);
        for (int j = 0; j < neighbour->far_count; j++)
            count = add_route(base, neighbour->far[j].node, list, count, capacity);
    }
    for (size_t i = 0; i < sources->count; i++)
        count = add_route(base, sources->entries[i].message.source, list, count, capacity);
    for (size_t i = 0; i < cache->count; i++)
        count = add_route(base, cache->entries[i].destination, list, count, capacity);
    return count;
}

static hop_router *create(hop_node *node)
{
    (void)node;
    return calloc(1, sizeof(backbone_router));
}

static void destroy(hop_router *base)
{
    free(base);
}

const hop_router_type hop_backbone_router = {
    .name = "backbone",
    .create = create,
    .destroy = destroy,
    .next_hops = next_hops,
    .seek = seek,
    .shun = shun,
    .on_message = on_message,
    .on_link = on_link,
    .tick = tick,
    .routes = routes,
};
