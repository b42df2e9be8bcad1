/* Takes calls from applications, hands each letter and timer to its transit, and ends idle ones. */
#include "net/call/components/components.h"

#include <stdlib.h>
#include <utlist.h>

#include "net/call/components/alarm.h"
#include "net/call/components/arrival.h"
#include "net/call/components/leg.h"
#include "net/call/components/members.h"
#include "net/circuit/message.h"
#include "net/route/hierarchy/hierarchy_router.h"

static hop_call_service *create(hop_node *node)
{
    (void)node;
    hop_joint *joint = calloc(1, sizeof *joint);
    if (!joint)
        return NULL;
    joint->pool.service = &joint->service;
    return &joint->service;
}

static void destroy(hop_call_service *service)
{
    hop_joint *joint = (hop_joint *)service;
    hop_transit *transit, *next;
    DL_FOREACH_SAFE(joint->first, transit, next)
        hop_transit_remove(transit);
    hop_pool_clear(&joint->pool);
    hop_hold_clear(&joint->orphans);
    free(joint);
}

static bool is_in_use(const hop_call_service *service)
{
    return service->node->settings.circuits.components &&
           service->router->type == &hop_hierarchy_router;
}

/* Hands the call to the engine, with the packets that have waited. */
static void make_plain(hop_transit *transit)
{
    hop_circuits *engine = transit->joint->service.circuits;
    uint16_t port = transit->call.port;
    hop_transit_end(transit);
    hop_circuits_on_app(engine,
                        &(hop_app_request){HOP_APP_OPEN, port, .to = transit->setup.destination,
                                           .demand = transit->setup.demand});
    for (const hop_held *packet = transit->packets.first; packet; packet = packet->next)
        hop_circuits_on_app(engine, &(hop_app_request){HOP_APP_SEND, port, packet->id.sequence,
                                                       .layers = packet->layers});
    if (transit->closing)
        hop_circuits_on_app(engine, &(hop_app_request){HOP_APP_CLOSE, .port = port});
    hop_transit_remove(transit);
}

/*
 * What it leaves, the engine carries or refuses. An endpoint has no map to find a joint by, and a
 * connection tree grows only round a plain circuit, which alone can be narrowed.
 */
static bool open_call(hop_joint *joint, hop_stream call, const hop_app_request *request)
{
    hop_node *node = joint->service.node;
    if (node->endpoint || !call.port || hop_stream_is_carrier(call) || request->to > HOP_NODE_MAX ||
        request->to == node->id || request->demand.roaming != HOP_ROAMING_EXTEND ||
        request->demand.min_rate > 0 || !hop_demand_is_valid(request->demand) ||
        request->demand.base_bytes > HOP_PAYLOAD_MAX - HOP_CARRIER_NAME_BYTES)
        return false;
    hop_joint_setup setup = {.destination = request->to,
                             .demand = request->demand,
                             .path = {1, {node->id}},
                             .mending = {.fault = HOP_NOBODY, .lost = HOP_NOBODY}};
    hop_circuits_on_app(joint->service.circuits,
                        &(hop_app_request){HOP_APP_CLOSE, .port = call.port});
    return hop_transit_add(joint, call, (uint16_t)hop_random_bits(&node->random), &setup) != NULL;
}

static void send_packet(hop_transit *transit, hop_packet_id id, hop_layers layers)
{
    hop_demand demand = transit->setup.demand;
    if (transit->closing)
        hop_node_drop(transit->node, id, HOP_NOBODY, HOP_DROP_NO_CIRCUIT);
    else if (layers.base.size > demand.base_bytes || layers.extra.size > demand.extra_bytes)
        hop_node_drop(transit->node, id, HOP_NOBODY, HOP_DROP_TOO_BIG);
    else
        hop_transit_take(transit, id, layers);
}

static bool on_app(hop_call_service *service, const hop_app_request *request)
{
    hop_joint *joint = (hop_joint *)service;
    hop_stream call = {service->node->id, request->port};
    if (!is_in_use(service))
        return false;
    hop_transit *transit = hop_transit_find(joint, call);
    if (request->kind == HOP_APP_OPEN) {
        if (transit) {
            hop_transit_end(transit);
            hop_transit_remove(transit);
        }
        return open_call(joint, call, request);
    }
    if (transit && request->kind == HOP_APP_SEND) {
        send_packet(transit, (hop_packet_id){call, request->sequence}, request->layers);
        return true;
    }
    if (transit && request->kind == HOP_APP_CLOSE) {
        transit->closing = true;
        hop_node_wake(service->node, service->node->now);
        return true;
    }
    return false;
}

static void on_packet(hop_call_service *service, const hop_carrier *carrier, hop_packet_id id,
                      hop_layers layers)
{
    if (carrier->to == service->node->id && is_in_use(service) && id.stream.port &&
        !hop_stream_is_carrier(id.stream) && id.stream.source != service->node->id)
        hop_joint_on_packet((hop_joint *)service, carrier->id.source, id, layers);
}

static bool on_letter(hop_call_service *service, hop_node_id from, hop_bytes bytes)
{
    hop_joint *joint = (hop_joint *)service;
    hop_joint_letter letter;
    if (!is_in_use(service) || !hop_joint_letter_decode(bytes, &letter))
        return false;
    if (letter.kind == HOP_JOINT_NOTE) {
        hop_members_on_note(joint, from, &letter.note);
        return true;
    }
    if (letter.kind == HOP_JOINT_ALARM) {
        hop_pool_on_alarm(&joint->pool, from, letter.alarm);
        return true;
    }
    hop_transit *transit = hop_transit_find(joint, letter.call);
    bool is_ours = transit && hop_transit_is_live(transit);
    if (letter.kind == HOP_JOINT_SETUP)
        hop_joint_on_setup(joint, from, &letter);
    else if (letter.kind == HOP_JOINT_END && is_ours && from == transit->previous &&
             letter.token == transit->token)
        hop_transit_end(transit);
    else if (letter.kind == HOP_JOINT_ANSWER && is_ours && from == transit->leg.next &&
             (letter.token == transit->token || letter.answer.verdict == HOP_VERDICT_UNKNOWN))
        hop_leg_on_answer(transit, &letter.answer);
    return true;
}

/* A source's transit lasts until it is closed, and its last packets have had time to arrive. */
static bool has_finished(hop_transit *transit)
{
    hop_node *node = transit->node;
    if (hop_transit_is_source(transit))
        return transit->closing && !hop_transit_has_backlog(transit) &&
               (!transit->packets.first ||
                hop_node_expired(node, transit->packets.first->prev->since, HOP_FRAMES_HISTORY));
    if (!hop_transit_is_live(transit) && !hop_transit_is_destination(transit))
        return hop_node_expired(node, transit->active, HOP_FRAMES_LINGER);
    hop_time four_packets = hop_from_seconds(fmin(4 / transit->setup.demand.rate, 3600));
    return hop_node_due(node, transit->active +
                                  hop_later(HOP_FRAMES_CIRCUIT_IDLE * node->frame, four_packets));
}

static void tick(hop_call_service *service)
{
    hop_joint *joint = (hop_joint *)service;
    hop_transit *transit, *next;
    if (!is_in_use(service))
        return;
    hop_alarm_tick(joint);
    DL_FOREACH_SAFE(joint->first, transit, next) {
        if (has_finished(transit)) {
            if (hop_transit_is_source(transit))
                hop_transit_end(transit);
            hop_hold_drop_all(&transit->packets, service->node, HOP_DROP_NO_CIRCUIT);
            hop_transit_remove(transit);
        } else if (hop_transit_is_destination(transit)) {
            hop_reorder_tick(&transit->reorder, service->node);
        } else if (hop_transit_is_live(transit) && !hop_leg_steer(transit)) {
            make_plain(transit);
        }
    }
    /* Between the two passes, so that calls that choose together get one carrier. */
    if (hop_pool_tick(&joint->pool))
        hop_node_wake(service->node, service->node->now);
    for (transit = joint->first; transit; transit = transit->next) {
        if (hop_transit_is_live(transit))
            hop_leg_tell(transit);
        hop_transit_forward(transit);
    }
    hop_members_tick(joint);
    hop_joint_drop_old_orphans(joint);
}

const hop_call_service_type hop_components_service = {
    .kind = HOP_CALL_COMPONENTS,
    .create = create,
    .destroy = destroy,
    .on_app = on_app,
    .on_packet = on_packet,
    .on_letter = on_letter,
    .tick = tick,
};
