#include "net/route/predictive/locator.h"

#include "core/numeric.h"
#include "net/route/predictive/steering.h"

#define HOP_LIMIT 128
/* Nodes that a search round a void may visit, when the target may well be an empty place. */
#define SHORT_SEARCH 4
#define NO_NEWS_SECONDS 3600 /* the age that a query starts with, which any news improves on */

static hop_node *node_of(const hop_locator *locator)
{
    return locator->router->node;
}

static void transmit(hop_node *node, hop_node_id to, const hop_position_message *message)
{
    static const hop_counter counters[] = {
        HOP_COUNTER_POSITION_UPDATES, HOP_COUNTER_POSITION_UPDATES, HOP_COUNTER_POSITION_QUERIES,
        HOP_COUNTER_POSITION_ANSWERS};
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_position_message_encode(&writer, message);
    hop_node_send_control(node, to, &writer);
    node->counters[counters[message->type - HOP_MESSAGE_POSITION_UPDATE]]++;
}

/* False when there is no way on. */
static bool pass_on(hop_locator *locator, hop_position_message *message, hop_node_id failed,
                    size_t reach)
{
    hop_node *node = node_of(locator);
    hop_errand errand = {.to = message->to, .tried = &(hop_path){failed != HOP_NOBODY, {failed}}};
    hop_place_correct(hop_places_find(&locator->places, message->to), node, &message->course);
    hop_node_id next = hop_steer(locator->backbone, &errand, &message->course, reach);
    if (next != HOP_NOBODY)
        transmit(node, next, message);
    return next != HOP_NOBODY;
}

/* A node with no neighbour nearer to the point is a server, though there may be a better one. */
static void carry_update(hop_locator *locator, hop_position_message *update, hop_node_id failed)
{
    bool was_searching = update->course.trail.count > 0;
    bool passed = pass_on(locator, update, failed, SHORT_SEARCH);
    if (was_searching || (passed && !update->course.trail.count))
        return;
    update->type = HOP_MESSAGE_POSITION_COPY;
    transmit(node_of(locator), HOP_EVERYONE, update);
}

static hop_position server_point(const hop_locator *locator, const hop_position_message *query)
{
    return hop_server_point(node_of(locator)->settings.grid, query->level, query->at, query->to);
}

/* The course keeps its age, so that news which has led nowhere is not followed again. */
static void carry_query(hop_locator *locator, hop_position_message *query, hop_node_id failed)
{
    for (;;) {
        bool last = query->level == HOP_SQUARE_LEVELS - 1;
        if (pass_on(locator, query, failed, last ? HOP_TRAIL_MAX : SHORT_SEARCH))
            return;
        bool tried_server = hop_distance(query->course.target, server_point(locator, query)) < 1;
        if (tried_server && last)
            return;
        query->level += tried_server;
        query->course =
            hop_course_for(HOP_BOUND_FOR_NODE, server_point(locator, query), query->course.age);
    }
}

/* False when this node has no position. */
static bool begin(const hop_node *node, hop_position_message_type type, hop_node_id to,
                  hop_position_message *message)
{
    *message = (hop_position_message){type, node->id, .to = to, .hops_left = HOP_LIMIT};
    hop_position at;
    bool placed = hop_steering_origin(node, &at);
    /* Whole metres survive the air, so that every relay works out the same squares. */
    message->at = (hop_position){round(at.x), round(at.y)};
    return placed;
}

bool hop_locator_ask(hop_locator *locator, hop_place *place)
{
    hop_node *node = node_of(locator);
    hop_position_message query;
    if (!begin(node, HOP_MESSAGE_POSITION_QUERY, place->node, &query))
        return false;
    /* After a silence it goes to the last level, where it may search as far as it needs to. */
    query.level = place->tries++ ? HOP_SQUARE_LEVELS - 1 : 0;
    query.course =
        hop_course_for(HOP_BOUND_FOR_NODE, server_point(locator, &query), NO_NEWS_SECONDS);
    place->asked = node->now;
    carry_query(locator, &query, HOP_NOBODY);
    return true;
}

static void answer(hop_locator *locator, const hop_position_message *query)
{
    hop_position_message reply;
    if (!begin(node_of(locator), HOP_MESSAGE_POSITION_ANSWER, query->origin, &reply))
        return;
    reply.course = hop_course_for(HOP_BOUND_FOR_NODE, query->at, 0);
    pass_on(locator, &reply, HOP_NOBODY, HOP_TRAIL_MAX);
}

static void on_answer(hop_locator *locator, hop_node_id from)
{
    hop_place *place = hop_places_use(&locator->places, node_of(locator), from);
    place->tries = 0;
    place->next_try = HOP_NEVER;
    place->diverted = HOP_LONG_AGO;
    hop_router_announce(locator->router, (hop_route_news){from, true});
}

static void carry(hop_locator *locator, hop_position_message *message, hop_node_id failed)
{
    if (message->type == HOP_MESSAGE_POSITION_UPDATE)
        carry_update(locator, message, failed);
    else if (message->type == HOP_MESSAGE_POSITION_QUERY)
        carry_query(locator, message, failed);
    else
        pass_on(locator, message, failed, HOP_TRAIL_MAX);
}

void hop_locator_handle(hop_locator *locator, hop_position_message *message, hop_node_id failed)
{
    hop_node *node = node_of(locator);
    if (message->origin != node->id && failed == HOP_NOBODY)
        hop_place_note(hop_places_use(&locator->places, node, message->origin), message->at,
                       node->now);
    if (message->type == HOP_MESSAGE_POSITION_COPY)
        return;
    if (message->to == node->id && message->type == HOP_MESSAGE_POSITION_QUERY)
        answer(locator, message);
    else if (message->to == node->id)
        on_answer(locator, message->origin);
    else if ((!node->endpoint || message->origin == node->id) && message->hops_left-- > 0)
        carry(locator, message, failed);
}

/* Far servers hear less often. A node at rest repeats itself more and more seldom. */
static void review(hop_locator *locator, int level, hop_position_message update)
{
    hop_node *node = node_of(locator);
    hop_registration *last = &locator->registrations[level];
    double grid = node->settings.grid;
    hop_position point = hop_server_point(grid, level, update.at, node->id);
    double moved = hop_distance(last->at, update.at);
    bool crossed = hop_distance(point, last->server_point) > 0 && moved > grid / 4;
    if (last->interval && !crossed && moved < grid * (level + 1) && node->now < last->renew_at)
        return;
    int interval = HOP_CLAMP(2 * last->interval, HOP_FRAMES_PLACE_AGAIN, HOP_FRAMES_PLACE_RENEWAL);
    *last = (hop_registration){update.at, point,
                               node->now + hop_random_jitter(&node->random, interval * node->frame),
                               interval};
    update.course = hop_course_for(HOP_BOUND_FOR_PLACE, point, 0);
    carry_update(locator, &update, HOP_NOBODY);
}

static bool has_company(const hop_node *node)
{
    for (size_t i = 0; i < node->neighbours.count; i++)
        if (hop_neighbour_is_switch(node->neighbours.entries[i]))
            return true;
    return false;
}

/* One level at a time, so that updates do not come in a burst. */
void hop_locator_tick(hop_locator *locator)
{
    hop_node *node = node_of(locator);
    if (!hop_node_due(node, locator->review_at))
        return;
    hop_time pause = hop_node_for_crowd(node, HOP_FRAMES_PLACE_REVIEW) * node->frame;
    locator->review_at = hop_node_wake(node, node->now + hop_random_jitter(&node->random, pause));
    hop_places_age(&locator->places, node);
    hop_position_message update;
    if (has_company(node) && begin(node, HOP_MESSAGE_POSITION_UPDATE, HOP_NOBODY, &update))
        review(locator, HOP_SQUARE_LEVELS - 1 - (int)(locator->reviews++ % HOP_SQUARE_LEVELS),
               update);
}
