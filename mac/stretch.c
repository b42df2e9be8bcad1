/*
 * Every SNR that the MAC keeps or reports is that of an unboosted burst. So a boost feeds nothing
 * back into its own control, and the link stays weak in the network layer's eyes.
 */
#include "mac/stretch.h"

#include "core/numeric.h"
#include "mac/reservation.h"

enum {
    CALL_FRAMES = 25, /* a link is under a call for this long after a packet */
    LOSSES_FOR_REPEATS = 4,
};

static const float margin_db = 3;

hop_reception hop_stretch_unboosted(const hop_mac *mac, const hop_reception *reception,
                                    unsigned boost_db)
{
    hop_reception plain = *reception;
    plain.snr_db -= (float)boost_db;
    if (boost_db > 0 && plain.snr_db < mac->config.plan.extra_snr_db)
        plain.layers.extra = (hop_bytes){0};
    return plain;
}

void hop_stretch_on_boosted(hop_mac *mac, hop_neighbour *sender, float snr_db)
{
    sender->caller.until = mac->now + hop_mac_frames(mac, CALL_FRAMES);
    sender->caller.snr_db = snr_db;
}

/* Of the calls that this node sends over the link, one with an extra layer if there is any. */
static const hop_booking *call_to(const hop_mac *mac, const hop_neighbour *neighbour)
{
    const hop_booking *call = NULL;
    for (unsigned i = 0; i < mac->reservations.count; i++) {
        const hop_booking *booking = &mac->reservations.bookings[i];
        if (booking->request.to == neighbour->id &&
            mac->now < booking->used_at + hop_mac_frames(mac, CALL_FRAMES) &&
            (!call || booking->request.demand.extra_bytes > 0))
            call = booking;
    }
    return call;
}

static bool is_calling(const hop_mac *mac, const hop_neighbour *neighbour)
{
    return neighbour->caller.until && mac->now < neighbour->caller.until;
}

/* A node that only answers gets no fresh reports, and takes the link to be no better both ways. */
static unsigned shortfall_db(const hop_mac *mac, const hop_neighbour *neighbour, float needed_db)
{
    float snr_db = neighbour->rate.snr_db - neighbour->rate.penalty_db;
    if (is_calling(mac, neighbour) && !call_to(mac, neighbour))
        snr_db = fminf(neighbour->rate.snr_db, neighbour->caller.snr_db);
    float short_db = ceilf(needed_db + margin_db - snr_db);
    return (unsigned)fminf(fmaxf(short_db, 0), (float)mac->config.boost_limit_db);
}

static bool has_fallen_silent(const hop_mac *mac, const hop_neighbour *neighbour)
{
    return neighbour->outbox.misses > 0 && call_to(mac, neighbour);
}

static unsigned grant_db(const hop_mac *mac, const hop_neighbour *neighbour)
{
    const hop_slot_plan *plan = &mac->config.plan;
    const hop_booking *call = call_to(mac, neighbour);
    if (call && call->request.demand.extra_bytes > 0)
        return shortfall_db(mac, neighbour, plan->extra_snr_db);
    if (call || is_calling(mac, neighbour))
        return shortfall_db(mac, neighbour, plan->needed_snr_db[HOP_MODE_QPSK_1_2]);
    return 0;
}

bool hop_stretch_grant(hop_mac *mac)
{
    bool any = false;
    for (unsigned i = 0; mac->config.boost_limit_db > 0 && i < mac->neighbours.count; i++) {
        hop_neighbour *neighbour = mac->neighbours.entries[i];
        unsigned boost_db = grant_db(mac, neighbour);
        mac->counters[HOP_COUNTER_LINKS_BOOSTED] += boost_db > 0 && neighbour->rate.boost_db == 0;
        hop_rate_on_grant(&neighbour->rate, &mac->config, mac->now, boost_db);
        any |= boost_db > 0 || has_fallen_silent(mac, neighbour);
    }
    return any;
}

static unsigned boost_for(const hop_mac *mac, const hop_neighbour *neighbour, float needed_db)
{
    return HOP_MIN(shortfall_db(mac, neighbour, needed_db), neighbour->rate.boost_db);
}

unsigned hop_stretch_boost_db(hop_mac *mac, const hop_draft *draft)
{
    const hop_slot_plan *plan = &mac->config.plan;
    float piece_db =
        draft->frame.extra.size > 0 ? plan->extra_snr_db : plan->needed_snr_db[draft->mode];
    float ack_db = mac->config.merging ? plan->needed_snr_db[draft->mode] : piece_db;
    unsigned boost_db = 0;
    for (unsigned i = 0; i < draft->addressee_count; i++) {
        /* The link may have faded faster than reports came, and has few tries left. */
        if (has_fallen_silent(mac, draft->addressees[i]))
            return mac->config.boost_limit_db;
        boost_db = HOP_MAX(boost_db, boost_for(mac, draft->addressees[i], piece_db));
    }
    for (unsigned i = 0; i < draft->frame.ack_count; i++) {
        const hop_neighbour *answered =
            hop_neighbour_find(&mac->neighbours, draft->frame.answered[i]);
        boost_db = HOP_MAX(boost_db, boost_for(mac, answered, ack_db));
    }
    return boost_db;
}

static hop_queued *repeatable(hop_mac *mac)
{
    for (hop_queued *packet = mac->queue.first; packet; packet = packet->next) {
        if (packet->waiting || packet->repeated_early || !hop_reservation_of(mac, &packet->send))
            continue;
        const hop_neighbour *next = hop_neighbour_find(&mac->neighbours, packet->send.to);
        if (__builtin_popcount(next->rate.losses) >= LOSSES_FOR_REPEATS)
            return packet;
    }
    return NULL;
}

bool hop_stretch_wants_repeat(hop_mac *mac)
{
    return repeatable(mac) != NULL;
}

void hop_stretch_repeat(hop_mac *mac)
{
    hop_queued *packet = repeatable(mac);
    if (!packet)
        return;
    packet->repeated_early = true;
    packet->waiting = ~packet->acknowledged;
    mac->counters[HOP_COUNTER_EARLY_REPEATS]++;
}
