/* The upkeep of routes: when to search, when to tell of a loss, and when to give up. */
#include "net/route/aodv/aodv.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "net/route/aodv/discovery.h"

/* The expanding ring: the RFC's TTL_START, TTL_INCREMENT and TTL_THRESHOLD. */
#define RING_FIRST 1
#define RING_STEP 2
#define RING_LAST 7
#define FULL_TRIES 2 /* unanswered, they mean a partition */

static bool is_searching(const hop_aodv_route *route)
{
    return route->search.next_try != HOP_NEVER;
}

static bool is_reachable(const hop_aodv_route *route, const hop_node *node)
{
    return hop_aodv_next_hops(route, node, route->destination).count > 0;
}

static void try_ring(hop_aodv *router, hop_aodv_route *route, int hops)
{
    hop_node *node = router->base.node;
    hop_aodv_search *search = &route->search;
    search->ring = (uint8_t)HOP_MIN(hops, HOP_AODV_HOPS_MAX);
    int frames = search->ring == HOP_AODV_HOPS_MAX ? HOP_FRAMES_AODV_NETWORK << search->full_tries++
                                                   : 2 * HOP_FRAMES_AODV_HOP * (hops + 2);
    hop_time wait = hop_node_for_crowd(node, frames) * node->frame;
    search->next_try = hop_node_wake(node, node->now + hop_random_jitter(&node->random, wait));
    hop_aodv_ask(router, HOP_AODV_FIND, hop_aodv_route_successor(route), search->ring);
}

static void begin_search(hop_aodv *router, hop_aodv_route *route)
{
    hop_node *node = router->base.node;
    hop_aodv_search *search = &route->search;
    search->began = node->now;
    search->full_tries = 0;
    if (hop_node_within(node, search->gave_up, HOP_FRAMES_PARTITION)) {
        search->ring = HOP_AODV_HOPS_MAX;
        search->next_try =
            hop_node_wake(node, search->gave_up + HOP_FRAMES_PARTITION * node->frame);
    } else {
        try_ring(router, route, route->numbered ? route->way.hops + RING_STEP : RING_FIRST);
    }
}

static void on_silence(hop_aodv *router, hop_aodv_route *route)
{
    hop_node *node = router->base.node;
    hop_aodv_search *search = &route->search;
    search->next_try = HOP_NEVER;
    if (is_reachable(route, node))
        return;
    /* A local repair has failed, so the nodes before this one must look for themselves. */
    route->error_due = route->relied_on;
    if (search->full_tries < FULL_TRIES) {
        int hops = search->ring + RING_STEP;
        try_ring(router, route, hops > RING_LAST ? HOP_AODV_HOPS_MAX : hops);
        return;
    }
    search->gave_up = node->now;
    node->counters[HOP_COUNTER_PARTITIONS]++;
    hop_router_announce(&router->base, (hop_route_news){route->destination, false});
}

static void send_errors(hop_aodv *router)
{
    hop_aodv_message message = {HOP_MESSAGE_AODV_ERROR, .error.count = 0};
    hop_aodv_error *error = &message.error;
    for (size_t i = 0; i < router->table.count; i++) {
        hop_aodv_route *route = router->table.routes[i];
        if (route->error_due) {
            route->error_due = route->relied_on = false;
            error->lost[error->count++] = hop_aodv_route_target(route);
        }
        if (error->count == HOP_AODV_LOSSES_MAX || (error->count && i + 1 == router->table.count)) {
            hop_aodv_send(router->base.node, HOP_EVERYONE, &message);
            error->count = 0;
        }
    }
}

static void on_error(hop_aodv *router, hop_node_id from, const hop_aodv_error *error)
{
    for (const hop_aodv_target *lost = error->lost; lost < error->lost + error->count; lost++) {
        hop_aodv_route *route = hop_aodv_table_find(&router->table, lost->id);
        if (!route || route->via != from)
            continue;
        hop_aodv_route_lose(route);
        if (lost->numbered && hop_serial_after(lost->sequence, route->way.sequence) > 0)
            route->way.sequence = lost->sequence;
        route->error_due = route->relied_on && !is_reachable(route, router->base.node);
    }
    send_errors(router);
}

static bool on_message(hop_router *base, const hop_arrival *arrival, const hop_flooded *copy)
{
    hop_aodv *router = (hop_aodv *)base;
    hop_aodv_message message;
    if (copy || !hop_aodv_decode(arrival->layers.base, &message))
        return false;
    const hop_neighbour *from = hop_neighbours_usable(&base->node->neighbours, arrival->from);
    if (message.type == HOP_MESSAGE_AODV_ERROR)
        on_error(router, arrival->from, &message.error);
    else if (from && message.type == HOP_MESSAGE_AODV_REQUEST)
        hop_aodv_on_request(router, from, message.request);
    else if (from)
        hop_aodv_on_reply(router, from, message.reply);
    return true;
}

/* A busy route is repaired from here. The loss of any other is only reported. */
static void on_link_lost(hop_aodv *router, hop_node_id neighbour)
{
    hop_node *node = router->base.node;
    for (size_t i = 0; i < router->table.count; i++) {
        hop_aodv_route *route = router->table.routes[i];
        if (route->via != neighbour)
            continue;
        hop_aodv_route_lose(route);
        if (is_reachable(route, node))
            continue;
        if (!hop_node_within(node, route->used, HOP_FRAMES_AODV_BUSY))
            route->error_due = route->relied_on;
        else if (!is_searching(route))
            begin_search(router, route);
    }
    send_errors(router);
}

static void on_link(hop_router *base, hop_node_id neighbour, bool usable)
{
    hop_aodv *router = (hop_aodv *)base;
    const hop_aodv_route *route = hop_aodv_table_find(&router->table, neighbour);
    if (!usable)
        on_link_lost(router, neighbour);
    else if (route && is_searching(route))
        hop_router_announce(base, (hop_route_news){neighbour, true});
}

static hop_aodv_route *use(hop_router *base, hop_node_id to)
{
    hop_aodv_route *route = hop_aodv_table_touch(&((hop_aodv *)base)->table, base->node, to);
    if (route)
        route->used = base->node->now;
    return route;
}

static hop_next_hops next_hops(hop_router *base, hop_node_id to)
{
    hop_node *node = base->node;
    hop_aodv_route *route = use(base, to);
    hop_next_hops next = hop_aodv_next_hops(route, node, to);
    if (route && next.count && next.hops[0].node == route->via)
        route->expires = hop_later(route->expires, hop_node_after(node, HOP_FRAMES_AODV_ACTIVE));
    else if (route && next.count && route->via == HOP_NOBODY)
        route->way.hops = 1; /* where the next search begins */
    return next;
}

static void seek(hop_router *base, hop_node_id to, hop_seek how)
{
    hop_aodv *router = (hop_aodv *)base;
    hop_node *node = base->node;
    hop_aodv_route *route = use(base, to);
    if (!route)
        return;
    hop_aodv_search *search = &route->search;
    int pause = hop_node_for_crowd(node, HOP_FRAMES_QUERY_AFRESH);
    if (how == HOP_SEEK_AFRESH && !hop_node_within(node, search->asked_for_all, pause)) {
        search->asked_for_all = node->now;
        hop_aodv_ask(router, HOP_AODV_FIND_ALL, hop_aodv_route_successor(route), HOP_AODV_HOPS_MAX);
    }
    bool reachable = is_reachable(route, node);
    /* Whoever sent us the packet has a route through us, though it may never have had a reply. */
    route->relied_on |=
        !reachable && !hop_node_within(node, route->used_as_source, HOP_FRAMES_AODV_OFFER);
    if (!is_searching(route) &&
        (!reachable || (how == HOP_SEEK_ANOTHER && !hop_node_within(node, search->began, pause))))
        begin_search(router, route);
}

static bool is_due_for_renewal(const hop_aodv_route *route, const hop_node *node)
{
    hop_next_hops next = hop_aodv_next_hops(route, node, route->destination);
    hop_time last = hop_later(route->learnt, route->search.began);
    return next.count && next.hops[0].node == route->via && !is_searching(route) &&
           !hop_node_within(node, last, HOP_FRAMES_AODV_RENEWAL) &&
           hop_aodv_route_end(route) <= hop_node_after(node, HOP_FRAMES_AODV_AHEAD);
}

/* The source looks for the next route shortly before the bottleneck of this one is due to go. */
static void on_own_datagram(hop_router *base, hop_node_id to)
{
    hop_node *node = base->node;
    hop_aodv_route *route = use(base, to);
    if (!route)
        return;
    route->used_as_source = node->now;
    if (hop_aodv_predicts(base) && is_due_for_renewal(route, node)) {
        node->counters[HOP_COUNTER_EARLY_SEARCHES]++;
        begin_search((hop_aodv *)base, route);
    }
}

static void tick(hop_router *base)
{
    hop_aodv *router = (hop_aodv *)base;
    hop_aodv_table_age(&router->table, base->node);
    hop_aodv_discovery_tick(router);
    for (size_t i = 0; i < router->table.count; i++)
        if (hop_node_due(base->node, router->table.routes[i]->search.next_try))
            on_silence(router, router->table.routes[i]);
    send_errors(router);
}

static size_t add_route(const hop_aodv_route *route, const hop_node *node, hop_node_id to,
                        hop_route *place)
{
    hop_next_hops next = hop_aodv_next_hops(route, node, to);
    if (next.count)
        *place = (hop_route){to, next.hops[0].node, next.hops[0].hops};
    return next.count > 0;
}

static size_t routes(const hop_router *base, hop_route *list, size_t capacity)
{
    const hop_aodv_table *table = &((const hop_aodv *)base)->table;
    const hop_node *node = base->node;
    size_t count = 0;
    for (size_t i = 0; i < table->count && count < capacity; i++)
        count += add_route(table->routes[i], node, table->routes[i]->destination, list + count);
    for (size_t i = 0; i < node->neighbours.count && count < capacity; i++)
        if (!hop_aodv_table_find(table, node->neighbours.ids[i]))
            count += add_route(NULL, node, node->neighbours.ids[i], list + count);
    return count;
}

static hop_router *create(hop_node *node)
{
    hop_aodv *router = calloc(1, sizeof *router);
    if (!router)
        return NULL;
    /* So that its requests after a restart are not taken for copies of those before. */
    router->sequence = (uint16_t)hop_random_bits(&node->random);
    return &router->base;
}

static void destroy(hop_router *base)
{
    hop_aodv_table_clear(&((hop_aodv *)base)->table);
    free(base);
}

#define OPERATIONS                                                                                 \
    .create = create, .destroy = destroy, .next_hops = next_hops, .seek = seek,                    \
    .on_own_datagram = on_own_datagram, .on_message = on_message, .on_link = on_link,              \
    .tick = tick, .routes = routes

const hop_router_type hop_aodv_router = {.name = "aodv", OPERATIONS};
const hop_router_type hop_longevity_router = {
    .name = "longevity", .uses_positions = true, OPERATIONS};
