#include "net/call/components/arrival.h"

#include <utlist.h>

#include "core/numeric.h"

static void reply(hop_joint *joint, hop_node_id to, const hop_joint_letter *letter,
                  hop_verdict verdict, hop_refusal reason)
{
    hop_joint_write(&joint->service, to,
                    &(hop_joint_letter){
                        HOP_JOINT_ANSWER, letter->call, letter->token,
                        .answer = {letter->setup.version, verdict, reason, .fault = HOP_NOBODY}});
}

static void take_packet(hop_transit *transit, hop_node_id from, hop_packet_id id, hop_layers layers)
{
    hop_mending *mended = &transit->rejoining;
    if (!hop_transit_take(transit, id, layers) || from != transit->previous ||
        mended->fault == HOP_NOBODY)
        return;
    hop_node_emit(transit->node, (hop_event){.kind = HOP_EVENT_REJOINED,
                                             .peer = mended->fault,
                                             .packet = id,
                                             .rung = mended->rung});
    mended->fault = HOP_NOBODY;
}

void hop_joint_on_packet(hop_joint *joint, hop_node_id from, hop_packet_id id, hop_layers layers)
{
    hop_node *node = joint->service.node;
    hop_transit *transit = hop_transit_find(joint, id.stream);
    bool lingers = transit && transit->state == HOP_TRANSIT_ENDED &&
                   hop_node_within(node, transit->since, HOP_FRAMES_BACKLOG);
    if (transit && (hop_transit_is_live(transit) || lingers)) {
        take_packet(transit, from, id, layers);
        return;
    }
    const hop_held *last = joint->orphans.first ? joint->orphans.first->prev : NULL;
    while (last && !hop_stream_equal(last->id.stream, id.stream))
        last = last == joint->orphans.first ? NULL : last->prev;
    if (!last || id.sequence % HOP_FRAMES_COMPONENT_REPEAT == 0)
        reply(joint, from, &(hop_joint_letter){.call = id.stream, .setup.version = 0},
              HOP_VERDICT_UNKNOWN, HOP_REFUSAL_NO_ROUTE);
    hop_held *orphan = hop_hold_add(&joint->orphans, node, id, layers);
    if (orphan)
        orphan->peer = from;
    hop_node_wake(node, hop_node_after(node, HOP_FRAMES_COMPONENT_HISTORY));
}

static void adopt_orphans(hop_transit *transit)
{
    hop_hold *orphans = &transit->joint->orphans;
    hop_held *orphan, *next;
    DL_FOREACH_SAFE(orphans->first, orphan, next) {
        if (hop_stream_equal(orphan->id.stream, transit->call)) {
            take_packet(transit, orphan->peer, orphan->id, orphan->layers);
            hop_hold_remove(orphans, orphan);
        }
    }
}

void hop_joint_drop_old_orphans(hop_joint *joint)
{
    hop_node *node = joint->service.node;
    hop_hold *orphans = &joint->orphans;
    while (orphans->first &&
           hop_node_expired(node, orphans->first->since, HOP_FRAMES_COMPONENT_HISTORY))
        hop_hold_drop(orphans, node, orphans->first, HOP_DROP_NO_CIRCUIT);
}

/* Adds the delay of the component that the call has come by. False when it may not come here. */
static bool check(const hop_joint *joint, hop_node_id from, hop_joint_setup *setup,
                  hop_refusal *reason)
{
    const hop_node *node = joint->service.node;
    const hop_path *joints = &setup->lineage.joints;
    hop_carrier carrier;
    if (setup->component &&
        hop_carrier_find(joint->service.circuits, (hop_stream){from, setup->component}, &carrier))
        setup->delay_spent_ms += carrier.delay_ms;
    bool too_slow =
        setup->demand.max_delay_ms && setup->delay_spent_ms > (float)setup->demand.max_delay_ms;
    *reason = too_slow ? HOP_REFUSAL_TOO_SLOW : HOP_REFUSAL_NO_ROUTE;
    return !too_slow && joints->length < HOP_PATH_MAX && hop_path_find(joints, node->id) < 0 &&
           (!node->endpoint || setup->destination == node->id);
}

/* Above 0 when the set-up is newer than the transit's, and 0 when it is the same one. */
static int compare(const hop_transit *transit, hop_node_id from, const hop_joint_setup *setup)
{
    int order = hop_lineage_compare(&setup->lineage, &transit->setup.lineage);
    if (order == 0)
        order = from != transit->previous
                    ? 1
                    : hop_serial_after(setup->version, transit->setup.version);
    /* A joint that has lost its state counts from anywhere. */
    return order < 0 && !hop_node_within(transit->node, transit->active, HOP_FRAMES_HOLD) ? 1
                                                                                          : order;
}

static void update(hop_transit *transit, hop_node_id from, const hop_joint_setup *setup)
{
    if (from != transit->previous && transit->previous != HOP_NOBODY) {
        hop_transit_answer(transit, HOP_VERDICT_SUPERSEDED);
        transit->rejoining = setup->mending;
    }
    if (hop_lineage_compare(&setup->lineage, &transit->setup.lineage) != 0)
        transit->leg.told = false;
    transit->setup = *setup;
    transit->previous = from;
    transit->active = transit->node->now;
    hop_node_wake(transit->node, transit->node->now);
    if (!hop_transit_is_destination(transit))
        return;
    transit->state = HOP_TRANSIT_ADMITTED;
    if (setup->path.length)
        hop_node_emit(transit->node, (hop_event){.kind = HOP_EVENT_PATH,
                                                 .peer = from,
                                                 .packet.stream = transit->call,
                                                 .path = setup->path});
}

/* The destination's transit outlives any one route, because it knows what has been delivered. */
static bool is_spent(const hop_transit *transit, const hop_joint_setup *setup)
{
    return !hop_transit_is_live(transit) && !hop_transit_is_destination(transit) &&
           hop_lineage_compare(&setup->lineage, &transit->setup.lineage) > 0;
}

static hop_verdict verdict_of(const hop_transit *transit)
{
    if (!hop_transit_is_live(transit))
        return HOP_VERDICT_REFUSED;
    return transit->state == HOP_TRANSIT_ADMITTED ? HOP_VERDICT_ACCEPTED : HOP_VERDICT_PENDING;
}

void hop_joint_on_setup(hop_joint *joint, hop_node_id from, const hop_joint_letter *letter)
{
    hop_joint_setup setup = letter->setup;
    hop_refusal reason;
    if (!check(joint, from, &setup, &reason) || letter->call.source == joint->service.node->id) {
        reply(joint, from, letter, HOP_VERDICT_REFUSED, reason);
        return;
    }
    hop_transit *transit = hop_transit_find(joint, letter->call);
    bool is_new = !transit || transit->token != letter->token || is_spent(transit, &setup) ||
                  transit->setup.destination != setup.destination;
    if (is_new && transit)
        hop_transit_remove(transit);
    if (is_new && !(transit = hop_transit_add(joint, letter->call, letter->token, &setup))) {
        reply(joint, from, letter, HOP_VERDICT_REFUSED, HOP_REFUSAL_NO_CAPACITY);
        return;
    }
    int order = is_new ? 1 : compare(transit, from, &setup);
    if (order < 0) {
        if (from != transit->previous)
            reply(joint, from, letter, HOP_VERDICT_SUPERSEDED, reason);
        return;
    }
    if (order > 0)
        update(transit, from, &setup);
    const hop_path *joints = &setup.lineage.joints;
    bool takes_over = setup.mending.fault != HOP_NOBODY && setup.mending.rung == HOP_RUNG_GATEWAY &&
                      setup.lineage.turns[joints->length - 1] > 1;
    transit->node->counters[HOP_COUNTER_GATEWAY_REPAIRS] += is_new && takes_over;
    if (!is_new || hop_transit_is_destination(transit))
        hop_transit_answer(transit, verdict_of(transit));
    adopt_orphans(transit);
}
