#include "net/route/clique/tables.h"

#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"

#define COST_MAX 250

/* Negative when the first is nearer. */
static int compare(hop_route_length a, hop_route_length b)
{
    return a.epoch != b.epoch ? hop_serial_after(b.epoch, a.epoch) : a.cost - b.cost;
}

static hop_route_length by_way_of(const hop_neighbour *neighbour, hop_route_length distance)
{
    int cost = distance.cost + hop_link_cost(neighbour->link.out);
    return (hop_route_length){distance.epoch, (uint8_t)HOP_MIN(cost, UINT8_MAX),
                              (uint8_t)HOP_MIN(distance.hops + 1, UINT8_MAX)};
}

static hop_time expiry_of(const hop_clique_tables *tables, hop_route_length distance)
{
    bool current = distance.epoch == tables->epoch;
    return hop_node_after(tables->node,
                          current ? HOP_FRAMES_CLIQUE_ROUTE : HOP_FRAMES_CLIQUE_STALE);
}

static bool is_recent(const hop_clique_tables *tables, const hop_cluster_route *route)
{
    return (uint16_t)(tables->epoch - route->distance.epoch) <= 1;
}

void hop_clique_tables_clear(hop_clique_tables *tables)
{
    while (tables->route_count)
        free(tables->routes[--tables->route_count]);
    while (tables->target_count)
        free(tables->targets[--tables->target_count]);
}

static hop_target *find_target(const hop_clique_tables *tables, hop_node_id id)
{
    int place = hop_members_find((hop_members){tables->ids, tables->target_count}, id);
    return place == HOP_NO_PLACE ? NULL : tables->targets[place];
}

hop_target *hop_clique_tables_target(hop_clique_tables *tables, hop_node_id id)
{
    hop_target *target = find_target(tables, id);
    if (target)
        return target;
    target = tables->target_count < HOP_CLIQUE_TARGETS_MAX ? calloc(1, sizeof *target) : NULL;
    if (!target) {
        tables->node->counters[HOP_COUNTER_TABLE_FULL]++;
        return NULL;
    }
    size_t place = hop_id_place(tables->ids, tables->target_count, id);
    for (size_t i = tables->target_count++; i > place; i--) {
        tables->ids[i] = tables->ids[i - 1];
        tables->targets[i] = tables->targets[i - 1];
    }
    tables->ids[place] = id;
    tables->targets[place] = target;
    return target;
}

/* The cluster's row, which has expired if it is new. NULL when there is no room. */
static hop_cluster_route *route_to(hop_clique_tables *tables, hop_members members)
{
    size_t low = 0;
    for (size_t high = tables->route_count; low < high;) {
        size_t middle = (low + high) / 2;
        int order = hop_members_compare(hop_cluster_route_members(tables->routes[middle]), members);
        if (order == 0)
            return tables->routes[middle];
        if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    size_t size = members.count * sizeof *members.ids;
    hop_cluster_route *route =
        tables->route_count < HOP_CLIQUE_ROUTES_MAX ? calloc(1, sizeof *route + size) : NULL;
    if (!route) {
        tables->node->counters[HOP_COUNTER_TABLE_FULL]++;
        return NULL;
    }
    route->count = members.count;
    memcpy(route->members, members.ids, size);
    for (size_t i = tables->route_count++; i > low; i--)
        tables->routes[i] = tables->routes[i - 1];
    tables->routes[low] = route;
    return route;
}

static bool improve(hop_clique_tables *tables, hop_news_item item, hop_node_id via)
{
    hop_cluster_route *route = route_to(tables, item.members);
    if (!route ||
        (route->expiry > tables->node->now && compare(item.distance, route->distance) >= 0))
        return false;
    route->distance = item.distance;
    route->via = via;
    route->expiry = expiry_of(tables, item.distance);
    route->unsent = true;
    return true;
}

void hop_clique_tables_add_own(hop_clique_tables *tables, hop_members members)
{
    /* One item stands for every member, so the last hop counts as weak only if all of them are. */
    int last_hop = hop_link_cost((hop_link_quality){.weak = true});
    for (size_t i = 0; i < members.count; i++) {
        const hop_neighbour *mate =
            hop_neighbours_usable(&tables->node->neighbours, members.ids[i]);
        if (mate)
            last_hop = HOP_MIN(last_hop, hop_link_cost(mate->link.out));
    }
    hop_route_length distance = {.epoch = tables->epoch, .cost = (uint8_t)(last_hop - 1)};
    improve(tables, (hop_news_item){distance, members}, HOP_NOBODY);
}

/* Keeps each neighbour's best offer, and the best neighbours'. */
static void take_offer(hop_target *target, hop_offer offer, hop_time now)
{
    hop_offer *worst = &target->offers[0];
    for (size_t i = 0; i < HOP_NEXT_HOPS_MAX; i++) {
        hop_offer *held = &target->offers[i];
        bool live = held->expiry > now;
        if (live && held->via == offer.via) {
            worst = held;
            break;
        }
        if (worst->expiry > now && (!live || compare(held->distance, worst->distance) > 0))
            worst = held;
    }
    if (worst->expiry <= now || compare(offer.distance, worst->distance) < 0)
        *worst = offer;
}

bool hop_clique_tables_hear(hop_clique_tables *tables, const hop_neighbour *from,
                            hop_news_item item)
{
    if (item.distance.cost > COST_MAX)
        return false;
    hop_offer offer = {item.distance, from->link.neighbour, expiry_of(tables, item.distance)};
    for (size_t i = 0; i < item.members.count; i++) {
        hop_target *target = hop_clique_tables_target(tables, item.members.ids[i]);
        if (target)
            take_offer(target, offer, tables->node->now);
    }
    item.distance = by_way_of(from, item.distance);
    return improve(tables, item, offer.via);
}

bool hop_clique_tables_commit(hop_clique_tables *tables, const hop_cluster_route *route)
{
    hop_node *node = tables->node;
    if (route->expiry <= node->now || !is_recent(tables, route) ||
        (route->via != HOP_NOBODY && !hop_neighbours_usable(&node->neighbours, route->via)))
        return false;
    for (size_t i = 0; i < route->count; i++) {
        hop_target *target = hop_clique_tables_target(tables, route->members[i]);
        if (!target)
            return false;
        if (target->floor_expiry <= node->now || compare(route->distance, target->floor) < 0)
            target->floor = route->distance;
        /* It must outlast the offer that our neighbours make of it. */
        target->floor_expiry =
            hop_node_after(node, HOP_FRAMES_CLIQUE_ROUTE + HOP_FRAMES_CLIQUE_STALE);
    }
    return true;
}

void hop_clique_tables_begin_epoch(hop_clique_tables *tables, uint16_t epoch)
{
    hop_time soon = hop_node_after(tables->node, HOP_FRAMES_CLIQUE_STALE);
    tables->epoch = epoch;
    /* Old news is not passed on, since the new is on its way. In a crowd it would fill the table.
     */
    for (size_t i = 0; i < tables->route_count; i++) {
        hop_cluster_route *route = tables->routes[i];
        route->expiry = is_recent(tables, route) ? hop_earlier(route->expiry, soon) : 0;
    }
    for (size_t i = 0; i < tables->target_count; i++) {
        hop_offer *offers = tables->targets[i]->offers;
        for (size_t j = 0; j < HOP_NEXT_HOPS_MAX; j++)
            offers[j].expiry = hop_earlier(offers[j].expiry, soon);
    }
    hop_clique_tables_age(tables);
}

bool hop_clique_tables_lose(hop_clique_tables *tables, hop_node_id neighbour)
{
    for (size_t i = 0; i < tables->target_count; i++)
        for (size_t j = 0; j < HOP_NEXT_HOPS_MAX; j++)
            if (tables->targets[i]->offers[j].via == neighbour)
                tables->targets[i]->offers[j].expiry = 0;
    for (size_t i = 0; i < tables->route_count; i++)
        if (tables->routes[i]->via == neighbour)
            return true;
    return false;
}

static bool is_wanted(const hop_target *target, hop_time now)
{
    for (size_t i = 0; i < HOP_NEXT_HOPS_MAX; i++)
        if (target->offers[i].expiry > now)
            return true;
    return target->floor_expiry > now || target->sought_until;
}

void hop_clique_tables_age(hop_clique_tables *tables)
{
    size_t kept = 0;
    for (size_t i = 0; i < tables->route_count; i++) {
        if (tables->routes[i]->expiry > tables->node->now)
            tables->routes[kept++] = tables->routes[i];
        else
            free(tables->routes[i]);
    }
    tables->route_count = kept;

    kept = 0;
    for (size_t i = 0; i < tables->target_count; i++) {
        if (is_wanted(tables->targets[i], tables->node->now)) {
            tables->ids[kept] = tables->ids[i];
            tables->targets[kept++] = tables->targets[i];
        } else {
            free(tables->targets[i]);
        }
    }
    tables->target_count = kept;
}

/* Ids break ties, so that a neighbour as near as we are can serve one way round. */
static bool is_free_of_loops(const hop_target *target, const hop_offer *offer, const hop_node *node)
{
    int order = compare(offer->distance, target->floor);
    return target->floor_expiry <= node->now || order < 0 || (order == 0 && offer->via < node->id);
}

/* The offers that may be taken, as distances from here, nearest first. */
static size_t rank_offers(const hop_target *target, const hop_node *node, hop_offer *ways)
{
    size_t count = 0;
    for (size_t i = 0; target && i < HOP_NEXT_HOPS_MAX; i++) {
        hop_offer way = target->offers[i];
        const hop_neighbour *neighbour = hop_neighbours_usable(&node->neighbours, way.via);
        if (way.expiry <= node->now || !neighbour || !is_free_of_loops(target, &way, node))
            continue;
        way.distance = by_way_of(neighbour, way.distance);
        size_t place = count++;
        for (; place > 0 && compare(way.distance, ways[place - 1].distance) < 0; place--)
            ways[place] = ways[place - 1];
        ways[place] = way;
    }
    return count;
}

hop_next_hops hop_clique_tables_next_hops(const hop_clique_tables *tables, hop_node_id to)
{
    const hop_node *node = tables->node;
    hop_next_hops next = {0};
    if (to == node->id)
        return next;
    bool adjacent = hop_neighbours_usable(&node->neighbours, to);
    if (adjacent)
        next.hops[next.count++] = (hop_next_hop){to, 1, false};
    hop_offer ways[HOP_NEXT_HOPS_MAX];
    size_t count = rank_offers(find_target(tables, to), node, ways);
    for (size_t i = 0; i < count && next.count < HOP_NEXT_HOPS_MAX; i++) {
        bool detour = adjacent || ways[i].distance.cost > ways[0].distance.cost;
        if (ways[i].via != to) /* the last hop is within the cluster */
            next.hops[next.count++] =
                (hop_next_hop){ways[i].via, (uint8_t)(ways[i].distance.hops + 1), detour};
    }
    return next;
}
