#include "net/route/hierarchy/guide.h"

#include "core/numeric.h"
#include "net/cluster/hierarchy/hierarchy.h"
#include "net/path.h"

/* A short cut may lose this share of bursts before the map is asked for something better. */
#define LOSS_BORNE 0.04f
#define LAYERED_LOSS_BORNE 0.005f

typedef struct {
    const hop_node *node;
    const hop_journey *journey;
    const hop_itinerary *itinerary;
    hop_search search;
    hop_first_hop first_hops[HOP_NEIGHBOURS_MAX];
    hop_path shunned;
} outlook;

/* The MAC has the last word on our own slots, and knows which of them a handoff may share. */
static hop_service first_link(const hop_node *node, const hop_neighbour *neighbour)
{
    hop_service service = hop_service_of_link(node, neighbour, HOP_OUTWARD);
    service.reservable = UINT8_MAX;
    return service;
}

static void look_round(outlook *view, const hop_router *router)
{
    const hop_journey *journey = view->journey;
    const hop_neighbours *neighbours = &view->node->neighbours;
    view->shunned = journey->visited ? *journey->visited : (hop_path){0};
    for (size_t i = 0; i < view->itinerary->trail_count; i++)
        hop_path_append(&view->shunned, view->itinerary->trail[i]);
    view->search = (hop_search){.map = hop_hierarchy_map(router->clusterer),
                                .first_hops = view->first_hops,
                                .needs = journey->needs,
                                .shunned = &view->shunned};
    for (size_t i = 0; i < neighbours->count; i++) {
        hop_node_id id = neighbours->ids[i];
        const hop_address *address = hop_hierarchy_neighbour(router->clusterer, id);
        if (address && neighbours->entries[i]->link.state == HOP_LINK_UP &&
            !hop_path_has(journey->tried, id) && !hop_path_has(&view->shunned, id))
            view->first_hops[view->search.first_hop_count++] =
                (hop_first_hop){id, address, first_link(view->node, neighbours->entries[i])};
    }
}

/* Hellos show every switch within two hops, sooner than link states and whatever its address. */
static bool plan_nearby(const outlook *view, float loss_borne, hop_plan *best)
{
    hop_node_id to = view->journey->to;
    hop_needs needs = view->search.needs;
    bool found = false;
    for (size_t i = 0; i < view->search.first_hop_count; i++) {
        const hop_first_hop *hop = &view->first_hops[i];
        hop_service service = hop->service;
        if (hop->via != to) {
            const hop_neighbour *relay = hop_neighbours_find(&view->node->neighbours, hop->via);
            const hop_link_quality *onward = hop_neighbour_hears(relay, to);
            if (!onward)
                continue;
            service = hop_service_chain(service, hop_service_of_far_link(relay, *onward));
        }
        if (service.loss > loss_borne || !hop_needs_are_met(needs, service) ||
            (found && hop_needs_cost(needs, service) >= hop_needs_cost(needs, best->service)))
            continue;
        *best = (hop_plan){hop, service, {hop->via == to ? 1 : 2, {{0, hop->via}, {0, to}}}};
        found = true;
    }
    return found;
}

/*
 * Makes for the lowest part of the address that is in sight, so the parts above it may be stale.
 * On reaching one that holds this switch, the address has nothing more to tell.
 */
static bool plan_by_map(const outlook *view, hop_plan *plan)
{
    const hop_address *to = &view->itinerary->to;
    hop_node_id id = view->journey->to;
    if (id != HOP_NOBODY && hop_search_run(&view->search, (hop_waypoint){0, id}, plan))
        return true;
    for (uint8_t level = HOP_MAX(view->journey->level, 1); level <= to->top; level++) {
        hop_waypoint goal = {level, to->at[level]};
        if (hop_address_is_in(&view->search.map.address, goal))
            return false;
        if (hop_search_run(&view->search, goal, plan))
            return true;
    }
    return false;
}

/* Keeps to what is left of the route, so that switches whose maps differ make no loop. */
static bool refine(outlook *view, hop_plan *plan)
{
    const hop_waypoints *given = &view->itinerary->waypoints;
    hop_waypoints ahead = {0};
    for (size_t i = 0; i < given->count; i++)
        if (ahead.count || hop_address_is_in(&view->search.map.address, given->at[i]))
            ahead.at[ahead.count++] = given->at[i];
    if (ahead.count == 0)
        return false;
    view->search.corridor = &ahead;
    bool found = plan_by_map(view, plan);
    view->search.corridor = NULL;
    return found;
}

static bool plan_afresh(const outlook *view, hop_plan *plan)
{
    return plan_by_map(view, plan) || plan_nearby(view, 1, plan);
}

/* Drops the needs one at a time, to see which of them stood in the way. */
static hop_way_outcome explain(outlook *view)
{
    hop_needs *needs = &view->search.needs;
    hop_plan plan;
    if (needs->bounded) {
        needs->bounded = false;
        if (plan_afresh(view, &plan))
            return HOP_WAY_TOO_SLOW;
    }
    if (needs->slots) {
        needs->slots = 0;
        if (plan_afresh(view, &plan))
            return HOP_WAY_TOO_NARROW;
    }
    return HOP_WAY_UNKNOWN;
}

static void leave_trail(hop_itinerary *itinerary, hop_node_id id)
{
    if (itinerary->trail_count < HOP_TRAIL_MAX)
        itinerary->trail_count++;
    for (size_t i = itinerary->trail_count - 1u; i > 0; i--)
        itinerary->trail[i] = itinerary->trail[i - 1];
    itinerary->trail[0] = id;
}

static hop_way way_of(const hop_node *node, hop_node_id via, hop_service first, uint8_t hops)
{
    return (hop_way){.outcome = HOP_WAY_FOUND,
                     .via = via,
                     .hops = hops,
                     .delay_ms = first.delay * (float)hop_to_milliseconds(node->frame)};
}

hop_way hop_guide(const hop_router *router, const hop_journey *journey, hop_itinerary *itinerary)
{
    outlook view = {.node = router->node, .journey = journey, .itinerary = itinerary};
    look_round(&view, router);
    hop_plan plan;
    bool nearby =
        plan_nearby(&view, journey->needs.layered ? LAYERED_LOSS_BORNE : LOSS_BORNE, &plan);
    bool on_course = !nearby && refine(&view, &plan);
    if (!nearby && !on_course && !plan_afresh(&view, &plan))
        return (hop_way){.outcome = explain(&view)};

    hop_node_id via = plan.first_hop->via;
    if (!on_course && !journey->visited && via != journey->to)
        leave_trail(itinerary, router->node->id);
    itinerary->waypoints = plan.waypoints;
    return way_of(router->node, via, plan.first_hop->service, plan.service.hops);
}

hop_way hop_guide_over_link(const hop_router *router, const hop_journey *journey, hop_node_id via)
{
    const hop_neighbour *neighbour = hop_neighbours_usable(&router->node->neighbours, via);
    if (!neighbour || hop_path_has(journey->tried, via) || hop_path_has(journey->visited, via))
        return (hop_way){.outcome = HOP_WAY_UNKNOWN};
    hop_service service = first_link(router->node, neighbour);
    if (!hop_needs_are_met(journey->needs, service))
        return (hop_way){.outcome = HOP_WAY_TOO_SLOW};
    return way_of(router->node, via, service, 1);
}
