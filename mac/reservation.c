/* Picks, confirms, moves and times out this node's own slots. */
#include "mac/reservation.h"

#include "mac/hello.h"

enum {
    OBJECTION_FRAMES = 2,
    REPEAT_FRAMES = 4,
    SHUN_FRAMES = 25,
    IDLE_FRAMES = 400,
    /* A slot is spoilt by five losses running, or by losing well over a quarter for longer. */
    SPOILAGE_PER_LOSS = 3,
    SPOILAGE_LIMIT = 15,
};

static unsigned count_slots(hop_slots slots)
{
    return (unsigned)__builtin_popcount(slots);
}

static hop_slots free_slots(const hop_mac *mac)
{
    const hop_slot_plan *plan = &mac->config.plan;
    return hop_all_slots(plan) & ~hop_open_slots(plan) & ~mac->reservations.taken &
           ~mac->reservations.shunned;
}

static void publish_capacity(hop_mac *mac)
{
    int count = (int)count_slots(free_slots(mac));
    if (count == mac->reservations.free_published)
        return;
    mac->reservations.free_published = count;
    hop_mac_notify(mac, &(hop_notice){.kind = HOP_NOTICE_CAPACITY, .free_slots = (uint8_t)count});
}

/* New claims must reach two hops at once. Freed slots can wait for a hello. */
static void advertise(hop_mac *mac, hop_claims claims)
{
    hop_reservations *own = &mac->reservations;
    hop_claims old = own->claims;
    own->claims = claims;
    own->unannounced = (own->unannounced | ~hop_claimed(old)) & hop_claimed(claims);
    if (own->unannounced || claims.nearby & ~old.nearby)
        own->announcement_due = true;
    if (claims.firm != old.firm || claims.young != old.young || claims.nearby != old.nearby)
        own->repeat_until = mac->now + hop_mac_frames(mac, REPEAT_FRAMES);
    if (hop_claimed(old) & ~hop_claimed(claims) || old.nearby & ~claims.nearby)
        hop_hello_hasten(mac);
}

void hop_reservation_survey(hop_mac *mac)
{
    hop_reservations *own = &mac->reservations;
    hop_claims claims = {0};
    hop_slots far = 0;
    for (unsigned i = 0; i < own->count; i++) {
        claims.firm |= own->bookings[i].slots & ~own->bookings[i].young;
        claims.young |= own->bookings[i].young;
    }
    for (unsigned i = 0; i < mac->neighbours.count; i++) {
        claims.nearby |= hop_claimed(mac->neighbours.entries[i]->claims);
        far |= mac->neighbours.entries[i]->claims.nearby;
    }
    own->taken = hop_claimed(claims) | claims.nearby | far;
    advertise(mac, claims);
    publish_capacity(mac);
    mac->access.has_turn = false;
}

static void report(hop_mac *mac, const hop_reserve *request, hop_reservation_outcome outcome)
{
    hop_mac_notify(mac, &(hop_notice){.kind = HOP_NOTICE_RESERVATION,
                                      .reservation = {request->circuit, request->to, outcome}});
}

/* The first slot that a packet from the hop before could be passed on in. */
static int64_t ideal_slot(const hop_mac *mac, hop_node_id from)
{
    const hop_slot_plan *plan = &mac->config.plan;
    const hop_neighbour *feeder = hop_neighbour_find(&mac->neighbours, from);
    if (!feeder || !feeder->feeding)
        return hop_slot_from(&mac->clock, mac->now + plan->lead);
    hop_time delay = plan->slot + hop_mac_turnaround(mac) + plan->lead;
    return 31 - __builtin_clz(feeder->feeding) + (delay + plan->slot - 1) / plan->slot;
}

/* Adds young slots to a booking: all that it asks for, or none. */
static bool extend(hop_mac *mac, hop_booking *booking, unsigned count)
{
    hop_slots available = free_slots(mac);
    if (count > count_slots(available))
        return false;
    for (int64_t slot = ideal_slot(mac, booking->request.from); count > 0; slot++) {
        hop_slots bit = hop_slot_bit(&mac->config.plan, slot) & available;
        if (!bit)
            continue;
        booking->slots |= bit;
        booking->young |= bit;
        mac->reservations.taken |= bit;
        mac->reservations.spoilage[__builtin_ctz(bit)] = 0;
        count--;
    }
    booking->firm_at = HOP_NEVER;
    return true;
}

static hop_booking *find(hop_mac *mac, hop_stream circuit, hop_node_id to)
{
    for (unsigned i = 0; i < mac->reservations.count; i++) {
        hop_booking *booking = &mac->reservations.bookings[i];
        if (booking->request.to == to && hop_stream_equal(booking->request.circuit, circuit))
            return booking;
    }
    return NULL;
}

hop_booking *hop_reservation_of(hop_mac *mac, const hop_send *send)
{
    return send->class == HOP_CLASS_CIRCUIT ? find(mac, send->id.stream, send->to) : NULL;
}

static void discard(hop_mac *mac, hop_booking *booking)
{
    *booking = mac->reservations.bookings[--mac->reservations.count];
}

void hop_reservation_release(hop_mac *mac, hop_stream circuit, hop_node_id to)
{
    hop_booking *booking = find(mac, circuit, to);
    if (!booking)
        return;
    discard(mac, booking);
    hop_reservation_survey(mac);
}

/* A repeated request keeps its slots, and gets its answer again. */
static bool renew(hop_mac *mac, const hop_reserve *request, unsigned needed)
{
    hop_booking *booking = find(mac, request->circuit, request->to);
    if (!booking || count_slots(booking->slots) != needed)
        return false;
    booking->request = *request;
    booking->used_at = mac->now;
    if (booking->confirmed)
        report(mac, request, HOP_RESERVATION_FIRM);
    return true;
}

bool hop_reservation_take(hop_mac *mac, const hop_reserve *request)
{
    unsigned needed = hop_mac_slots_needed(&mac->config.plan, request->demand);
    bool up = hop_neighbour_is_up(hop_neighbour_find(&mac->neighbours, request->to));
    if (up && renew(mac, request, needed))
        return true;
    hop_reservation_release(mac, request->circuit, request->to);
    hop_booking booking = {.request = *request, .used_at = mac->now};
    if (!up || needed == 0 || !extend(mac, &booking, needed)) {
        report(mac, request, HOP_RESERVATION_REFUSED);
        return false;
    }
    mac->reservations.bookings[mac->reservations.count++] = booking;
    hop_mac_wake_at(mac, mac->now + hop_mac_frames(mac, IDLE_FRAMES));
    hop_reservation_survey(mac);
    return true;
}

static void give_up(hop_mac *mac, hop_booking *booking)
{
    report(mac, &booking->request,
           booking->confirmed ? HOP_RESERVATION_LOST : HOP_RESERVATION_REFUSED);
    discard(mac, booking);
}

void hop_reservation_vacate(hop_mac *mac, hop_slots slots)
{
    hop_reservations *own = &mac->reservations;
    slots &= hop_claimed(own->claims);
    if (!slots)
        return;
    own->shunned |= slots;
    own->shunned_until = mac->now + hop_mac_frames(mac, SHUN_FRAMES);
    hop_mac_wake_at(mac, own->shunned_until);
    for (unsigned i = own->count; i-- > 0;) {
        hop_booking *booking = &own->bookings[i];
        unsigned lost = count_slots(booking->slots & slots);
        booking->slots &= ~slots;
        booking->young &= ~slots;
        if (lost == 0)
            continue;
        mac->counters[HOP_COUNTER_SLOTS_VACATED] += lost;
        if (!extend(mac, booking, lost))
            give_up(mac, booking);
    }
    hop_reservation_survey(mac);
}

void hop_reservation_on_outcome(hop_mac *mac, hop_slots slot, bool arrived)
{
    if (!(slot & hop_claimed(mac->reservations.claims)))
        return;
    uint8_t *spoilage = &mac->reservations.spoilage[__builtin_ctz(slot)];
    if (!arrived)
        *spoilage += SPOILAGE_PER_LOSS;
    else if (*spoilage > 0)
        --*spoilage;
    if (*spoilage >= SPOILAGE_LIMIT)
        hop_reservation_vacate(mac, slot);
}

void hop_reservation_on_announced(hop_mac *mac)
{
    hop_reservations *own = &mac->reservations;
    own->announcement_due = false;
    own->unannounced = 0;
    for (unsigned i = 0; i < own->count; i++) {
        hop_booking *booking = &own->bookings[i];
        if (!booking->young || booking->firm_at != HOP_NEVER)
            continue;
        booking->firm_at = mac->now + hop_mac_frames(mac, OBJECTION_FRAMES);
        hop_mac_wake_at(mac, booking->firm_at);
    }
}

/* Returns whether the booking changed. */
static bool age(hop_mac *mac, hop_booking *booking)
{
    if (hop_mac_reached(mac, booking->used_at + hop_mac_frames(mac, IDLE_FRAMES))) {
        give_up(mac, booking);
        return true;
    }
    if (!hop_mac_reached(mac, booking->firm_at))
        return false;
    if (!booking->confirmed)
        report(mac, &booking->request, HOP_RESERVATION_FIRM);
    booking->confirmed = true;
    booking->young = 0;
    booking->firm_at = HOP_NEVER;
    return true;
}

void hop_reservation_chores(hop_mac *mac)
{
    hop_reservations *own = &mac->reservations;
    bool changed = false;
    if (own->shunned && hop_mac_reached(mac, own->shunned_until))
        own->shunned = 0;
    for (unsigned i = own->count; i-- > 0;)
        changed |= age(mac, &own->bookings[i]);
    if (changed)
        hop_reservation_survey(mac);
    else
        publish_capacity(mac);
}
