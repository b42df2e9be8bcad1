#include "mac/booking.h"

#include "core/numeric.h"
#include "mac/capacity.h"

enum {
    SLOW_FRAMES = 50, /* slots added for BPSK are kept this long, in case it comes back */
};

hop_slots hop_booking_free_slots(const hop_mac *mac)
{
    const hop_slot_plan *plan = &mac->config.plan;
    return hop_all_slots(plan) & ~hop_open_slots(plan) & ~mac->reservations.taken &
           ~mac->reservations.shunned;
}

/* The first slot that a packet from the hop before, or from the application, could be passed on in.
 */
static int64_t ideal_slot(const hop_mac *mac, const hop_booking *booking)
{
    const hop_slot_plan *plan = &mac->config.plan;
    const hop_neighbour *feeder = hop_neighbour_find(&mac->neighbours, booking->request.from);
    if (!feeder || !feeder->feeding) {
        hop_time frame = hop_mac_frames(mac, 1),
                 wait = frame - (mac->now - booking->packet_at) % frame;
        return hop_slot_from(&mac->clock, mac->now + wait + plan->lead);
    }
    hop_time delay = plan->slot + hop_mac_turnaround(mac) + plan->lead;
    return 31 - __builtin_clz(feeder->feeding) + (delay + plan->slot - 1) / plan->slot;
}

/* Adds young slots to a booking, next to its others if it can: all that it asks for, or none. */
static bool extend(hop_mac *mac, hop_booking *booking, unsigned count)
{
    const hop_slot_plan *plan = &mac->config.plan;
    int64_t ideal = ideal_slot(mac, booking);
    hop_slots beside = (booking->slots << 1 | booking->slots >> 1) & hop_booking_free_slots(mac);
    hop_slots added = hop_capacity_pick(plan, beside, ideal, count);
    if (!added)
        added = hop_capacity_pick(plan, hop_booking_free_slots(mac), ideal, count);
    if (!added)
        return false;
    booking->slots |= added;
    booking->young |= added;
    booking->firm_at = HOP_NEVER;
    mac->reservations.taken |= added;
    for (; added; added &= added - 1)
        mac->reservations.spoilage[__builtin_ctz(added)] = 0;
    return true;
}

static void trim(hop_booking *booking, unsigned count)
{
    while (hop_count_slots(booking->slots) > count)
        booking->slots &= booking->slots - 1;
    booking->young &= booking->slots;
}

/* A packet takes one branch of its circuit or the other, so the same slots serve both. */
static bool share(hop_mac *mac, hop_booking *booking, unsigned count)
{
    for (unsigned i = 0; i < mac->reservations.count; i++) {
        const hop_booking *other = &mac->reservations.bookings[i];
        if (!hop_stream_equal(other->request.circuit, booking->request.circuit) ||
            hop_count_slots(other->slots) < count || other->slots & mac->reservations.shunned)
            continue;
        booking->slots = other->slots;
        booking->young = other->young;
        booking->firm_at = other->young ? other->firm_at : mac->now;
        booking->announced_at = other->announced_at;
        trim(booking, count);
        hop_mac_wake_at(mac, booking->firm_at);
        return true;
    }
    return false;
}

bool hop_booking_fill(hop_mac *mac, hop_booking *booking, unsigned count)
{
    unsigned held = hop_count_slots(booking->slots);
    return held >= count || share(mac, booking, count) || extend(mac, booking, count - held);
}

unsigned hop_booking_slots_needed(const hop_mac *mac, const hop_reserve *request)
{
    const hop_neighbour *next = hop_neighbour_find(&mac->neighbours, request->to);
    bool adapts = next && mac->config.adapt && !mac->config.mode_is_fixed;
    return hop_capacity_at_snr(&mac->config.plan, request->demand, adapts ? next->rate.snr_db : 0);
}

unsigned hop_booking_slots_wanted(hop_mac *mac, hop_booking *booking)
{
    const hop_neighbour *next = hop_neighbour_find(&mac->neighbours, booking->request.to);
    if (hop_neighbour_is_up(next) && next->rate.mode == HOP_MODE_BPSK_1_2)
        booking->slow_until = mac->now + hop_mac_frames(mac, SLOW_FRAMES);
    unsigned needed = hop_booking_slots_needed(mac, &booking->request);
    if (hop_mac_reached(mac, booking->slow_until))
        return needed;
    return HOP_MAX(needed, hop_capacity_in_bpsk(&mac->config.plan, booking->request.demand));
}

bool hop_booking_follow_mode(hop_mac *mac, hop_booking *booking)
{
    unsigned wanted = hop_booking_slots_wanted(mac, booking);
    hop_slots before = booking->slots;
    trim(booking, wanted);
    for (unsigned count = 1; count <= wanted; count++)
        hop_booking_fill(mac, booking, count);
    return booking->slots != before;
}
