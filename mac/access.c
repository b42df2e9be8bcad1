/* Joins the election to reservations, newcomers and this node's own load. */
#include "mac/access.h"

#include "mac/capacity.h"
#include "mac/hello.h"
#include "mac/reservation.h"

enum {
    LOOK_AHEAD_FRAMES = 16,
    BACKLOG_SLOTS = 4, /* a queue that fills more robust slots than this is a backlog */
    BACKLOG_HOLD_FRAMES = 25,
    LOAD_SPREAD_FRAMES = 2, /* and the wait for the neighbours' hellos */
    ACTIVE_HOLD_FRAMES = 250,
    ACTIVE_PACKET_FRAMES = 20, /* a node is active once it is so many packets ahead of this pace */
    ACTIVE_PACKETS = 4,
    FEW_CONTENDERS = 8,
    NEIGHBOURS_A_FRAME = 4,
};

static const hop_election *election(hop_mac *mac)
{
    hop_access *access = &mac->access;
    /* In a crowd each hello brings news from two hops away, and that is old already. */
    hop_time pause = hop_mac_frames(mac, mac->neighbours.count / NEIGHBOURS_A_FRAME);
    if (access->election_stale || (access->far_news && mac->now >= access->gathered_at + pause)) {
        if (!hop_election_gather(&access->election, &mac->neighbours, mac->config.id))
            mac->counters[HOP_COUNTER_TABLE_FULL]++;
        access->election_stale = access->far_news = false;
        access->gathered_at = mac->now;
    }
    return &access->election;
}

hop_right hop_access_right(hop_mac *mac, int64_t slot)
{
    const hop_slot_plan *plan = &mac->config.plan;
    const hop_reservations *reservations = &mac->reservations;
    hop_slots bit = hop_slot_bit(plan, slot);
    if (bit & hop_claimed(reservations->claims) & ~reservations->unannounced)
        return HOP_RIGHT_RESERVED;
    if (bit & reservations->taken & ~reservations->unannounced)
        return HOP_RIGHT_NONE;
    hop_contender self = {mac->config.id, (uint8_t)mac->access.counted};
    if (hop_election_won(election(mac), plan, slot, self, self))
        return HOP_RIGHT_ELECTED;
    bool contends = mac->now < mac->access.unknown_until && hop_is_contention_slot(plan, slot) &&
                    hop_hash(mac->config.id, (uint64_t)slot) % 2;
    return contends ? HOP_RIGHT_CONTENDED : HOP_RIGHT_NONE;
}

int64_t hop_access_next_turn(hop_mac *mac, int64_t slot)
{
    int64_t horizon = slot + mac->config.plan.slots_per_frame;
    while (slot < horizon && hop_access_right(mac, slot) == HOP_RIGHT_NONE)
        slot++;
    return slot;
}

static bool is_turn_of(hop_mac *mac, const hop_neighbour *neighbour, int64_t slot)
{
    const hop_slot_plan *plan = &mac->config.plan;
    hop_slots bit = hop_slot_bit(plan, slot);
    if (bit & mac->reservations.taken)
        return bit & neighbour->claims.firm;
    hop_contender candidate = {neighbour->id, (uint8_t)neighbour->load};
    hop_contender self = {mac->config.id, (uint8_t)mac->access.advertised};
    return hop_election_won(election(mac), plan, slot, candidate, self);
}

hop_time hop_access_turns_passed(hop_mac *mac, const hop_neighbour *neighbour, hop_time from)
{
    /* In a crowd, more of its seeming turns go to nodes that are three hops from here. */
    unsigned turns = election(mac)->count <= FEW_CONTENDERS ? 2 : 3;
    int64_t slot = hop_slot_from(&mac->clock, from);
    int64_t horizon = slot + LOOK_AHEAD_FRAMES * mac->config.plan.slots_per_frame;
    for (; turns > 0 && slot < horizon; slot++)
        turns -= is_turn_of(mac, neighbour, slot);
    return hop_slot_start(&mac->clock, slot);
}

hop_time hop_access_own_slot_passed(const hop_mac *mac, const hop_neighbour *neighbour,
                                    hop_time from)
{
    if (hop_count_slots(neighbour->claims.firm) != 1)
        return HOP_NEVER;
    int64_t slot = hop_slot_from(&mac->clock, from);
    while (!(hop_slot_bit(&mac->config.plan, slot) & neighbour->claims.firm))
        slot++;
    return hop_slot_start(&mac->clock, slot + 1);
}

static hop_load present_load(hop_mac *mac)
{
    /* A flood fills every queue at once, and would leave a weight on all that outlasts it. */
    size_t data_bytes = hop_queue_waiting_bytes(&mac->queue) -
                        hop_queue_class_bytes(&mac->queue, HOP_CLASS_CONTROL);
    if (data_bytes > BACKLOG_SLOTS * hop_mac_robust_slot_bytes(mac))
        mac->access.backlog_until = mac->now + hop_mac_frames(mac, BACKLOG_HOLD_FRAMES);
    if (mac->now < mac->access.backlog_until)
        return HOP_LOAD_BACKLOG;
    hop_claims claims = mac->reservations.claims;
    /* In a crowd everyone is near a circuit, and a weight that all have is none. */
    bool near_circuit = hop_claimed(claims) || (claims.nearby && !hop_mac_is_crowded(mac));
    return near_circuit || mac->now < mac->access.active_until ? HOP_LOAD_ACTIVE : HOP_LOAD_IDLE;
}

/* A leaky bucket, so that a stray packet or a passing flood does not make every node active. */
void hop_access_on_traffic(hop_mac *mac)
{
    hop_access *access = &mac->access;
    hop_time full = mac->now + hop_mac_frames(mac, ACTIVE_PACKETS * ACTIVE_PACKET_FRAMES);
    access->drained_at = hop_earlier(
        hop_later(access->drained_at, mac->now) + hop_mac_frames(mac, ACTIVE_PACKET_FRAMES), full);
    if (access->drained_at == full)
        access->active_until = mac->now + hop_mac_frames(mac, ACTIVE_HOLD_FRAMES);
}

/*
 * A call's destination has no slot to answer in. Where shared ones are few and many draw for them,
 * its turns would come so far apart that the sender took a good link for a dead one.
 */
void hop_access_on_call(hop_mac *mac)
{
    if (hop_mac_is_crowded(mac) && hop_reservation_is_busy(mac) && mac->reservations.count == 0)
        mac->access.backlog_until = mac->now + hop_mac_frames(mac, BACKLOG_HOLD_FRAMES);
}

hop_load hop_access_advertise(hop_mac *mac)
{
    hop_load load = present_load(mac);
    hop_access *access = &mac->access;
    if (load > access->advertised)
        access->counts_at =
            mac->now +
            hop_mac_frames(mac, LOAD_SPREAD_FRAMES +
                                    hop_hello_hastened_frames(mac->neighbours.count) / 2);
    if (load < access->counted || mac->now >= access->counts_at)
        access->counted = load;
    access->advertised = load;
    return load;
}
