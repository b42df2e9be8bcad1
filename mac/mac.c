/* The MAC's entry points. It wakes only for time-outs, and for slots that it has a use for. */
#include "mac/mac.h"

#include <stdlib.h>

#include "mac/access.h"
#include "mac/claims.h"
#include "mac/delivery.h"
#include "mac/hello.h"
#include "mac/links.h"
#include "mac/receive.h"
#include "mac/reservation.h"
#include "mac/transmit.h"

enum { LISTENING_FRAMES = 3 };

static int64_t first_usable_slot(const hop_mac *mac)
{
    hop_time earliest = hop_later(mac->now + mac->config.plan.lead, mac->access.silent_until);
    return hop_slot_from(&mac->clock, earliest);
}

/* A little early, so that a correction of the clock in between cannot eat into the lead time. */
static hop_time handover_time(const hop_mac *mac, int64_t slot)
{
    const hop_slot_plan *plan = &mac->config.plan;
    return hop_slot_start(&mac->clock, slot) - plan->lead -
           hop_slot_tolerance(plan->slot, plan->guard);
}

/* When to act on the next burst: to hand it over, or to start looking for its slot. */
static hop_time next_sending(hop_mac *mac)
{
    hop_access *access = &mac->access;
    hop_time wanted_at = hop_transmit_wanted_at(mac);
    if (wanted_at > mac->now) {
        access->has_turn = false;
        return wanted_at;
    }
    int64_t first = first_usable_slot(mac);
    if (!access->has_turn || access->turn < first)
        access->turn = hop_access_next_turn(mac, first);
    access->has_turn = true;
    return handover_time(mac, access->turn);
}

static void plan_ahead(hop_mac *mac)
{
    hop_time sending = next_sending(mac);
    mac->deadline = hop_later(mac->now, hop_earlier(mac->chores_at, sending));
}

hop_mac *hop_mac_create(const hop_mac_config *config, hop_mac_outputs outputs, hop_time now)
{
    hop_mac *mac = calloc(1, sizeof *mac);
    if (!mac)
        return NULL;
    mac->config = *config;
    mac->outputs = outputs;
    mac->random = hop_random_stream(config->seed, "mac", config->id);
    mac->now = mac->chores_at = mac->hello.sent_at = now;
    mac->replies_at = HOP_NEVER;
    mac->clock = hop_slot_clock_start(&mac->config.plan, now, &mac->random);
    if (config->key)
        hop_seal_start(&mac->seal, config->key, hop_mac_frames(mac, 1), now, config->date);
    mac->reservations.repeat_until = now;
    mac->reservations.free_published = -1;
    mac->access.backlog_until = mac->access.unknown_until = mac->access.counts_at = now;
    mac->access.silent_until = now + hop_mac_frames(mac, LISTENING_FRAMES);
    hop_hello_restart(mac, mac->access.silent_until);
    plan_ahead(mac);
    return mac;
}

void hop_mac_destroy(hop_mac *mac)
{
    if (!mac)
        return;
    while (mac->queue.first)
        hop_queue_remove(&mac->queue, mac->queue.first);
    while (mac->neighbours.count > 0)
        hop_neighbour_remove(&mac->neighbours, mac->neighbours.entries[0]);
    hop_seal_wipe(&mac->seal);
    free(mac);
}

void hop_mac_on_reception(hop_mac *mac, hop_time now, const hop_reception *reception)
{
    mac->now = now;
    hop_receive(mac, reception);
    plan_ahead(mac);
}

void hop_mac_on_pulse(hop_mac *mac, hop_time now, hop_time edge, uint32_t second)
{
    mac->now = now;
    hop_receive_pulse(mac, edge, second);
    plan_ahead(mac);
}

static void set_fields(hop_mac *mac, hop_bytes fields)
{
    if (fields.size > sizeof mac->hello.fields) {
        mac->counters[HOP_COUNTER_BAD_REQUESTS]++;
        return;
    }
    hop_writer copy = hop_writer_on(mac->hello.fields, sizeof mac->hello.fields);
    hop_write_bytes(&copy, fields);
    mac->hello.field_bytes = copy.size;
}

void hop_mac_on_request(hop_mac *mac, hop_time now, const hop_request *request)
{
    mac->now = now;
    switch (request->kind) {
    case HOP_REQUEST_SEND:
        hop_delivery_submit(mac, &request->send);
        break;
    case HOP_REQUEST_RESERVE:
        if (hop_reservation_take(mac, &request->reserve) && request->send.layers.base.size > 0)
            hop_delivery_submit(mac, &request->send);
        break;
    case HOP_REQUEST_RELEASE:
        hop_reservation_release(mac, request->reserve.circuit, request->reserve.to);
        break;
    case HOP_REQUEST_FIELDS:
        set_fields(mac, request->fields);
        break;
    default:
        mac->counters[HOP_COUNTER_BAD_REQUESTS]++;
    }
    plan_ahead(mac);
}

hop_time hop_mac_deadline(const hop_mac *mac)
{
    return mac->deadline;
}

static void do_chores(hop_mac *mac)
{
    mac->chores_at = HOP_NEVER;
    hop_links_chores(mac);
    hop_delivery_chores(mac);
    hop_claims_chores(mac);
    hop_reservation_chores(mac);
}

static void take_turn(hop_mac *mac)
{
    int64_t slot = mac->access.turn;
    unsigned span = hop_transmit(mac, slot);
    hop_time end = hop_slot_start(&mac->clock, slot + (span ? span : 1));
    mac->access.silent_until = end - mac->config.plan.guard;
    mac->access.has_turn = false;
}

void hop_mac_tick(hop_mac *mac, hop_time now)
{
    mac->now = now;
    if (now >= mac->chores_at)
        do_chores(mac);
    while (next_sending(mac) <= now)
        take_turn(mac);
    plan_ahead(mac);
}

const uint64_t *hop_mac_counters(const hop_mac *mac)
{
    return mac->counters;
}
