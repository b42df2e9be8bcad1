#include "net/route/aodv/discovery.h"

#include "core/numeric.h"

#define SHOW_FURTHER 6 /* hops, than the request for every way came */

void hop_aodv_ask(hop_aodv *router, hop_aodv_purpose purpose, hop_aodv_target target, uint8_t hops)
{
    hop_node *node = router->base.node;
    hop_aodv_request request = {purpose, (uint8_t)(hops - 1), target, node->id,
                                hop_aodv_offer_self(&router->base, ++router->sequence)};
    hop_aodv_send(node, HOP_EVERYONE,
                  &(hop_aodv_message){HOP_MESSAGE_AODV_REQUEST, .request = request});
}

static hop_aodv_record *find_record(hop_aodv *router, hop_node_id origin, uint16_t sequence)
{
    for (size_t i = 0; i < router->record_count; i++) {
        hop_aodv_record *record = &router->records[i];
        if (record->best.origin == origin && record->best.back.sequence == sequence)
            return record;
    }
    return NULL;
}

/* NULL in a full table: to forget a request that is still about would be to pass it on again. */
static hop_aodv_record *add_record(hop_aodv *router)
{
    hop_node *node = router->base.node;
    if (router->record_count == HOP_AODV_RECORDS_MAX) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        return NULL;
    }
    hop_aodv_record *record = &router->records[router->record_count++];
    *record = (hop_aodv_record){.heard = node->now, .due = HOP_NEVER};
    hop_node_wake(node, hop_node_after(node, HOP_FRAMES_AODV_RECORD));
    return record;
}

static void announce(hop_aodv *router, const hop_aodv_route *route)
{
    if (hop_node_within(router->base.node, route->used, HOP_FRAMES_AODV_OFFER))
        hop_router_announce(&router->base, (hop_route_news){route->destination, true});
}

/* The entry for that destination, whether or not the way was taken. NULL when out of memory. */
static hop_aodv_route *learn(hop_aodv *router, hop_node_id destination, hop_node_id via,
                             const hop_aodv_offer *way)
{
    hop_node *node = router->base.node;
    hop_aodv_route *route = hop_aodv_table_touch(&router->table, node, destination);
    if (route && hop_aodv_route_consider(route, node, via, way)) {
        route->search.next_try = HOP_NEVER;
        route->search.gave_up = HOP_LONG_AGO;
        announce(router, route);
    }
    return route;
}

static bool is_new_enough(uint16_t sequence, hop_aodv_target target)
{
    return !target.numbered || hop_serial_after(sequence, target.sequence) >= 0;
}

/* The reply carries the bottleneck of the whole route, on both sides of this node. */
static void send_reply(hop_aodv *router, const hop_aodv_record *record, hop_aodv_offer onward)
{
    const hop_aodv_request *request = &record->best;
    hop_aodv_offer_narrow(&onward, request->back.bottleneck);
    hop_aodv_reply reply = {request->origin, request->back.sequence, request->target.id, onward};
    hop_aodv_send(router->base.node, record->from,
                  &(hop_aodv_message){HOP_MESSAGE_AODV_REPLY, .reply = reply});
}

static void offer_route(hop_aodv *router, const hop_aodv_record *record, hop_aodv_route *route)
{
    route->relied_on = route->told = true;
    send_reply(router, record, hop_aodv_route_offer(route, &router->base));
}

static void answer_as_destination(hop_aodv *router, const hop_aodv_record *record)
{
    const hop_aodv_request *request = &record->best;
    if (!is_new_enough(router->sequence, request->target))
        router->sequence = request->target.sequence;
    if (request->purpose == HOP_AODV_FIND)
        send_reply(router, record, hop_aodv_offer_self(&router->base, router->sequence));
    else if (request->purpose == HOP_AODV_FIND_ALL && !record->answered)
        hop_aodv_ask(router, HOP_AODV_SHOW_ALL, (hop_aodv_target){.id = request->origin},
                     (uint8_t)HOP_MIN(request->back.hops + SHOW_FURTHER, HOP_AODV_HOPS_MAX));
}

/* A route that is about to go is not worth offering, nor one that leads back to the asker. */
static bool can_answer(const hop_router *router, const hop_aodv_record *record,
                       const hop_aodv_route *route)
{
    const hop_aodv_request *request = &record->best;
    if (request->purpose != HOP_AODV_FIND || !route || route->via == HOP_NOBODY ||
        route->via == record->from || route->via == request->origin)
        return false;
    hop_aodv_offer offer = hop_aodv_route_offer(route, router);
    return is_new_enough(offer.sequence, request->target) && offer.grade > 0 &&
           offer.frames > 2 * HOP_FRAMES_AODV_HOP * (request->back.hops + 1);
}

static void pass_on(hop_aodv *router, hop_aodv_request request, const hop_aodv_route *route)
{
    if (request.hops_left-- == 0)
        return;
    /* The reply must be new enough for this node too, and better than a route passed over. */
    if (route && route->numbered && is_new_enough(route->way.sequence, request.target))
        request.target = hop_aodv_route_successor(route);
    hop_aodv_route *back = hop_aodv_table_find(&router->table, request.origin);
    if (back)
        back->told = true;
    hop_aodv_send(router->base.node, HOP_EVERYONE,
                  &(hop_aodv_message){HOP_MESSAGE_AODV_REQUEST, .request = request});
}

static void act_on(hop_aodv *router, hop_aodv_record *record)
{
    hop_node *node = router->base.node;
    hop_aodv_route *route = hop_aodv_table_find(&router->table, record->best.target.id);
    record->due = HOP_NEVER;
    if (record->best.target.id == node->id) {
        answer_as_destination(router, record);
        record->answered = true;
    } else if (can_answer(&router->base, record, route)) {
        offer_route(router, record, route);
        record->answered = true;
    } else {
        pass_on(router, record->best, route);
    }
}

/*
 * A second reply waits for the best of the later copies. A relay holds back a short-lived copy,
 * since a better one that came meanwhile would have to be passed on as well.
 */
static void plan(hop_aodv *router, hop_aodv_record *record)
{
    hop_node *node = router->base.node;
    int frames = 0;
    if (record->answered)
        frames = HOP_FRAMES_AODV_SECOND_REPLY;
    else if (hop_aodv_predicts(&router->base) && record->best.purpose == HOP_AODV_FIND &&
             record->best.target.id != node->id)
        frames = HOP_FRAMES_AODV_HOLD_BACK * hop_aodv_offer_shortfall(&record->best.back);
    record->due = hop_earlier(record->due, record->heard + frames * node->frame);
    if (hop_node_due(node, record->due))
        act_on(router, record);
}

static void learn_way_back(hop_aodv *router, const hop_aodv_request *request, hop_aodv_spare sender)
{
    hop_aodv_route *route = learn(router, request->origin, sender.via, &request->back);
    if (route && request->purpose == HOP_AODV_SHOW_ALL) {
        hop_aodv_route_add_spare(route, router->base.node, sender);
        if (route->via != sender.via && route->via != HOP_NOBODY)
            announce(router, route);
    }
}

void hop_aodv_on_request(hop_aodv *router, const hop_neighbour *from, hop_aodv_request request)
{
    hop_node *node = router->base.node;
    hop_aodv_spare sender = {from->link.neighbour, request.back};
    if (request.origin == node->id || !hop_aodv_offer_extend(&request.back, &router->base, from))
        return;
    hop_aodv_record *record = find_record(router, request.origin, request.back.sequence);
    bool shows_all = request.purpose == HOP_AODV_SHOW_ALL;
    if (record && !shows_all && !hop_aodv_predicts(&router->base))
        return;
    learn_way_back(router, &request, sender);
    if ((node->endpoint && request.target.id != node->id) ||
        (record && !hop_aodv_offer_beats(&request.back, &record->best.back)))
        return;

    /* A copy that is only shorter changes the way back, and is not worth another broadcast. */
    bool is_news =
        !record || record->answered || shows_all || request.back.grade > record->best.back.grade;
    if (!record && !(record = add_record(router)))
        return;
    record->best = request;
    record->from = sender.via;
    if (is_news)
        plan(router, record);
}

void hop_aodv_on_reply(hop_aodv *router, const hop_neighbour *from, hop_aodv_reply reply)
{
    const hop_node *node = router->base.node;
    if (reply.destination == node->id || !hop_aodv_offer_extend(&reply.onward, &router->base, from))
        return;
    hop_aodv_route *route = learn(router, reply.destination, from->link.neighbour, &reply.onward);
    const hop_aodv_record *record = find_record(router, reply.origin, reply.request);
    /* Even if it brought nothing new here, the origin still waits for a route. */
    if (route && route->via != HOP_NOBODY && record && record->best.target.id == reply.destination)
        offer_route(router, record, route);
}

void hop_aodv_discovery_tick(hop_aodv *router)
{
    hop_node *node = router->base.node;
    size_t kept = 0;
    for (size_t i = 0; i < router->record_count; i++) {
        hop_aodv_record *record = &router->records[i];
        if (hop_node_due(node, record->due))
            act_on(router, record);
        if (!hop_node_expired(node, record->heard, HOP_FRAMES_AODV_RECORD))
            router->records[kept++] = *record;
    }
    router->record_count = kept;
}
