#include "net/route/predictive/predictive_router.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "net/cluster/predictive/predictive.h"
#include "net/route/backbone/backbone_router.h"
#include "net/route/predictive/locator.h"
#include "net/route/predictive/steering.h"
#include "net/route/predictive/straggler.h"

#define DOUBLINGS_MAX 5
#define QUERY_TRIES 2 /* before the backbone router is asked */

typedef struct {
    hop_router base;
    hop_locator locator;
} predictive_router;

static hop_locator *locator_of(hop_router *base)
{
    return &((predictive_router *)base)->locator;
}

static hop_place *place_of(hop_router *base, hop_node_id id)
{
    return hop_places_use(&locator_of(base)->places, base->node, id);
}

static hop_router *fallback(hop_router *base)
{
    return locator_of(base)->backbone;
}

static void pass_news(hop_router *base)
{
    for (hop_route_news news; hop_router_take_news(fallback(base), &news);)
        hop_router_announce(base, news);
}

static bool is_on_the_map(const hop_node *node)
{
    hop_position here;
    return hop_steering_origin(node, &here);
}

static bool is_stuck(const hop_place *place, const hop_node *node)
{
    return hop_node_within(node, place->stuck, HOP_FRAMES_PLACE_DOUBT);
}

/* Whether a packet with no directions goes by the backbone, even if the position is known. */
static bool is_diverted(const hop_place *place, const hop_node *node)
{
    return is_stuck(place, node) ||
           hop_node_within(node, place->diverted, HOP_FRAMES_PLACE_DOUBT) || !is_on_the_map(node);
}

static bool can_steer(const hop_place *place, const hop_node *node)
{
    return hop_place_is_known(place, node, HOP_FRAMES_PLACE_USE) && !is_diverted(place, node);
}

/* Asks for a position in use before it grows old, and less often while no answer comes. */
static void keep_fresh(hop_router *base, hop_place *place, int frames)
{
    const hop_node *node = base->node;
    int pause = hop_node_for_crowd(node, HOP_FRAMES_PLACE_ANSWER)
                << HOP_MIN(place->tries, DOUBLINGS_MAX);
    if (!hop_place_is_known(place, node, frames) && !hop_node_within(node, place->asked, pause / 2))
        hop_locator_ask(locator_of(base), place);
}

static hop_way by_backbone(const hop_node *node, bool was_told_to)
{
    hop_course course = {.bound = was_told_to || is_on_the_map(node) ? HOP_BOUND_BY_BACKBONE
                                                                     : HOP_BOUND_NOWHERE};
    return (hop_way){.outcome = HOP_WAY_HOP_BY_HOP, .directions = hop_course_encode(&course)};
}

static hop_way follow(hop_router *base, const hop_errand *errand, hop_course course)
{
    hop_node_id via = hop_steer(fallback(base), errand, &course, HOP_TRAIL_MAX);
    hop_way way = {via == HOP_NOBODY ? HOP_WAY_DEAD_END : HOP_WAY_FOUND, via, 1,
                   .directions = hop_course_encode(&course)};
    if (via != HOP_NOBODY && via != errand->to)
        way.hops =
            hop_neighbour_hears(hop_neighbours_find(&base->node->neighbours, via), errand->to)
                ? 2
                : hop_steering_hops(base->node, course.target);
    return way;
}

static bool is_near(hop_router *base, hop_node_id to)
{
    hop_next_hops next = hop_backbone_router.next_hops(fallback(base), to);
    return next.count && next.hops[0].hops == 1;
}

/* The course that a packet is to take from here. The table learns from the one that it came by. */
static hop_course plan(hop_router *base, const hop_errand *errand, hop_course given)
{
    const hop_node *node = base->node;
    hop_place *place = place_of(base, errand->to);
    hop_time came = node->now - errand->waited;
    if (given.bound == HOP_BOUND_FOR_NODE)
        hop_place_note(place, given.target, came - hop_from_seconds(given.age));
    if (given.bound != HOP_BOUND_NOWHERE && hop_node_within(node, came, HOP_FRAMES_PLACE_DOUBT)) {
        if (given.bound == HOP_BOUND_BY_BACKBONE)
            place->diverted = node->now;
        hop_place_correct(place, node, &given);
        return is_stuck(place, node) ? (hop_course){.bound = HOP_BOUND_BY_BACKBONE} : given;
    }
    if (!is_near(base, errand->to))
        keep_fresh(base, place, HOP_FRAMES_PLACE_FRESH);
    return can_steer(place, node) ? hop_place_course(place, node) : (hop_course){0};
}

/* Those that the backbone knows of anyway, which repairs and diverted packets use. */
static hop_next_hops next_hops(hop_router *base, hop_node_id to)
{
    return hop_backbone_router.next_hops(fallback(base), to);
}

static hop_way fall_back(hop_router *base, hop_node_id to)
{
    place_of(base, to)->stuck = base->node->now;
    base->node->counters[HOP_COUNTER_POSITION_FALLBACKS]++;
    return by_backbone(base->node, true);
}

static hop_way by_head(hop_router *base, const hop_errand *errand, hop_course course)
{
    hop_node_id via = hop_straggler_steer(base, errand, &course);
    hop_way way = {HOP_WAY_DEAD_END, via, 1, .directions = hop_course_encode(&course)};
    if (via != HOP_NOBODY)
        way.outcome = HOP_WAY_FOUND;
    else if (course.bound == HOP_BOUND_FOR_NODE)
        way = follow(base, errand, course);
    return way.outcome == HOP_WAY_FOUND ? way : fall_back(base, errand->to);
}

static hop_way direct(hop_router *base, const hop_errand *errand, const hop_directions *given)
{
    hop_node *node = base->node;
    hop_course course;
    if (!hop_course_decode(given, &course))
        node->counters[HOP_COUNTER_BAD_MESSAGES]++;
    if (course.bound == HOP_BOUND_FOR_PLACE || errand->to == HOP_NOBODY)
        return follow(base, errand, course);
    if (course.bound == HOP_BOUND_FOR_HEAD)
        return by_head(base, errand, course);
    course = plan(base, errand, course);
    if (course.bound != HOP_BOUND_FOR_NODE)
        return by_backbone(node, course.bound == HOP_BOUND_BY_BACKBONE);
    if (!errand->demand && !next_hops(base, errand->to).count &&
        hop_straggler_is_stranded(base, &course))
        return by_head(base, errand, hop_course_for(HOP_BOUND_FOR_HEAD, course.target, course.age));
    hop_way way = follow(base, errand, course);
    return way.outcome == HOP_WAY_FOUND || errand->demand ? way : fall_back(base, errand->to);
}

static void await_answer(hop_router *base, hop_place *place)
{
    hop_node *node = base->node;
    place->next_try = hop_node_wake(
        node, place->asked + hop_node_for_crowd(node, HOP_FRAMES_PLACE_ANSWER) * node->frame);
}

/* Whether positions may yet give a way. A circuit's first failure may be an old position's. */
static bool is_worth_locating(hop_router *base, hop_place *place, hop_seek how)
{
    const hop_node *node = base->node;
    if (how == HOP_SEEK_AFRESH) {
        if (hop_node_within(node, place->troubled, HOP_FRAMES_PLACE_DOUBT))
            place->stuck = node->now;
        place->troubled = node->now;
    }
    return !is_diverted(place, node) && place->tries <= QUERY_TRIES;
}

static void seek(hop_router *base, hop_node_id to, hop_seek how)
{
    hop_place *place = place_of(base, to);
    if (!is_worth_locating(base, place, how)) {
        hop_backbone_router.seek(fallback(base), to, how);
        pass_news(base);
        return;
    }
    keep_fresh(base, place, HOP_FRAMES_PLACE_ANSWER);
    if (!can_steer(place, base->node) && place->next_try == HOP_NEVER)
        await_answer(base, place);
}

static void pursue(hop_router *base, hop_place *place)
{
    hop_node *node = base->node;
    place->next_try = HOP_NEVER;
    if (can_steer(place, node)) {
        hop_router_announce(base, (hop_route_news){place->node, true});
    } else if (place->tries < QUERY_TRIES && hop_locator_ask(locator_of(base), place)) {
        await_answer(base, place);
    } else {
        place->diverted = node->now;
        node->counters[HOP_COUNTER_POSITION_FALLBACKS]++;
        hop_backbone_router.seek(fallback(base), place->node, HOP_SEEK_ANY);
        if (next_hops(base, place->node).count)
            hop_router_announce(base, (hop_route_news){place->node, true});
    }
}

static void tick(hop_router *base)
{
    hop_places *places = &locator_of(base)->places;
    hop_backbone_router.tick(fallback(base));
    hop_locator_tick(locator_of(base));
    for (hop_place *place = places->entries; place < places->entries + places->count; place++)
        if (hop_node_due(base->node, place->next_try))
            pursue(base, place);
    pass_news(base);
}

static void shun(hop_router *base, hop_node_id to, hop_node_id via)
{
    hop_backbone_router.shun(fallback(base), to, via);
}

static bool on_message(hop_router *base, const hop_arrival *arrival, const hop_flooded *copy)
{
    hop_position_message message;
    if (!copy && hop_position_message_decode(arrival->layers.base, &message)) {
        hop_locator_handle(locator_of(base), &message, HOP_NOBODY);
        return true;
    }
    bool sound = hop_backbone_router.on_message(fallback(base), arrival, copy);
    pass_news(base);
    return sound;
}

static void on_failure(hop_router *base, const hop_failure *failure)
{
    hop_position_message message;
    if (hop_failure_is_of_link(failure) &&
        hop_position_message_decode(failure->send.layers.base, &message))
        hop_locator_handle(locator_of(base), &message, failure->send.to);
}

static void on_link(hop_router *base, hop_node_id neighbour, bool usable)
{
    hop_backbone_router.on_link(fallback(base), neighbour, usable);
    pass_news(base);
}

static bool is_listed(const hop_route *list, size_t count, hop_node_id to)
{
    for (size_t i = 0; i < count; i++)
        if (list[i].to == to)
            return true;
    return false;
}

/* The backbone's, whose lengths are known, and then the next step toward each other position. */
static size_t routes(const hop_router *base, hop_route *list, size_t capacity)
{
    const hop_locator *locator = &((const predictive_router *)base)->locator;
    const hop_node *node = base->node;
    size_t count = hop_backbone_router.routes(locator->backbone, list, capacity);
    for (size_t i = 0; i < locator->places.count && count < capacity; i++) {
        const hop_place *place = &locator->places.entries[i];
        if (place->node == node->id || !can_steer(place, node) ||
            is_listed(list, count, place->node))
            continue;
        /* Naming no node marks no route as used, and a search of no nodes enters no void. */
        hop_course course = hop_place_course(place, node);
        hop_node_id via = hop_steer(locator->backbone, &(hop_errand){.to = HOP_NOBODY}, &course, 0);
        if (via != HOP_NOBODY)
            list[count++] = (hop_route){place->node, via, hop_steering_hops(node, place->at)};
    }
    return count;
}

void hop_predictive_router_tell(hop_router *router, hop_node_id id, hop_position at, hop_time seen)
{
    hop_place_note(place_of(router, id), at, seen);
}

static hop_router *create(hop_node *node)
{
    (void)node;
    predictive_router *router = calloc(1, sizeof *router);
    return router ? &router->base : NULL;
}

static bool start(hop_router *base)
{
    hop_router parts = *base;
    parts.type = &hop_backbone_router;
    locator_of(base)->router = base;
    locator_of(base)->backbone = hop_router_create(&parts);
    return fallback(base) != NULL;
}

static void destroy(hop_router *base)
{
    if (fallback(base))
        hop_backbone_router.destroy(fallback(base));
    free(base);
}

const hop_router_type hop_predictive_router = {
    .name = "predictive",
    .clusterer = &hop_predictive_clusterer,
    .uses_positions = true,
    .reports_calls = true,
    .create = create,
    .start = start,
    .destroy = destroy,
    .next_hops = next_hops,
    .direct = direct,
    .seek = seek,
    .shun = shun,
    .on_message = on_message,
    .on_failure = on_failure,
    .on_link = on_link,
    .tick = tick,
    .routes = routes,
};
