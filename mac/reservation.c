/* Takes, announces, confirms, moves and times out this node's bookings. */
#include "mac/reservation.h"

#include "core/numeric.h"
#include "mac/booking.h"
#include "mac/capacity.h"
#include "mac/claims.h"
#include "mac/hello.h"

enum {
    OBJECTION_FRAMES = 2, /* at least, and then until every neighbour has passed the claim on */
    OBJECTION_FRAMES_MAX = 12,
    REPEAT_FRAMES = 4,
    SHUN_FRAMES = 25,
    IDLE_FRAMES = 400,
    /* A slot is spoilt by five losses running, or by losing well over a quarter for longer. */
    SPOILAGE_PER_LOSS = 3,
    SPOILAGE_LIMIT = 15,
};

static void publish_capacity(hop_mac *mac)
{
    int count = (int)hop_count_slots(hop_booking_free_slots(mac));
    if (count == mac->reservations.free_published)
        return;
    mac->reservations.free_published = count;
    hop_mac_notify(mac, &(hop_notice){.kind = HOP_NOTICE_CAPACITY, .free_slots = (uint8_t)count});
}

/* New claims must reach two hops at once. Freed slots can wait for a hello, unless those are rare.
 */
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
    if (hop_claimed(old) & ~hop_claimed(claims) || old.nearby & ~claims.nearby) {
        own->announcement_due |= hop_mac_is_crowded(mac);
        hop_hello_hasten(mac);
    }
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

/* Whether slots nearby are held for more than the hops of this one circuit. */
static bool has_company(const hop_mac *mac, const hop_reserve *request)
{
    for (unsigned i = 0; i < mac->reservations.count; i++)
        if (!hop_stream_equal(mac->reservations.bookings[i].request.circuit, request->circuit))
            return true;
    unsigned one_hop = HOP_MAX(hop_mac_slots_needed(&mac->config.plan, request->demand),
                               hop_capacity_in_bpsk(&mac->config.plan, request->demand));
    for (unsigned i = 0; i < mac->neighbours.count; i++) {
        const hop_neighbour *neighbour = mac->neighbours.entries[i];
        bool on_path = neighbour->id == request->from || neighbour->id == request->to;
        if (hop_claims_bind(neighbour) &&
            hop_count_slots(hop_claimed(neighbour->claims)) > (on_path ? one_hop : 0))
            return true;
    }
    return false;
}

bool hop_reservation_is_busy(const hop_mac *mac)
{
    return 2 * hop_count_slots(mac->reservations.taken) >
           hop_mac_reservable_slots(&mac->config.plan);
}

/* Where most slots are in use, senders beyond two hops spoil a frail link in any of them. */
static bool lacks_margin(const hop_mac *mac, const hop_reserve *request)
{
    const hop_neighbour *next = hop_neighbour_find(&mac->neighbours, request->to);
    return hop_reservation_is_busy(mac) && !request->rescue && next &&
           hop_link_is_frail(next->in.quality, next->out) && has_company(mac, request);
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
    hop_stream circuit = send->carrier.port ? send->carrier : send->id.stream;
    return send->class == HOP_CLASS_CIRCUIT ? find(mac, circuit, send->to) : NULL;
}

bool hop_reservation_leads_to(const hop_mac *mac, hop_node_id neighbour)
{
    for (unsigned i = 0; i < mac->reservations.count; i++)
        if (mac->reservations.bookings[i].request.to == neighbour)
            return true;
    return false;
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
    if (!booking || hop_booking_slots_needed(mac, &booking->request) != needed)
        return false;
    booking->request = *request;
    booking->used_at = mac->now;
    if (booking->confirmed)
        report(mac, request, HOP_RESERVATION_FIRM);
    return true;
}

bool hop_reservation_take(hop_mac *mac, const hop_reserve *request)
{
    unsigned needed = hop_booking_slots_needed(mac, request);
    bool up = hop_neighbour_is_up(hop_neighbour_find(&mac->neighbours, request->to));
    if (up && renew(mac, request, needed))
        return true;
    hop_reservation_release(mac, request->circuit, request->to);
    hop_booking booking = {.request = *request,
                           .used_at = mac->now,
                           .slow_until = mac->now,
                           .packet_at = mac->now - request->since_packet % hop_mac_frames(mac, 1)};
    bool full = mac->reservations.count == HOP_BOOKINGS_MAX;
    mac->counters[HOP_COUNTER_TABLE_FULL] += full;
    if (!up || needed == 0 || full || lacks_margin(mac, request) ||
        !hop_booking_fill(mac, &booking, hop_booking_slots_wanted(mac, &booking))) {
        report(mac, request, HOP_RESERVATION_REFUSED);
        return false;
    }
    mac->reservations.bookings[mac->reservations.count++] = booking;
    hop_mac_wake_at(mac, mac->now + hop_mac_frames(mac, IDLE_FRAMES));
    hop_reservation_survey(mac);
    if (request->hurried)
        mac->reservations.unannounced &= ~booking.slots;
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
        unsigned lost = hop_count_slots(booking->slots & slots);
        booking->slots &= ~slots;
        booking->young &= ~slots;
        if (lost == 0)
            continue;
        mac->counters[HOP_COUNTER_SLOTS_VACATED] += lost;
        if (!hop_booking_fill(mac, booking, hop_booking_slots_needed(mac, &booking->request)))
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
    *spoilage = HOP_MIN(*spoilage, SPOILAGE_LIMIT);
    /* With nowhere to move, a poor slot is better than none. */
    if (*spoilage == SPOILAGE_LIMIT && hop_booking_free_slots(mac))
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
        booking->announced_at = mac->now;
        booking->firm_at = mac->now + hop_mac_frames(mac, OBJECTION_FRAMES);
        hop_mac_wake_at(mac, booking->firm_at);
    }
}

/* A neighbour with an objection sends that before it passes the claim on. */
static bool all_have_agreed(const hop_mac *mac, const hop_booking *booking)
{
    hop_time earliest_answer = booking->announced_at + 2 * mac->config.plan.lead;
    for (unsigned i = 0; i < mac->neighbours.count; i++) {
        const hop_neighbour *neighbour = mac->neighbours.entries[i];
        if (hop_claims_bind(neighbour) && hop_neighbour_is_up(neighbour) &&
            (neighbour->claims_at < earliest_answer || booking->young & ~neighbour->claims.nearby))
            return false;
    }
    return true;
}

/* In a crowd, a neighbour may wait many frames for its turn to object. */
static bool turns_firm(hop_mac *mac, hop_booking *booking)
{
    if (!hop_mac_reached(mac, booking->firm_at))
        return false;
    if (!booking->young || all_have_agreed(mac, booking) ||
        mac->now >= booking->announced_at + hop_mac_frames(mac, OBJECTION_FRAMES_MAX))
        return true;
    booking->firm_at = mac->now + hop_mac_frames(mac, 1) / 2;
    hop_mac_wake_at(mac, booking->firm_at);
    /* The neighbour may have missed the claim. */
    mac->reservations.repeat_until = mac->now + hop_mac_frames(mac, REPEAT_FRAMES);
    return false;
}

/* Returns whether the booking changed. */
static bool age(hop_mac *mac, hop_booking *booking)
{
    if (hop_mac_reached(mac, booking->used_at + hop_mac_frames(mac, IDLE_FRAMES))) {
        give_up(mac, booking);
        return true;
    }
    if (!turns_firm(mac, booking))
        return booking->confirmed && hop_booking_follow_mode(mac, booking);
    if (!booking->confirmed && lacks_margin(mac, &booking->request)) {
        give_up(mac, booking);
        return true;
    }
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

hop_slot_table hop_mac_slot_table(const hop_mac *mac)
{
    hop_slot_table table = {.free_slots = (uint8_t)hop_count_slots(hop_booking_free_slots(mac))};
    for (uint8_t slot = 0; slot < HOP_SLOTS_MAX; slot++) {
        const hop_booking *holder = NULL;
        for (unsigned i = 0; i < mac->reservations.count; i++) {
            const hop_booking *booking = &mac->reservations.bookings[i];
            if (booking->slots >> slot & 1 && (!holder || booking->used_at > holder->used_at))
                holder = booking;
        }
        if (holder)
            table.held[table.count++] =
                (hop_held_slot){slot, holder->request.circuit, holder->request.to};
    }
    return table;
}
