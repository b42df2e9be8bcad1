/* Hands each message and timer to the part of the engine that it is for, and ends idle circuits. */
#include "net/circuit/engine.h"

#include <stdlib.h>
#include <utlist.h>

#include "net/circuit/admission.h"
#include "net/circuit/bandwidth.h"
#include "net/circuit/diffusion.h"
#include "net/circuit/forward.h"
#include "net/circuit/handoff.h"
#include "net/circuit/lifetime.h"
#include "net/circuit/priority.h"
#include "net/circuit/search.h"

hop_circuits *hop_circuits_create(hop_node *node, hop_router *router)
{
    hop_circuits *engine = calloc(1, sizeof *engine);
    if (engine) {
        engine->node = node;
        engine->router = router;
    }
    return engine;
}

void hop_circuits_destroy(hop_circuits *engine)
{
    if (!engine)
        return;
    hop_circuit *circuit, *next;
    DL_FOREACH_SAFE(engine->first, circuit, next)
        hop_circuit_remove(circuit);
    hop_hold_clear(&engine->orphans);
    hop_diffusion_clear(engine);
    free(engine);
}

static void take_packet(hop_circuit *circuit, hop_node_id from, uint16_t sequence,
                        hop_layers layers)
{
    if (!hop_forward_admit(circuit, sequence))
        return;
    hop_packet_id name = hop_packet_name((hop_packet_id){circuit->id, sequence}, layers);
    if (name.stream.port) {
        circuit->latest = name;
        hop_riders_on_packet(&circuit->riders, circuit->node, name);
    }
    if (from != HOP_NOBODY)
        hop_handoff_on_packet(circuit, from);
    hop_handoff_review(circuit);
    if (hop_circuit_is_trunk(circuit))
        hop_trunk_pass(circuit, sequence, layers);
    else
        hop_forward_packet(circuit, sequence, layers);
}

static void on_app_packet(hop_circuits *engine, hop_circuit *circuit,
                          const hop_app_request *request)
{
    hop_node *node = engine->node;
    hop_packet_id id = hop_packet_name(
        (hop_packet_id){{node->id, request->port}, request->sequence}, request->layers);
    if (!circuit || !hop_circuit_is_live(circuit) || circuit->closing) {
        bool refused = circuit && circuit->state == HOP_CIRCUIT_REFUSED;
        hop_node_drop(node, id, HOP_NOBODY, refused ? HOP_DROP_REFUSED : HOP_DROP_NO_CIRCUIT);
    } else if (request->layers.base.size > circuit->demand.base_bytes ||
               request->layers.extra.size > circuit->demand.extra_bytes) {
        hop_node_drop(node, id, HOP_NOBODY, HOP_DROP_TOO_BIG);
    } else {
        take_packet(circuit, HOP_NOBODY, request->sequence, request->layers);
    }
}

void hop_circuits_on_app(hop_circuits *engine, const hop_app_request *request)
{
    hop_circuit *circuit = hop_circuit_find(engine, (hop_stream){engine->node->id, request->port});
    if (request->kind == HOP_APP_OPEN) {
        hop_admission_open(engine, request);
    } else if (request->kind == HOP_APP_SEND) {
        on_app_packet(engine, circuit, request);
    } else if (circuit) {
        circuit->closing = true;
        hop_node_wake(engine->node, engine->node->now);
    }
}

/* Whether the entry can do anything with a packet. */
static bool carries(const hop_circuit *circuit)
{
    if (!circuit || hop_circuit_is_live(circuit) || hop_circuit_is_destination(circuit))
        return circuit != NULL;
    return hop_forward_outlet(circuit) != HOP_NOBODY &&
           hop_node_within(circuit->node, circuit->active, HOP_FRAMES_LINGER);
}

static void disown(hop_node *node, hop_stream circuit, hop_node_id sender)
{
    hop_circuit_tell(
        node, sender,
        &(hop_circuit_message){.type = HOP_MESSAGE_CIRCUIT_UNKNOWN, .circuit = circuit});
}

static void on_data(hop_circuits *engine, hop_circuit *circuit, hop_node_id from,
                    const hop_circuit_message *message)
{
    hop_node *node = engine->node;
    hop_packet_id id = {message->circuit, message->data.sequence};
    hop_node_heard(node, hop_packet_name(id, message->data.payload), from);
    if (carries(circuit)) {
        if (!hop_circuit_is_live(circuit) && !hop_circuit_is_destination(circuit))
            disown(node, circuit->id, from); /* in case it is no straggler, and more will come */
        take_packet(circuit, from, id.sequence, message->data.payload);
        return;
    }
    hop_held *orphan = hop_hold_add(&engine->orphans, node, id, message->data.payload);
    if (orphan) {
        orphan->peer = from;
        hop_node_wake(node, hop_node_after(node, hop_node_for_crowd(node, HOP_FRAMES_ORPHAN)));
    }
}

static void adopt_orphans(hop_circuits *engine, hop_stream id)
{
    hop_circuit *circuit = hop_circuit_find(engine, id);
    hop_held *orphan, *next;
    DL_FOREACH_SAFE(engine->orphans.first, orphan, next) {
        if (carries(circuit) && hop_stream_equal(orphan->id.stream, id)) {
            take_packet(circuit, orphan->peer, orphan->id.sequence, orphan->layers);
            hop_hold_remove(&engine->orphans, orphan);
        }
    }
}

static void on_teardown(hop_circuit *circuit, hop_node_id from)
{
    hop_joining *joining = &circuit->joining;
    hop_joining_forget(joining, from);
    if (from != circuit->in)
        return;
    if (joining->count)
        circuit->in =
            joining->bypasses[joining->count - 1].from; /* only the old branch has ended */
    else
        hop_circuit_release(circuit, true);
}

/* A neighbour cannot take this circuit's packets. */
static void on_dead_end(hop_circuit *circuit, hop_node_id neighbour, hop_break how)
{
    if (neighbour == circuit->search.candidate)
        hop_search_on_silence(circuit);
    else if (neighbour == circuit->out)
        hop_handoff_on_break(circuit, how);
}

static void on_control(hop_circuit *circuit, hop_node_id from, const hop_circuit_message *message)
{
    switch (message->type) {
    case HOP_MESSAGE_CIRCUIT_ACCEPT:
        hop_search_on_accept(circuit, from, &message->accept);
        break;
    case HOP_MESSAGE_CIRCUIT_REFUSE:
        hop_search_on_refusal(circuit, from, message->refusal);
        break;
    case HOP_MESSAGE_CIRCUIT_CLIMB:
        hop_handoff_on_climb(circuit, from, &message->climb);
        break;
    case HOP_MESSAGE_CIRCUIT_ROUTE:
        hop_handoff_on_route(circuit, from, &message->route);
        break;
    case HOP_MESSAGE_CIRCUIT_TEARDOWN:
        on_teardown(circuit, from);
        break;
    case HOP_MESSAGE_CIRCUIT_REPORT:
        hop_bandwidth_on_report(circuit, from, message->report);
        break;
    case HOP_MESSAGE_CIRCUIT_LIFETIME:
        if (from == circuit->out)
            hop_lifetime_on_news(circuit, message->lifetime);
        break;
    case HOP_MESSAGE_CIRCUIT_PREEMPT:
        hop_priority_preempt(circuit);
        break;
    default: /* Data may have overtaken a request, so this says nothing of a search. */
        if (from != circuit->search.candidate)
            on_dead_end(circuit, from, HOP_BREAK_DISOWNED);
    }
}

static void on_request(hop_circuits *engine, hop_stream id, hop_node_id from,
                       const hop_circuit_request *request)
{
    hop_admission_on_request(engine, id, from, *request);
    adopt_orphans(engine, id);
}

static void on_brief(hop_circuits *engine, hop_node_id from, const hop_circuit_message *message)
{
    hop_circuit_request request;
    if (hop_brief_expand(engine, message->circuit, from, &message->data.brief, &request))
        on_request(engine, message->circuit, from, &request);
}

bool hop_circuits_on_packet(hop_circuits *engine, const hop_arrival *arrival)
{
    hop_circuit_message message;
    if (!hop_circuit_message_decode(arrival->layers, &message) ||
        message.type == HOP_MESSAGE_CIRCUIT_CAPACITY ||
        arrival->to_everyone != (message.type == HOP_MESSAGE_CIRCUIT_DIFFUSION))
        return false;
    if (message.type == HOP_MESSAGE_CIRCUIT_DATA && message.data.brief.present)
        on_brief(engine, arrival->from, &message);
    hop_circuit *circuit = hop_circuit_find(engine, message.circuit);
    if (message.type == HOP_MESSAGE_CIRCUIT_DATA)
        on_data(engine, circuit, arrival->from, &message);
    else if (message.type == HOP_MESSAGE_CIRCUIT_REQUEST)
        on_request(engine, message.circuit, arrival->from, &message.request);
    else if (message.type == HOP_MESSAGE_CIRCUIT_DIFFUSION)
        hop_diffusion_on_news(engine, message.circuit, arrival->from, &message.request);
    else if (circuit)
        on_control(circuit, arrival->from, &message);
    return true;
}

bool hop_circuits_on_flood(hop_circuits *engine, const hop_flooded *copy)
{
    return hop_capacity_on_flood(&engine->capacity, engine->node, engine->router->flood, copy);
}

void hop_circuits_on_failure(hop_circuits *engine, const hop_failure *failure)
{
    const hop_send *send = &failure->send;
    hop_circuit_message message;
    if (!hop_circuit_message_decode(send->layers, &message))
        return;
    hop_circuit *circuit = hop_circuit_find(engine, message.circuit);
    if (message.type == HOP_MESSAGE_CIRCUIT_DATA) {
        bool again = circuit && hop_circuit_is_live(circuit) && hop_failure_is_of_link(failure);
        if (!again || !hop_forward_recall_one(circuit, send->to, message.data.sequence))
            hop_node_drop(engine->node, send->id, send->to, failure->cause);
        if (again)
            on_dead_end(circuit, send->to, HOP_BREAK_SILENT);
    } else if (circuit && message.type == HOP_MESSAGE_CIRCUIT_REQUEST) {
        hop_search_on_unacknowledged(circuit, send->to, message.request.token);
    }
}

void hop_circuits_on_reservation(hop_circuits *engine, const hop_reservation *reservation)
{
    hop_circuit *circuit = hop_circuit_find(engine, reservation->circuit);
    if (circuit && reservation->to == circuit->search.candidate) {
        hop_search_on_reservation(circuit, reservation);
    } else if (circuit && reservation->to == circuit->out &&
               reservation->outcome != HOP_RESERVATION_FIRM) {
        circuit->reserved = false;
        hop_node_wake(engine->node, engine->node->now);
    }
}

void hop_circuits_on_route(hop_circuits *engine, hop_route_news news)
{
    for (hop_circuit *circuit = engine->first; circuit; circuit = circuit->next)
        if (circuit->destination == news.to)
            hop_search_on_route(circuit, news.reachable);
}

void hop_circuits_on_link(hop_circuits *engine, hop_node_id neighbour, bool came_up)
{
    bool usable = hop_neighbours_usable(&engine->node->neighbours, neighbour);
    for (hop_circuit *circuit = engine->first; circuit; circuit = circuit->next) {
        if (!usable && neighbour == circuit->search.candidate)
            hop_search_on_silence(circuit);
        if (neighbour == circuit->out)
            hop_handoff_review(circuit);
        if (came_up) {
            hop_diffusion_hasten(circuit);
            hop_search_forgive(circuit, neighbour);
            hop_search_take_up(circuit);
        }
    }
}

void hop_circuits_on_beacon(hop_circuits *engine)
{
    for (hop_circuit *circuit = engine->first; circuit; circuit = circuit->next)
        hop_search_take_up(circuit);
}

static bool has_gone_idle(hop_circuit *circuit)
{
    hop_node *node = circuit->node;
    hop_time four_packets =
        hop_from_seconds(fmin(4 / hop_demand_least_rate(circuit->demand), 3600));
    hop_time limit = hop_later(HOP_FRAMES_CIRCUIT_IDLE * node->frame, four_packets);
    return hop_node_due(node, circuit->active + limit);
}

/*
 * A source's entry lasts until it is closed and its last packets have had time to arrive. A
 * destination's lasts as long as a copy of a delivered packet could still come.
 */
static bool age(hop_circuit *circuit)
{
    hop_node *node = circuit->node;
    bool is_source = hop_circuit_is_source(circuit);
    if (hop_circuit_is_live(circuit)) {
        bool closed = circuit->closing && hop_forward_is_done(circuit);
        bool expired = !is_source && has_gone_idle(circuit);
        node->counters[HOP_COUNTER_CIRCUITS_EXPIRED] += expired;
        if (closed || expired)
            hop_circuit_release(circuit, closed);
        return false;
    }
    if (is_source)
        return circuit->closing;
    if (hop_circuit_is_destination(circuit))
        return has_gone_idle(circuit);
    return hop_node_expired(node, circuit->active, HOP_FRAMES_LINGER) && !circuit->packets.first;
}

static void turn_away_orphans(hop_circuits *engine)
{
    hop_node *node = engine->node;
    for (hop_held *orphan; (orphan = engine->orphans.first);) {
        if (!hop_node_expired(node, orphan->since, hop_node_for_crowd(node, HOP_FRAMES_ORPHAN)))
            return;
        disown(node, orphan->id.stream, orphan->peer);
        hop_hold_drop(&engine->orphans, node, orphan, HOP_DROP_NO_CIRCUIT);
    }
}

void hop_circuits_tick(hop_circuits *engine)
{
    hop_circuit *circuit, *next;
    DL_FOREACH_SAFE(engine->first, circuit, next) {
        hop_search_tick(circuit);
        hop_admission_tick(circuit);
        hop_handoff_review(circuit);
        if (circuit->active >= circuit->retire_by)
            hop_circuit_retire(circuit);
        hop_forward_tick(circuit);
        hop_diffusion_announce(circuit);
        hop_bandwidth_tick(circuit);
        hop_lifetime_tick(circuit);
        hop_reorder_tick(&circuit->reorder, engine->node);
        if (age(circuit))
            hop_circuit_remove(circuit);
    }
    turn_away_orphans(engine);
    hop_diffusion_tick(engine);
}

size_t hop_circuits_count(const hop_circuits *engine)
{
    size_t count = 0;
    for (const hop_circuit *circuit = engine->first; circuit; circuit = circuit->next)
        count += hop_circuit_is_live(circuit);
    return count;
}

bool hop_circuits_view(const hop_circuits *engine, size_t index, hop_circuit_view *view)
{
    for (const hop_circuit *circuit = engine->first; circuit; circuit = circuit->next) {
        if (!hop_circuit_is_live(circuit) || index-- > 0)
            continue;
        *view = (hop_circuit_view){.id = circuit->id,
                                   .destination = circuit->destination,
                                   .previous = circuit->in,
                                   .next = circuit->out,
                                   .is_open = circuit->state == HOP_CIRCUIT_OPEN,
                                   .rate = circuit->demand.rate,
                                   .ends = hop_lifetime_bottleneck(circuit),
                                   .path = &circuit->path};
        return true;
    }
    return false;
}
