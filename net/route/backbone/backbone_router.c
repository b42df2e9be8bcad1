#include "net/route/backbone/backbone_router.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "net/route/backbone/queries.h"

#define REPAIR_HOPS 3 /* how far the first query goes, when a route has just been lost */
#define QUERY_TRIES 5 /* the first is that one; unanswered, they mean a partition */

/* A destination that was near a moment ago has not gone far. */
static hop_flood_reach near_where_it_was(const hop_cached *entry)
{
    int hops = entry->last_hops ? entry->last_hops + REPAIR_HOPS : HOP_FLOOD_HOPS_MAX;
    return (hop_flood_reach){(uint8_t)HOP_MIN(hops, HOP_FLOOD_HOPS_MAX), false};
}

/* Each try goes further, or trusts less, than the last. */
static void try_again(hop_queries *router, hop_cached *entry)
{
    hop_node *node = router->base.node;
    if (entry->tries == 0 && entry->last_hops <= REPAIR_HOPS)
        entry->tries++;
    int try = entry->tries++;
    hop_time wait = (hop_node_for_crowd(node, HOP_FRAMES_ROUTE_QUERY) * node->frame)
                    << HOP_MAX(try - 1, 0);
    entry->next_try = hop_node_wake(node, node->now + hop_random_jitter(&node->random, wait));
    if (try == 0)
        hop_queries_ask(router, entry, entry->last_hops, (hop_flood_reach){REPAIR_HOPS, false});
    else if (try == 1)
        hop_queries_ask(router, entry, entry->last_hops ? HOP_DESTINATION_ONLY : HOP_WITHIN_WIRE,
                        near_where_it_was(entry));
    else
        hop_queries_ask(router, entry, HOP_TELL_ALL,
                        (hop_flood_reach){HOP_FLOOD_HOPS_MAX, try > 2});
}

static void on_link(hop_router *base, hop_node_id neighbour, bool usable)
{
    hop_queries *router = (hop_queries *)base;
    for (size_t i = 0; i < router->cache.count; i++) {
        hop_cached *entry = &router->cache.entries[i];
        if (!usable && entry->via == neighbour)
            entry->via = HOP_NOBODY;
        if (usable && entry->next_try != HOP_NEVER)
            hop_queries_announce_if_found(router, entry);
    }
}

static hop_next_hops next_hops(hop_router *base, hop_node_id to)
{
    hop_cached *entry = hop_cache_use(&((hop_queries *)base)->cache, base->node, to);
    hop_next_hops next = hop_queries_ways_to(base, entry, to);
    if (next.count)
        entry->last_hops = next.hops[0].hops;
    return next;
}

static void shun(hop_router *base, hop_node_id to, hop_node_id via)
{
    hop_cached_shun(hop_cache_use(&((hop_queries *)base)->cache, base->node, to), base->node, via);
    hop_source *source = hop_sources_find(hop_backbone_sources(base->backbone), to);
    if (source)
        hop_source_lose_gateway(source, via);
}

static void seek(hop_router *base, hop_node_id to, hop_seek how)
{
    hop_queries *router = (hop_queries *)base;
    hop_node *node = base->node;
    hop_cached *entry = hop_cache_use(&router->cache, node, to);
    int pause = hop_node_for_crowd(node, HOP_FRAMES_QUERY_AFRESH);
    if (how == HOP_SEEK_AFRESH && !hop_node_within(node, entry->asked_every_way, pause)) {
        entry->asked_every_way = node->now;
        hop_queries_ask(router, entry, HOP_EVERY_WAY, (hop_flood_reach){HOP_FLOOD_HOPS_MAX, false});
    }
    if (hop_queries_ways_to(base, entry, to).count) {
        if (how == HOP_SEEK_ANOTHER && !hop_cached_has_ways(entry, node) &&
            !hop_node_within(node, entry->asked, pause))
            hop_queries_ask(router, entry, HOP_DESTINATION_ONLY, near_where_it_was(entry));
    } else if (entry->next_try == HOP_NEVER) {
        entry->tries = 0;
        if (hop_node_within(node, entry->partitioned, HOP_FRAMES_PARTITION))
            entry->next_try = entry->partitioned + HOP_FRAMES_PARTITION * node->frame;
        else
            try_again(router, entry);
        hop_node_wake(node, hop_node_after(node, HOP_FRAMES_REVIEW));
    }
}

static void pursue(hop_queries *router, hop_cached *entry)
{
    hop_node *node = router->base.node;
    hop_queries_announce_if_found(router, entry); /* the wire or a hello may have brought a way */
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
    hop_queries *router = (hop_queries *)base;
    for (size_t i = 0; i < router->cache.count; i++)
        if (router->cache.entries[i].next_try != HOP_NEVER)
            pursue(router, &router->cache.entries[i]);
    hop_cache_age(&router->cache, base->node);
}

static hop_next_hops known_ways(const hop_router *base, hop_node_id to)
{
    return hop_queries_ways_to(base, hop_cache_find(&((hop_queries *)base)->cache, to), to);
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
    const hop_cache *cache = &((const hop_queries *)base)->cache;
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
    hop_queries *router = calloc(1, sizeof *router);
    return router ? &router->base : NULL;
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
    .on_message = hop_queries_on_message,
    .on_link = on_link,
    .tick = tick,
    .routes = routes,
};
