#include "net/route/aodv/table.h"

#include <stdlib.h>

#include "core/numeric.h"

hop_aodv_route *hop_aodv_table_find(const hop_aodv_table *table, hop_node_id destination)
{
    for (size_t i = 0; i < table->count; i++)
        if (table->routes[i]->destination == destination)
            return table->routes[i];
    return NULL;
}

/* A free entry or, in a full table, the one that has been left alone longest. */
static hop_aodv_route *make_room(hop_aodv_table *table, hop_node *node)
{
    if (table->count < HOP_AODV_ROUTES_MAX) {
        hop_aodv_route *route = malloc(sizeof *route);
        if (route)
            table->routes[table->count++] = route;
        return route;
    }
    node->counters[HOP_COUNTER_TABLE_FULL]++;
    hop_aodv_route *oldest = table->routes[0];
    for (size_t i = 1; i < table->count; i++)
        if (table->routes[i]->touched < oldest->touched)
            oldest = table->routes[i];
    return oldest;
}

hop_aodv_route *hop_aodv_table_touch(hop_aodv_table *table, hop_node *node, hop_node_id destination)
{
    hop_aodv_route *route = hop_aodv_table_find(table, destination);
    if (!route) {
        route = make_room(table, node);
        if (!route)
            return NULL;
        *route = (hop_aodv_route){destination, HOP_NOBODY, .search.next_try = HOP_NEVER};
        route->used = route->used_as_source = route->expires = HOP_LONG_AGO;
        route->search.began = route->search.gave_up = route->search.asked_for_all = HOP_LONG_AGO;
    }
    route->touched = node->now;
    hop_node_wake(node, hop_node_after(node, HOP_FRAMES_AODV_DELETE));
    return route;
}

void hop_aodv_table_age(hop_aodv_table *table, hop_node *node)
{
    size_t kept = 0;
    for (size_t i = 0; i < table->count; i++) {
        hop_aodv_route *route = table->routes[i];
        if (route->via != HOP_NOBODY && hop_node_due(node, route->expires)) {
            hop_aodv_route_lose(route);
            route->relied_on = false;
        }
        if (hop_node_expired(node, route->touched, HOP_FRAMES_AODV_DELETE))
            free(route);
        else
            table->routes[kept++] = route;
    }
    table->count = kept;
}

void hop_aodv_table_clear(hop_aodv_table *table)
{
    while (table->count)
        free(table->routes[--table->count]);
}

bool hop_aodv_route_consider(hop_aodv_route *route, hop_node *node, hop_node_id via,
                             const hop_aodv_offer *way)
{
    bool valid = route->via != HOP_NOBODY;
    if (valid ? !hop_aodv_offer_beats(way, &route->way)
              : route->numbered && hop_serial_after(way->sequence, route->way.sequence) < 0)
        return false;
    if (!valid || way->sequence != route->way.sequence) {
        route->spare_count = 0;
        route->told = false;
    }
    route->via = via;
    route->numbered = true;
    route->way = *way;
    route->learnt = node->now;
    route->expires = hop_node_wake(node, hop_node_after(node, way->frames));
    return true;
}

void hop_aodv_route_add_spare(hop_aodv_route *route, const hop_node *node, hop_aodv_spare spare)
{
    if (route->via == HOP_NOBODY || spare.theirs.sequence != route->way.sequence)
        return;
    size_t place = 0;
    while (place < route->spare_count && route->spares[place].via != spare.via)
        place++;
    if (place == HOP_AODV_SPARES_MAX)
        return;
    if (place == route->spare_count)
        route->spare_count++;
    route->spares[place] = spare;
    route->spares_expire = hop_node_after(node, HOP_FRAMES_EVERY_WAY);
}

void hop_aodv_route_lose(hop_aodv_route *route)
{
    route->via = HOP_NOBODY;
    route->way.sequence++;
}

hop_aodv_target hop_aodv_route_target(const hop_aodv_route *route)
{
    return (hop_aodv_target){route->destination, route->numbered, route->way.sequence};
}

hop_aodv_target hop_aodv_route_successor(const hop_aodv_route *route)
{
    hop_aodv_target target = hop_aodv_route_target(route);
    if (route->via != HOP_NOBODY)
        target.sequence++;
    return target;
}

hop_aodv_offer hop_aodv_route_offer(const hop_aodv_route *route, const hop_router *router)
{
    const hop_node *node = router->node;
    hop_aodv_offer offer = route->way;
    offer.frames = (uint16_t)HOP_MAX((route->expires - node->now) / node->frame, 0);
    if (hop_aodv_predicts(router))
        hop_aodv_offer_age(&offer, node->now - route->learnt);
    return offer;
}

hop_time hop_aodv_route_end(const hop_aodv_route *route)
{
    return route->learnt + hop_from_seconds(route->way.bottleneck.seconds);
}

static void add(hop_next_hops *next, const hop_node *node, hop_next_hop hop)
{
    for (size_t i = 0; i < next->count; i++)
        if (next->hops[i].node == hop.node)
            return;
    if (next->count < HOP_NEXT_HOPS_MAX && hop_neighbours_usable(&node->neighbours, hop.node))
        next->hops[next->count++] = hop;
}

/* Once others may route through us, a spare must be better than we are; ids settle a tie. */
static bool cannot_loop(const hop_aodv_route *route, const hop_node *node,
                        const hop_aodv_spare *spare)
{
    return !route->told || hop_aodv_offer_beats(&spare->theirs, &route->way) ||
           (!hop_aodv_offer_beats(&route->way, &spare->theirs) && spare->via < node->id);
}

/* Hellos show which other neighbours would do as well for the last two hops. */
static void add_common_neighbours(hop_next_hops *next, const hop_node *node, hop_node_id to)
{
    for (size_t i = 0; i < node->neighbours.count; i++) {
        const hop_neighbour *neighbour = node->neighbours.entries[i];
        const hop_link_quality *onward = hop_neighbour_hears(neighbour, to);
        if (onward && !onward->weak && hop_neighbour_is_switch(neighbour))
            add(next, node, (hop_next_hop){neighbour->link.neighbour, 2, false});
    }
}

hop_next_hops hop_aodv_next_hops(const hop_aodv_route *route, const hop_node *node, hop_node_id to)
{
    hop_next_hops next = {0};
    hop_next_hop direct = {to, 1, false};
    const hop_neighbour *neighbour = hop_neighbours_usable(&node->neighbours, to);
    bool valid = route && route->via != HOP_NOBODY;
    if (neighbour && (!valid || hop_link_cost(neighbour->link.out) <= route->way.cost))
        add(&next, node, direct);
    if (!valid)
        return next;
    add(&next, node, (hop_next_hop){route->via, route->way.hops, false});
    add(&next, node, direct);
    for (size_t i = 0; i < route->spare_count && node->now < route->spares_expire; i++) {
        const hop_aodv_spare *spare = &route->spares[i];
        if (cannot_loop(route, node, spare))
            add(&next, node,
                (hop_next_hop){spare->via, (uint8_t)(spare->theirs.hops + 1),
                               spare->theirs.cost >= route->way.cost});
    }
    if (!neighbour && next.count && route->way.hops == 2)
        add_common_neighbours(&next, node, to);
    return next;
}
