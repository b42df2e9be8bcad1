#include "net/route/backbone/queries.h"

#include "core/numeric.h"

#define DETOUR_HOPS 6 /* how much further a flooded response goes than its query came */

hop_next_hops hop_queries_ways_to(const hop_router *base, const hop_cached *entry, hop_node_id to)
{
    return hop_cache_next_hops(base->node, hop_backbone_sources(base->backbone), entry, to);
}

static void remember(hop_queries *router, hop_node_id origin, uint16_t serial, hop_node_id from)
{
    hop_node *node = router->base.node;
    hop_query_record *record = &router->records[router->record_count % HOP_QUERY_RECORDS_MAX];
    if (router->record_count >= HOP_QUERY_RECORDS_MAX &&
        hop_node_within(node, record->heard, HOP_FRAMES_QUERY_RECORD))
        node->counters[HOP_COUNTER_TABLE_FULL]++;
    *record = (hop_query_record){origin, from, serial, UINT8_MAX, node->now};
    router->record_count++;
}

static hop_query_record *recall(hop_queries *router, const hop_route_response *response)
{
    for (size_t i = 0; i < HOP_MIN(router->record_count, HOP_QUERY_RECORDS_MAX); i++) {
        hop_query_record *record = &router->records[i];
        if (record->origin == response->origin && record->serial == response->serial &&
            hop_node_within(router->base.node, record->heard, HOP_FRAMES_QUERY_RECORD))
            return record;
    }
    return NULL;
}

void hop_queries_ask(hop_queries *router, hop_cached *entry, uint8_t within, hop_flood_reach reach)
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

static void respond(hop_node *node, hop_node_id to, hop_route_response response)
{
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_route_response_encode(&writer, &response);
    /* A green node in a crowd may wait long for a slot, and a lost response costs a flood. */
    hop_send send = hop_node_control(node, to, &writer);
    send.deadline = hop_node_after(node, HOP_FRAMES_RESPONSE_HOP);
    hop_node_request(node, &(hop_request){.kind = HOP_REQUEST_SEND, .send = send});
    node->counters[HOP_COUNTER_ROUTE_REPLIES]++;
}

static hop_layers encoded(hop_writer writer, hop_route_response response)
{
    hop_route_response_encode(&writer, &response);
    return (hop_layers){.base = hop_written(&writer)};
}

/* Only a query that set out with every hop asks for this, so what is left gives its distance. */
static void flood_response(hop_router *base, const hop_flooded *query, hop_route_response response,
                           bool plain)
{
    uint8_t buffer[HOP_CONTROL_MAX];
    int hops = HOP_MIN(HOP_FLOOD_HOPS_MAX - query->reach.hops + DETOUR_HOPS, HOP_FLOOD_HOPS_MAX);
    hop_flood_start(base->flood, (hop_flood_reach){(uint8_t)hops, plain}, (hop_packet_id){0},
                    encoded(hop_writer_on(buffer, sizeof buffer), response));
    base->node->counters[HOP_COUNTER_ROUTE_REPLIES]++;
}

static void answer(hop_router *base, const hop_route_query *query, const hop_flooded *copy,
                   uint8_t hops)
{
    hop_route_response response = {query->destination, copy->origin, copy->serial, hops};
    if (query->within == HOP_EVERY_WAY) {
        flood_response(base, copy, response, true);
        return;
    }
    respond(base->node, copy->arrival.from, response);

    /* A long path has often broken by the time that a response has retraced it. */
    if (query->within == HOP_TELL_ALL) {
        response.origin = HOP_EVERYONE;
        flood_response(base, copy, response, false);
    }
}

/* The hops that this node may answer the query with, or -1. */
static int answer_to(hop_queries *router, const hop_route_query *query, const hop_flooded *copy)
{
    hop_router *base = &router->base;
    if (query->destination == base->node->id)
        return 0;
    if (query->within == HOP_DESTINATION_ONLY || query->within >= HOP_TELL_ALL ||
        hop_backbone_colour(base->backbone) != HOP_BLACK)
        return -1;
    const hop_cached *entry = query->within == HOP_WITHIN_WIRE
                                  ? NULL
                                  : hop_cache_find(&router->cache, query->destination);
    hop_next_hops next = hop_queries_ways_to(base, entry, query->destination);
    if (next.count == 0 || next.hops[0].node == copy->arrival.from ||
        next.hops[0].node == copy->origin)
        return -1;
    return query->within == HOP_WITHIN_WIRE || next.hops[0].hops < query->within ? next.hops[0].hops
                                                                                 : -1;
}

static void on_query(hop_queries *router, const hop_route_query *query, const hop_flooded *copy)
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
        answer(&router->base, query, copy, (uint8_t)hops);
    } else if (hop_flood_pass_on(router->base.flood, copy, (hop_packet_id){0},
                                 copy->arrival.layers)) {
        node->counters[HOP_COUNTER_ROUTE_QUERIES]++;
    } else {
        return;
    }
    remember(router, copy->origin, copy->serial, from);
}

void hop_queries_announce_if_found(hop_queries *router, hop_cached *entry)
{
    if (hop_queries_ways_to(&router->base, entry, entry->destination).count == 0)
        return;
    entry->next_try = HOP_NEVER;
    entry->partitioned = HOP_LONG_AGO;
    hop_router_announce(&router->base, (hop_route_news){entry->destination, true});
}

static void cache_route(hop_cached *entry, const hop_node *node, hop_node_id via, uint8_t hops)
{
    entry->via = via;
    entry->hops = hops;
    entry->cached = node->now;
}

static void on_response(hop_queries *router, hop_node_id from, hop_route_response response)
{
    hop_node *node = router->base.node;
    hop_query_record *record = recall(router, &response);
    if (!record || ++response.hops >= record->best_hops || response.destination == node->id)
        return;
    record->best_hops = response.hops;
    hop_cached *entry = hop_cache_use(&router->cache, node, response.destination);
    cache_route(entry, node, from, response.hops);
    entry->shunned_count = 0;
    hop_queries_announce_if_found(router, entry);
    if (record->from != HOP_NOBODY)
        respond(node, record->from, response);
}

/*
 * The node that asked takes every copy as a way, and relays none, so that no way leads back through
 * it. The rest take only those from nodes no further off than their first, and so cannot loop.
 */
static void on_flooded_response(hop_queries *router, hop_route_response response,
                                const hop_flooded *copy)
{
    hop_node *node = router->base.node;
    if (response.destination == node->id || response.destination != copy->origin)
        return;
    hop_cached *entry = hop_cache_use(&router->cache, node, response.destination);
    bool is_ours = response.origin == node->id;
    response.hops++;
    if (copy->first) {
        uint8_t buffer[HOP_CONTROL_MAX];
        entry->way_count = 0;
        entry->ways_serial = copy->serial;
        entry->ways_heard = node->now;
        if (response.origin == HOP_EVERYONE)
            cache_route(entry, node, copy->arrival.from, response.hops);
        if (!is_ours && hop_flood_pass_on(router->base.flood, copy, (hop_packet_id){0},
                                          encoded(hop_writer_on(buffer, sizeof buffer), response)))
            node->counters[HOP_COUNTER_ROUTE_REPLIES]++;
    }
    if (copy->serial != entry->ways_serial || entry->way_count == HOP_NEXT_HOPS_MAX ||
        (!is_ours && entry->way_count && response.hops > entry->ways[0].hops))
        return;
    entry->ways[entry->way_count++] = (hop_next_hop){copy->arrival.from, response.hops, false};
    hop_queries_announce_if_found(router, entry);
}

bool hop_queries_on_message(hop_router *base, const hop_arrival *arrival, const hop_flooded *copy)
{
    hop_queries *router = (hop_queries *)base;
    hop_route_query query;
    hop_route_response response;
    if (copy && hop_route_query_decode(arrival->layers.base, &query))
        on_query(router, &query, copy);
    else if (!hop_route_response_decode(arrival->layers.base, &response))
        return false;
    else if (copy)
        on_flooded_response(router, response, copy);
    else
        on_response(router, arrival->from, response);
    return true;
}
