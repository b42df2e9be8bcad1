/* The protocol: when to ask for a route, when to answer, and when to give up. */
#include "net/route/reversal/reversal.h"

#include <stdlib.h>

#include "net/route/reversal/destinations.h"

#define QUERY_HOPS 127
#define BACKBONE_TRIES 2 /* later queries are flooded plainly, in case the backbone has a gap */
#define QUERY_TRIES 4    /* unanswered, they mean a partition */

typedef struct {
    hop_router base;
    uint16_t epoch; /* of the graph toward this node */
    uint16_t serial;
    hop_destinations table;
} reversal;

static hop_destination *touch(reversal *router, hop_node_id id)
{
    return hop_destinations_touch(&router->table, router->base.node, id);
}

/* Where a query goes: to one neighbour, or to all and, unless it tells of a failure, beyond. */
typedef struct {
    hop_node_id to;
    const hop_flooded *copy; /* the flood to go on with; NULL to start one */
} outlet;

static bool transmit(reversal *router, const hop_destination *entry, outlet way,
                     const hop_query *query)
{
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_query_encode(&writer, query);
    hop_layers payload = {.base = hop_written(&writer)};
    if (way.to != HOP_EVERYONE || query->kind == HOP_QUERY_FAILURE)
        hop_node_send_control(router->base.node, way.to, &writer);
    else if (way.copy)
        return hop_flood_pass_on(router->base.flood, way.copy, (hop_packet_id){0}, payload);
    else
        hop_flood_start(router->base.flood,
                        (hop_flood_reach){HOP_FLOOD_HOPS_MAX, entry->next_try != HOP_NEVER &&
                                                                  entry->tries > BACKBONE_TRIES},
                        (hop_packet_id){0}, payload);
    return true;
}

static void send_query(reversal *router, hop_destination *entry, outlet way, hop_query query)
{
    hop_node *node = router->base.node;
    if (!transmit(router, entry, way, &query))
        return;
    entry->query = query;
    entry->queried_at = node->now;
    entry->replied_at = HOP_LONG_AGO; /* a query may take back our last reply */
    bool failure = query.kind == HOP_QUERY_FAILURE;
    node->counters[failure ? HOP_COUNTER_FAILURE_QUERIES : HOP_COUNTER_ROUTE_QUERIES]++;
}

static void start_query(reversal *router, hop_destination *entry, hop_query_kind kind)
{
    hop_node *node = router->base.node;
    hop_query query = {kind,
                       entry->graph.destination,
                       node->id,
                       router->serial++,
                       kind == HOP_QUERY_AFRESH ? hop_graph_next_epoch(&entry->graph)
                                                : entry->graph.announced,
                       QUERY_HOPS};
    hop_destination_first_sight(entry, &query);
    send_query(router, entry, (outlet){HOP_EVERYONE, NULL}, query);
}

static void try_again(reversal *router, hop_destination *entry, hop_query_kind kind)
{
    hop_node *node = router->base.node;
    hop_time wait = (HOP_FRAMES_QUERY * node->frame) << entry->tries++;
    entry->next_try = hop_node_wake(node, node->now + hop_random_jitter(&node->random, wait));
    start_query(router, entry, kind);
}

static void send_reply(hop_node *node, hop_destination *entry, hop_reply reply)
{
    entry->owed_until = entry->queried_at = HOP_LONG_AGO;
    if (hop_node_within(node, entry->replied_at, HOP_FRAMES_REPLY) &&
        !hop_height_below(reply.height, entry->replied))
        return;
    entry->replied = reply.height;
    entry->replied_at = node->now;
    entry->graph.announced = hop_height_lower(entry->graph.announced, reply.height);

    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_reply_encode(&writer, &reply);
    hop_node_send_control(node, HOP_EVERYONE, &writer);
    node->counters[HOP_COUNTER_ROUTE_REPLIES]++;
}

static void owe_reply(hop_node *node, hop_destination *entry, hop_height below)
{
    bool owing = entry->owed_until > node->now;
    entry->owed_below = owing ? hop_height_lower(entry->owed_below, below) : below;
    entry->owed_until = hop_node_after(node, HOP_FRAMES_QUERY_ASKED);
}

/* Whether the reply to a query that we sent a moment ago will answer this one too. */
static bool already_asked(const hop_node *node, const hop_destination *entry,
                          const hop_query *query)
{
    return hop_node_within(node, entry->queried_at, HOP_FRAMES_QUERY_SHARED) &&
           entry->query.kind == query->kind && !hop_height_below(query->bound, entry->query.bound);
}

static void pass_on(reversal *router, hop_destination *entry, hop_query query,
                    const hop_flooded *copy)
{
    hop_node *node = router->base.node;
    /* A reply is a step higher when it comes back through us, so only a new epoch is sure to do. */
    if (query.bound.cost != HOP_COST_NONE)
        query.bound.cost = 0;
    query.bound = hop_height_lower(query.bound, entry->graph.announced);

    hop_next_hops next = hop_graph_next_hops(&entry->graph, &node->neighbours);
    const hop_neighbour *way =
        next.count ? hop_neighbours_usable(&node->neighbours, next.hops[0].node) : NULL;
    if (!way && query.kind == HOP_QUERY_FAILURE)
        return;
    /* Where our best way is over a weak link, a node further on may well know a better one. */
    if (query.kind == HOP_QUERY_FLOOD && way && way->link.out.weak)
        query.kind = HOP_QUERY_AFRESH;
    else if (query.kind != HOP_QUERY_AFRESH)
        query.kind = way ? HOP_QUERY_RENEW : HOP_QUERY_FLOOD;

    if (query.hops_left-- > 0 && !already_asked(node, entry, &query))
        send_query(router, entry,
                   (outlet){query.kind == HOP_QUERY_RENEW ? next.hops[0].node : HOP_EVERYONE, copy},
                   query);
}

/* The last downstream link has gone. Upstream nodes must hear; only a busy route is pursued. */
static void on_route_lost(reversal *router, hop_destination *entry)
{
    hop_node *node = router->base.node;
    if (hop_node_within(node, entry->used, HOP_FRAMES_ROUTE_BUSY)) {
        entry->tries = 0;
        try_again(router, entry, HOP_QUERY_FAILURE);
    } else if (entry->replied.cost != HOP_COST_NONE) {
        start_query(router, entry, HOP_QUERY_FAILURE);
    }
    if (entry->replied.cost != HOP_COST_NONE)
        owe_reply(node, entry, HOP_HEIGHT_NONE);
    entry->replied = HOP_HEIGHT_NONE;
}

/* Whether a reply that we sent a moment ago was far off what we now know. */
static bool worth_correcting(const hop_node *node, const hop_destination *entry, hop_height height)
{
    return hop_node_within(node, entry->replied_at, HOP_FRAMES_QUERY_ASKED) &&
           height.epoch == entry->replied.epoch && height.cost + 1 < entry->replied.cost;
}

/* Acts on whatever has changed in the graph. */
static void review(reversal *router, hop_destination *entry)
{
    hop_node *node = router->base.node;
    hop_reply offer = hop_graph_offer(&entry->graph, &node->neighbours);
    if ((entry->owed_until > node->now && hop_height_below(offer.height, entry->owed_below)) ||
        worth_correcting(node, entry, offer.height))
        send_reply(node, entry, offer);

    bool was_routed = entry->routed;
    entry->routed = hop_graph_next_hops(&entry->graph, &node->neighbours).count > 0;
    if (entry->routed) {
        entry->next_try = HOP_NEVER;
        entry->partitioned = HOP_LONG_AGO;
    } else if (was_routed) {
        on_route_lost(router, entry);
    }
}

static void review_and_announce(reversal *router, hop_destination *entry)
{
    review(router, entry);
    if (entry->routed && entry->used != HOP_LONG_AGO)
        hop_router_announce(&router->base, (hop_route_news){entry->graph.destination, true});
}

static void answer_as_destination(reversal *router, hop_destination *entry, const hop_query *query)
{
    hop_height height = {router->epoch, 0};
    if (!hop_height_below(height, query->bound)) {
        height.epoch = router->epoch = (uint16_t)(query->bound.epoch + 1);
        entry->replied = HOP_HEIGHT_NONE;
    }
    send_reply(router->base.node, entry, (hop_reply){query->destination, height, 0});
}

static void on_query(reversal *router, hop_destination *entry, hop_node_id from,
                     const hop_query *query, const hop_flooded *copy)
{
    hop_node *node = router->base.node;
    if (query->kind == HOP_QUERY_FLOOD || query->kind == HOP_QUERY_FAILURE) {
        hop_graph_undirect(&entry->graph, from);
        review(router, entry);
    }
    if (!hop_destination_first_sight(entry, query))
        return;
    if (query->destination == node->id) {
        answer_as_destination(router, entry, query);
        return;
    }
    if (node->endpoint) /* it offers no route, and so is never downstream of anyone */
        return;
    hop_reply offer = hop_graph_offer(&entry->graph, &node->neighbours);
    if (hop_height_below(offer.height, query->bound)) {
        send_reply(node, entry, offer);
        return;
    }
    owe_reply(node, entry, query->bound);
    pass_on(router, entry, *query, copy);
}

static bool on_message(hop_router *base, const hop_arrival *arrival, const hop_flooded *copy)
{
    reversal *router = (reversal *)base;
    hop_query query;
    hop_reply reply;
    if (hop_query_decode(arrival->layers.base, &query)) {
        hop_destination *entry = touch(router, query.destination);
        if (entry)
            on_query(router, entry, arrival->from, &query, copy);
        return true;
    }
    if (!hop_reply_decode(arrival->layers.base, &reply))
        return false;
    hop_destination *entry =
        reply.destination == base->node->id ? NULL : touch(router, reply.destination);
    if (entry) {
        hop_graph_direct(&entry->graph, arrival->from, &reply);
        review_and_announce(router, entry);
    }
    return true;
}

static void on_link(hop_router *base, hop_node_id neighbour, bool usable)
{
    reversal *router = (reversal *)base;
    for (size_t i = 0; i < router->table.count; i++) {
        hop_destination *entry = router->table.entries[i];
        bool was_routed = entry->routed;
        if (usable && !was_routed)
            review_and_announce(router, entry);
        else
            review(router, entry);

        /* A new neighbour missed the query that is still open. */
        bool open = entry->next_try != HOP_NEVER || entry->owed_until > base->node->now;
        if (usable && open && !was_routed && entry->query.kind == HOP_QUERY_FLOOD &&
            entry->query.destination == entry->graph.destination)
            send_query(router, entry, (outlet){neighbour, NULL}, entry->query);
    }
}

static hop_next_hops next_hops(hop_router *base, hop_node_id to)
{
    hop_destination *entry = touch((reversal *)base, to);
    if (!entry)
        return (hop_next_hops){0};
    entry->used = base->node->now;
    hop_next_hops next = hop_graph_next_hops(&entry->graph, &base->node->neighbours);
    entry->routed = next.count > 0;
    return next;
}

static void seek(hop_router *base, hop_node_id to, hop_seek how)
{
    reversal *router = (reversal *)base;
    hop_node *node = base->node;
    hop_destination *entry = touch(router, to);
    if (!entry)
        return;
    entry->used = node->now;
    if (entry->routed) {
        if (how != HOP_SEEK_ANY &&
            !hop_node_within(node, entry->rebuilt, HOP_FRAMES_QUERY_AFRESH)) {
            entry->rebuilt = node->now;
            start_query(router, entry, HOP_QUERY_AFRESH);
        }
    } else if (entry->next_try == HOP_NEVER) {
        entry->tries = 0;
        if (hop_node_within(node, entry->partitioned, HOP_FRAMES_PARTITION))
            entry->next_try =
                hop_node_wake(node, entry->partitioned + HOP_FRAMES_PARTITION * node->frame);
        else
            try_again(router, entry, HOP_QUERY_FLOOD);
    }
}

static void on_silence(reversal *router, hop_destination *entry)
{
    if (entry->tries < QUERY_TRIES) {
        try_again(router, entry, HOP_QUERY_FLOOD);
        return;
    }
    entry->next_try = HOP_NEVER;
    entry->partitioned = router->base.node->now;
    router->base.node->counters[HOP_COUNTER_PARTITIONS]++;
    hop_router_announce(&router->base, (hop_route_news){entry->graph.destination, false});
}

static void tick(hop_router *base)
{
    reversal *router = (reversal *)base;
    for (size_t i = 0; i < router->table.count; i++)
        if (hop_node_due(base->node, router->table.entries[i]->next_try))
            on_silence(router, router->table.entries[i]);
    hop_destinations_age(&router->table, base->node);
}

static size_t routes(const hop_router *base, hop_route *list, size_t capacity)
{
    return hop_destinations_routes(&((const reversal *)base)->table, base->node, list, capacity);
}

static hop_router *create(hop_node *node)
{
    reversal *router = calloc(1, sizeof *router);
    if (!router)
        return NULL;
    router->serial = (uint16_t)hop_hash(hop_random_bits(&node->random), (uint64_t)node->now);
    return &router->base;
}

static void destroy(hop_router *base)
{
    reversal *router = (reversal *)base;
    hop_destinations_clear(&router->table);
    free(router);
}

const hop_router_type hop_reversal_router = {
    .name = "reversal",
    .create = create,
    .destroy = destroy,
    .next_hops = next_hops,
    .seek = seek,
    .on_message = on_message,
    .on_link = on_link,
    .tick = tick,
    .routes = routes,
};
