#include "net/route/hierarchy/hierarchy_router.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "net/location/location.h"
#include "net/route/hierarchy/guide.h"

#define WANTED_MAX 64
#define ALTERNATIVES 4 /* next hops offered, each at the cost of a search */

typedef struct {
    hop_node_id to;
    hop_time sought;
} wish;

typedef struct {
    hop_router base;
    hop_post *post;
    hop_location *location;
    wish wanted[WANTED_MAX];
    size_t wanted_count;
    hop_time next_look;
} hierarchy_router;

static hierarchy_router *self_of(hop_router *router)
{
    return (hierarchy_router *)router;
}

static bool on_letter(hop_router *router, const hop_address *from, hop_bytes letter)
{
    return hop_location_on_letter(self_of(router)->location, from, letter);
}

static void destroy(hop_router *router)
{
    hop_location_destroy(self_of(router)->location);
    hop_post_destroy(self_of(router)->post);
    free(router);
}

static hop_router *create(hop_node *node)
{
    (void)node;
    hierarchy_router *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->post = hop_post_create(&self->base, on_letter);
    self->location = hop_location_create(&self->base, self->post);
    if (self->post && self->location)
        return &self->base;
    destroy(&self->base);
    return NULL;
}

static hop_needs needs_of(const hop_node *node, const hop_errand *errand)
{
    const hop_demand *demand = errand->demand;
    if (!demand)
        return (hop_needs){0};
    return (hop_needs){.slots = hop_node_slots_for(node, *demand),
                       .bounded = demand->max_delay_ms > 0,
                       .max_delay = ((float)demand->max_delay_ms - errand->delay_spent_ms) /
                                    (float)hop_to_milliseconds(node->frame),
                       .layered = demand->extra_bytes > 0};
}

static bool is_affiliate(const hop_router *router, hop_node_id id)
{
    size_t count;
    const hop_affiliate *affiliates = hop_cell_affiliates(router->cell, &count);
    for (size_t i = 0; i < count; i++)
        if (affiliates[i].id == id)
            return true;
    return false;
}

/* With no address, the destination may still be a switch in sight. */
static hop_way make_for(const hop_router *router, const hop_errand *errand, hop_itinerary itinerary)
{
    hop_journey journey = {.to = itinerary.to.top ? itinerary.to.at[0] : errand->to,
                           .needs = needs_of(router->node, errand),
                           .visited = errand->visited,
                           .tried = errand->tried};
    const hop_neighbour *neighbour = hop_neighbours_find(&router->node->neighbours, journey.to);
    if (journey.to == router->node->id || (neighbour && neighbour->endpoint))
        return (hop_way){.outcome = HOP_WAY_UNKNOWN};
    hop_way way = hop_guide(router, &journey, &itinerary);
    if (way.outcome == HOP_WAY_FOUND) {
        /* The destination needs none, and without them a short datagram fits a slot. */
        if (way.via != errand->to || errand->demand)
            way.directions = hop_itinerary_encode(&itinerary);
        way.hops = (uint8_t)HOP_MIN(way.hops + (journey.to != errand->to), UINT8_MAX);
    }
    return way;
}

static hop_way direct(hop_router *router, const hop_errand *errand, const hop_directions *given)
{
    hop_node *node = router->node;
    if (node->endpoint || is_affiliate(router, errand->to)) {
        hop_journey last = {errand->to, 0, needs_of(node, errand), errand->visited, errand->tried};
        return hop_guide_over_link(router, &last,
                                   node->endpoint ? hop_cell_head(router->cell) : errand->to);
    }
    hop_itinerary itinerary;
    if (!hop_itinerary_decode(given, &itinerary)) {
        itinerary = (hop_itinerary){0};
    } else {
        hop_way way = make_for(router, errand, itinerary);
        if (way.outcome != HOP_WAY_UNKNOWN)
            return way;
    }
    const hop_address *known = hop_location_of(self_of(router)->location, errand->to);
    itinerary.to = known ? *known : (hop_address){0};
    itinerary.waypoints.count = 0;
    return make_for(router, errand, itinerary);
}

/* The best route, then the best that begins otherwise, and so on. */
static hop_next_hops next_hops(hop_router *router, hop_node_id to)
{
    hop_next_hops next = {0};
    hop_path tried = {0};
    while (next.count < ALTERNATIVES) {
        hop_way way = direct(router, &(hop_errand){to, .tried = &tried}, &(hop_directions){0});
        if (way.outcome != HOP_WAY_FOUND)
            break;
        bool detour = next.count && way.hops > next.hops[0].hops;
        next.hops[next.count++] = (hop_next_hop){way.via, way.hops, detour};
        hop_path_append(&tried, way.via);
    }
    return next;
}

static bool has_way(hop_router *router, hop_node_id to)
{
    return direct(router, &(hop_errand){.to = to}, &(hop_directions){0}).outcome == HOP_WAY_FOUND;
}

/* Link states come unasked, so all that can be sought is a better address. */
static void seek(hop_router *router, hop_node_id to, hop_seek how)
{
    (void)how;
    hierarchy_router *self = self_of(router);
    hop_node *node = router->node;
    size_t place = 0;
    while (place < self->wanted_count && self->wanted[place].to != to)
        place++;
    if (place == WANTED_MAX) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
    } else {
        self->wanted[place] = (wish){to, node->now};
        if (self->wanted_count == 0)
            self->next_look = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_WANTED_LOOK));
        self->wanted_count = HOP_MAX(self->wanted_count, place + 1);
    }
    if (!node->endpoint)
        hop_location_seek(self->location, to, !has_way(router, to));
}

static bool is_seeking(const hop_router *router, hop_node_id to)
{
    return hop_location_is_seeking(((const hierarchy_router *)router)->location, to);
}

static void look_for_wanted(hierarchy_router *self)
{
    hop_router *router = &self->base;
    for (size_t i = self->wanted_count; i-- > 0;) {
        wish *entry = &self->wanted[i];
        bool found = has_way(router, entry->to);
        if (found)
            hop_router_announce(router, (hop_route_news){entry->to, true});
        if (found || !hop_node_within(router->node, entry->sought, HOP_FRAMES_WANTED))
            *entry = self->wanted[--self->wanted_count];
        else if (!router->node->endpoint && hop_location_of(self->location, entry->to))
            hop_location_seek(self->location, entry->to, true);
    }
}

static bool on_message(hop_router *router, const hop_arrival *arrival, const hop_flooded *copy)
{
    hop_reader reader = hop_reader_on(arrival->layers.base);
    if (copy && hop_read_u8(&reader) >> 4 == HOP_PART_LOCATION)
        return hop_location_on_flood(self_of(router)->location, copy);
    return hop_post_on_message(self_of(router)->post, arrival, copy);
}

static void on_failure(hop_router *router, const hop_failure *failure)
{
    hop_post_on_failure(self_of(router)->post, failure);
}

/* Every search starts from the neighbour table as it then is. */
static void on_link(hop_router *router, hop_node_id neighbour, bool usable)
{
    (void)router, (void)neighbour, (void)usable;
}

static void tick(hop_router *router)
{
    hierarchy_router *self = self_of(router);
    hop_node *node = router->node;
    hop_post_tick(self->post);
    hop_location_tick(self->location);
    if (self->wanted_count && hop_node_due(node, self->next_look)) {
        look_for_wanted(self);
        self->next_look = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_WANTED_LOOK));
    }
}

/* No routes are stored. These are to the nodes that need no lookup: neighbours and siblings. */
static size_t routes(const hop_router *router, hop_route *list, size_t capacity)
{
    const hop_neighbours *neighbours = &router->node->neighbours;
    hop_cluster_map map = hop_hierarchy_map(router->clusterer);
    size_t count = 0;
    for (size_t i = 0; i < neighbours->count && count < capacity; i++) {
        hop_node_id id = neighbours->ids[i];
        hop_way way = make_for(router, &(hop_errand){.to = id}, (hop_itinerary){0});
        if (id == hop_cell_head(router->cell) || is_affiliate(router, id))
            list[count++] = (hop_route){id, id, 1};
        else if (way.outcome == HOP_WAY_FOUND)
            list[count++] = (hop_route){id, way.via, way.hops};
    }
    for (size_t i = 0; i < map.count && map.states[i]->level == 0 && count < capacity; i++) {
        hop_node_id id = map.states[i]->cluster;
        hop_way way = make_for(router, &(hop_errand){.to = id}, (hop_itinerary){0});
        if (!hop_neighbours_find(neighbours, id) && way.outcome == HOP_WAY_FOUND)
            list[count++] = (hop_route){id, way.via, way.hops};
    }
    return count;
}

static size_t entries(const hop_router *router)
{
    return hop_location_entries(((const hierarchy_router *)router)->location);
}

const hop_router_type hop_hierarchy_router = {
    .name = "hierarchy",
    .clusterer = &hop_hierarchy_clusterer,
    .plans_routes = true,
    .create = create,
    .destroy = destroy,
    .next_hops = next_hops,
    .direct = direct,
    .seek = seek,
    .is_seeking = is_seeking,
    .on_message = on_message,
    .on_failure = on_failure,
    .on_link = on_link,
    .tick = tick,
    .routes = routes,
    .entries = entries,
};
