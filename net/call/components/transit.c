#include "net/call/components/transit.h"

#include <stdlib.h>
#include <utlist.h>

#include "net/call/components/members.h"

#define TRANSITS_MAX 128
/* A source's backlog drains this many times as fast as the call, and slower than a carrier's. */
#define DRAIN_SPEED 3

hop_transit *hop_transit_find(const hop_joint *joint, hop_stream call)
{
    hop_transit *transit = joint->first;
    while (transit && !hop_stream_equal(transit->call, call))
        transit = transit->next;
    return transit;
}

hop_transit *hop_transit_add(hop_joint *joint, hop_stream call, uint16_t token,
                             const hop_joint_setup *setup)
{
    hop_node *node = joint->service.node;
    hop_transit *transit = joint->count < TRANSITS_MAX ? malloc(sizeof *transit) : NULL;
    if (!transit) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        return NULL;
    }
    *transit = (hop_transit){.joint = joint,
                             .node = node,
                             .call = call,
                             .token = token,
                             .setup = *setup,
                             .previous = HOP_NOBODY,
                             .rejoining.fault = HOP_NOBODY,
                             .since = node->now,
                             .active = node->now,
                             .leg = {.next = HOP_NOBODY,
                                     .directions = setup->directions,
                                     .mending = setup->mending,
                                     .version = (uint16_t)hop_random_bits(&node->random),
                                     .troubled = HOP_NEVER,
                                     .fault = HOP_NOBODY,
                                     .retiring = HOP_NOBODY}};
    DL_APPEND(joint->first, transit);
    joint->count++;
    hop_node_wake(node, node->now);
    return transit;
}

void hop_transit_remove(hop_transit *transit)
{
    hop_pool_leave(&transit->joint->pool, &transit->leg.berth);
    DL_DELETE(transit->joint->first, transit);
    transit->joint->count--;
    hop_hold_clear(&transit->packets);
    hop_hold_clear(&transit->reorder.early);
    free(transit);
}

bool hop_transit_is_source(const hop_transit *transit)
{
    return transit->call.source == transit->node->id;
}

bool hop_transit_is_destination(const hop_transit *transit)
{
    return transit->setup.destination == transit->node->id;
}

bool hop_transit_is_live(const hop_transit *transit)
{
    return transit->state <= HOP_TRANSIT_ADMITTED;
}

void hop_transit_answer(const hop_transit *transit, hop_verdict verdict)
{
    hop_joint_letter letter = {HOP_JOINT_ANSWER, transit->call, transit->token,
                               .answer = {transit->setup.version, verdict, transit->refusal,
                                          transit->leg.fault, hop_members_beside(transit)}};
    if (verdict == HOP_VERDICT_SUPERSEDED)
        hop_joint_write_if_near(&transit->joint->service, transit->previous, &letter);
    else if (transit->previous != HOP_NOBODY)
        hop_joint_write(&transit->joint->service, transit->previous, &letter);
}

static void enter(hop_transit *transit, hop_transit_state state)
{
    transit->state = state;
    transit->since = transit->active = transit->node->now;
    hop_node_wake(transit->node, transit->node->now);
}

void hop_transit_admit(hop_transit *transit)
{
    enter(transit, HOP_TRANSIT_ADMITTED);
    hop_transit_answer(transit, HOP_VERDICT_ACCEPTED);
    if (hop_transit_is_source(transit))
        hop_node_tell_app(transit->node,
                          (hop_app_notice){HOP_APP_ADMITTED, .id.stream = transit->call});
}

void hop_transit_tell_end(const hop_transit *transit, hop_node_id to)
{
    hop_joint_write_if_near(
        &transit->joint->service, to,
        &(hop_joint_letter){.kind = HOP_JOINT_END, .call = transit->call, .token = transit->token});
}

void hop_transit_end(hop_transit *transit)
{
    if (!hop_transit_is_live(transit))
        return;
    hop_transit_tell_end(transit, transit->leg.next);
    hop_transit_tell_end(transit, transit->leg.retiring);
    enter(transit, HOP_TRANSIT_ENDED);
}

void hop_transit_refuse(hop_transit *transit, hop_refusal reason)
{
    hop_transit_end(transit);
    enter(transit, HOP_TRANSIT_REFUSED);
    transit->refusal = reason;
    hop_pool_leave(&transit->joint->pool, &transit->leg.berth);
    hop_hold_drop_all(&transit->packets, transit->node, HOP_DROP_REFUSED);
    hop_transit_answer(transit, HOP_VERDICT_REFUSED);
    if (hop_transit_is_source(transit))
        hop_node_tell_app(transit->node, (hop_app_notice){HOP_APP_REFUSED, .refusal = reason,
                                                          .id.stream = transit->call});
}

bool hop_transit_take(hop_transit *transit, hop_packet_id id, hop_layers layers)
{
    hop_node *node = transit->node;
    if (!hop_window_admit(&transit->seen, id.sequence)) {
        node->counters[HOP_COUNTER_DUPLICATES]++;
        return false;
    }
    transit->active = node->now;
    if (hop_transit_is_destination(transit)) {
        hop_reorder_on_packet(&transit->reorder, node, id, layers);
    } else if (transit->state == HOP_TRANSIT_REFUSED) {
        hop_node_drop(node, id, HOP_NOBODY, HOP_DROP_REFUSED);
    } else {
        hop_hold_add(&transit->packets, node, id, layers);
        hop_transit_forward(transit);
    }
    return true;
}

static bool may_go(hop_transit *transit)
{
    hop_node *node = transit->node;
    if (!hop_transit_is_source(transit))
        return true;
    if ((transit->state == HOP_TRANSIT_SEEKING && !node->settings.circuits.early_data) ||
        !hop_node_due(node, transit->paced))
        return false;
    hop_time interval = hop_from_seconds(fmin(1 / transit->setup.demand.rate, 1));
    transit->paced = hop_later(transit->paced, node->now - node->frame) +
                     hop_earlier(interval, node->frame) / DRAIN_SPEED;
    return true;
}

/* The first packets wait as long as set-up lasts, which its own timers bound. */
static bool has_expired(const hop_transit *transit, const hop_held *packet)
{
    if (packet->sent)
        return hop_node_expired(transit->node, packet->since, HOP_FRAMES_COMPONENT_HISTORY);
    return transit->state != HOP_TRANSIT_SEEKING &&
           hop_node_expired(transit->node, hop_later(packet->since, transit->since),
                            HOP_FRAMES_HOLD);
}

void hop_transit_forward(hop_transit *transit)
{
    hop_joint *joint = transit->joint;
    hop_hold *packets = &transit->packets;
    while (packets->first && has_expired(transit, packets->first))
        hop_hold_drop(packets, transit->node, packets->first, HOP_DROP_NO_ROUTE);
    if (!transit->leg.berth.seated || !hop_transit_has_backlog(transit))
        return;
    hop_carrier carrier = hop_pool_carrier(&joint->pool, &transit->leg.berth);
    if (carrier.state >= HOP_CARRIER_REFUSED ||
        (carrier.state == HOP_CARRIER_SETTING_UP && !transit->node->settings.circuits.early_data))
        return;
    for (hop_held *packet = packets->first; packet; packet = packet->next) {
        if (packet->sent)
            continue;
        if (!may_go(transit))
            return;
        packet->sent = true;
        packet->since = transit->node->now;
        hop_carrier_send(joint->service.circuits, carrier.id, packet->id, packet->layers);
    }
}

bool hop_transit_has_backlog(const hop_transit *transit)
{
    return transit->packets.first && !transit->packets.first->prev->sent;
}

void hop_transit_recall(hop_transit *transit, hop_time then)
{
    for (hop_held *packet = transit->packets.first; packet; packet = packet->next)
        packet->sent &= packet->since < then;
}
