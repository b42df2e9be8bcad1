/*
 * Selective retransmission. Bursts are acknowledged, not pieces, and the sender remembers which
 * units each burst held, so a lost piece can be cut afresh for a slower mode.
 */
#include "mac/delivery.h"

#include "core/numeric.h"
#include "mac/access.h"
#include "mac/links.h"
#include "mac/reservation.h"

enum {
    STANDING_QUEUE_FRAMES = 12, /* a datagram that waits this long among so many others is shed */
    STANDING_QUEUE_PACKETS = 8,
    STANDING_QUEUE_SLOTS = 32, /* of qpsk-1/2; less is soon sent, once the node has its turn */
    HELLOS_FOR_ONE_TRY = 4,
    FEW_NEIGHBOURS = 6, /* among no more, an idle node's turns are ample for its broadcasts */
    MISSES_TO_FALL_BACK = 2,
    MISSES_UNDER_A_CALL = 2,
    MISSES_ON_CLEAN_LINK = 3,
    MISSES_FOR_LOSS_MAX = 6,
    MISSES_WHILE_HOPEFUL = 3,
    SILENT_FRAMES = 25, /* two hellos */
};

static const float first_loss = 0.06f;
static const float loss_weight = 1.0f / 64;
static const float misses_per_loss = 60;

hop_outbox hop_delivery_start(hop_mac *mac)
{
    /* Fresh numbers, unlike any that the neighbour remembers from an earlier life of the link. */
    uint64_t bits = hop_hash(hop_random_bits(&mac->random), (uint64_t)mac->now);
    uint16_t number = (uint16_t)(bits >> 16);
    return (hop_outbox){.next_serial = (uint16_t)bits,
                        .next_number = number,
                        .last_answered = (uint16_t)(number - 1),
                        .loss = first_loss};
}

hop_time hop_delivery_ack_hold(const hop_mac *mac)
{
    return hop_mac_turnaround(mac) + mac->config.plan.slot / 2;
}

static void refuse(hop_mac *mac, const hop_send *send, hop_drop cause)
{
    hop_mac_notify(mac, &(hop_notice){.kind = HOP_NOTICE_FAILURE, .failure = {*send, cause}});
}

static void hand_back(hop_mac *mac, hop_queued *packet, hop_drop cause)
{
    refuse(mac, &packet->send, cause);
    hop_queue_remove(&mac->queue, packet);
}

static void enqueue(hop_mac *mac, const hop_send *send)
{
    if (!hop_queue_add(&mac->queue, mac->now, send)) {
        refuse(mac, send, HOP_DROP_QUEUE_FULL);
        return;
    }
    if (send->to != HOP_EVERYONE || mac->neighbours.count > FEW_NEIGHBOURS)
        hop_access_on_traffic(mac);
    hop_queued *excess = hop_queue_excess(&mac->queue, send->class);
    if (excess)
        hand_back(mac, excess, HOP_DROP_QUEUE_FULL);
    hop_booking *booking = hop_reservation_of(mac, send);
    if (booking)
        booking->used_at = mac->now;
    hop_mac_wake_at(mac, send->deadline);
    if (send->class == HOP_CLASS_DATAGRAM)
        hop_mac_wake_at(mac, mac->now + hop_mac_frames(mac, STANDING_QUEUE_FRAMES));
}

void hop_delivery_submit(hop_mac *mac, const hop_send *send)
{
    if (send->layers.base.size > HOP_PACKET_MAX || send->layers.extra.size > HOP_PACKET_MAX)
        refuse(mac, send, HOP_DROP_TOO_BIG);
    else if (send->to != HOP_EVERYONE &&
             !hop_neighbour_is_up(hop_neighbour_find(&mac->neighbours, send->to)))
        refuse(mac, send, HOP_DROP_NO_LINK);
    else if (send->deadline <= mac->now)
        refuse(mac, send, HOP_DROP_DEADLINE);
    else
        enqueue(mac, send);
}

/* Whether the neighbour could still tell duplicates, and hold the parts, with one more begun. */
static bool may_begin(const hop_mac *mac, const hop_neighbour *neighbour)
{
    unsigned in_parts = 0;
    for (const hop_queued *packet = mac->queue.first; packet; packet = packet->next) {
        if (!packet->begun || packet->send.to != neighbour->id)
            continue;
        in_parts += packet->burst_numbers[0] != packet->burst_numbers[HOP_PACKET_UNITS - 1];
        if ((uint16_t)(neighbour->outbox.next_serial - packet->serial) >= HOP_SERIAL_WINDOW)
            return false;
    }
    return in_parts < HOP_PARTIALS_MAX - 4; /* the rest are for broadcasts, and abandoned parts */
}

bool hop_delivery_is_ready(const hop_mac *mac, const hop_queued *packet)
{
    if (!packet->waiting || packet->send.to == HOP_EVERYONE)
        return packet->waiting != 0;
    const hop_neighbour *neighbour = hop_neighbour_find(&mac->neighbours, packet->send.to);
    const hop_outbox *outbox = &neighbour->outbox;
    return !outbox->flights[outbox->next_number % HOP_ACK_HISTORY].open &&
           (packet->begun || may_begin(mac, neighbour));
}

/*
 * A call has tried such a link in every frame, so its silence is no ordinary loss, unless the slots
 * are so full that the neighbour is short of turns.
 */
static bool is_proven(const hop_mac *mac, const hop_neighbour *neighbour)
{
    return neighbour->outbox.loss * misses_per_loss < 1 && !neighbour->out.weak &&
           !hop_reservation_is_busy(mac) && hop_reservation_leads_to(mac, neighbour->id);
}

void hop_delivery_on_sent(hop_mac *mac, hop_neighbour *neighbour, hop_time end, hop_slots own_slot)
{
    hop_time earliest =
        end + hop_delivery_ack_hold(mac) + mac->config.plan.lead + mac->config.plan.slot;
    hop_time answered = hop_access_turns_passed(mac, neighbour, earliest);
    /* A relay's answer rides with the packet that it passes on, and waits for nothing. */
    hop_time passed_on = end + hop_mac_turnaround(mac) + mac->config.plan.lead;
    if (is_proven(mac, neighbour))
        answered = hop_earlier(answered, hop_access_own_slot_passed(mac, neighbour, passed_on));
    hop_time expires = answered + hop_mac_turnaround(mac);
    if ((uint16_t)(neighbour->outbox.last_answered + 1) == neighbour->outbox.next_number)
        neighbour->outbox.unanswered_since = end;
    /* A call's later bursts show a loss soon enough, and a false one would cost it its slot. */
    if (own_slot && hop_mac_is_crowded(mac))
        expires = hop_later(expires, end + hop_mac_frames(mac, HOP_ACK_HISTORY - 2));
    uint16_t number = neighbour->outbox.next_number++;
    neighbour->outbox.flights[number % HOP_ACK_HISTORY] =
        (hop_flight){true, number, own_slot, expires};
    hop_mac_wake_at(mac, expires);
}

/* Either of a unit's last two tries can deliver it, but only the last can fail it. */
static uint64_t unsettled_units(const hop_queued *packet, uint16_t burst_number, bool arrived)
{
    uint64_t units = 0;
    for (uint64_t rest = packet->tried & ~packet->acknowledged; rest; rest &= rest - 1)
        if (packet->burst_numbers[__builtin_ctzll(rest)] == burst_number ||
            (arrived && packet->earlier_numbers[__builtin_ctzll(rest)] == burst_number))
            units |= rest & -rest;
    return units;
}

static void settle_units(hop_mac *mac, hop_node_id to, uint16_t burst_number, bool arrived)
{
    for (hop_queued *packet = mac->queue.first, *next; packet; packet = next) {
        next = packet->next;
        uint64_t units = packet->send.to == to ? unsettled_units(packet, burst_number, arrived) : 0;
        packet->waiting = arrived ? packet->waiting & ~units : packet->waiting | units;
        packet->acknowledged |= arrived ? units : 0;
        if (packet->acknowledged == UINT64_MAX)
            hop_queue_remove(&mac->queue, packet);
    }
}

static void close_flight(hop_mac *mac, hop_neighbour *neighbour, hop_flight *flight, bool arrived)
{
    flight->open = false;
    settle_units(mac, neighbour->id, flight->number, arrived);
    hop_rate_on_outcome(&neighbour->rate, arrived);
    hop_reservation_on_outcome(mac, flight->own_slot, arrived);
}

static void count_loss(hop_outbox *outbox, bool lost)
{
    outbox->loss += loss_weight * ((lost ? 1.0f : 0.0f) - outbox->loss);
}

void hop_delivery_on_ack(hop_mac *mac, hop_neighbour *neighbour, const hop_ack *ack)
{
    hop_outbox *outbox = &neighbour->outbox;
    uint16_t last_sent = (uint16_t)(outbox->next_number - 1);
    uint16_t latest = (uint16_t)(last_sent - (uint8_t)(last_sent - ack->latest));
    int news = hop_serial_after(latest, outbox->last_answered);
    if (!ack->has_history || news <= 0)
        return;
    uint32_t history = (uint32_t)ack->earlier << 1 | 1;
    for (int age = HOP_MIN(news - 1, HOP_ACK_HISTORY); age >= 0; age--) {
        uint16_t number = (uint16_t)(latest - age);
        hop_flight *flight = &outbox->flights[number % HOP_ACK_HISTORY];
        bool arrived = history >> age & 1;
        bool in_time = flight->open && flight->number == number;
        if (in_time)
            close_flight(mac, neighbour, flight, arrived);
        else
            settle_units(mac, neighbour->id, number, arrived);
        count_loss(outbox, !(arrived && in_time));
    }
    /* The answer does not reach back to these. */
    for (int age = HOP_ACK_HISTORY + 1; age < news; age++)
        settle_units(mac, neighbour->id, (uint16_t)(latest - age), false);
    outbox->last_answered = latest;
    outbox->unanswered_since = mac->now + 1;
    outbox->misses = 0;
    neighbour->doubted = false;
}

/* In a crowd, many of a neighbour's seeming turns are not its own, and only a long wait is sure. */
static bool may_still_await_turn(const hop_mac *mac, const hop_neighbour *neighbour)
{
    return hop_mac_is_crowded(mac) && hop_reservation_leads_to(mac, neighbour->id) &&
           mac->now <
               neighbour->outbox.unanswered_since + hop_mac_frames(mac, mac->neighbours.count);
}

/*
 * Such silence says nothing of a call's slot or mode. Repeats would only hold up its later packets,
 * and a move or a slower mode would take more of the slots that the answer is waiting for.
 */
static bool has_had_no_turn(const hop_mac *mac, const hop_neighbour *neighbour)
{
    return may_still_await_turn(mac, neighbour) && hop_reservation_is_busy(mac) &&
           neighbour->heard_at < neighbour->outbox.unanswered_since;
}

/* A link gets more tries if it is lossy, is still heard, or has fallen back to its last mode. */
static bool has_stopped_answering(const hop_mac *mac, const hop_neighbour *neighbour)
{
    const hop_outbox *outbox = &neighbour->outbox;
    if (neighbour->rate.mode != HOP_MODE_BPSK_1_2 &&
        mac->now >= hop_links_hellos_missed_at(mac, neighbour, HELLOS_FOR_ONE_TRY))
        return true;
    if (may_still_await_turn(mac, neighbour))
        return false;
    bool silent = neighbour->heard_at < outbox->unanswered_since &&
                  mac->now > outbox->unanswered_since + hop_mac_frames(mac, 5) / 4;
    if (outbox->misses >= MISSES_UNDER_A_CALL && silent && is_proven(mac, neighbour))
        return true;
    if (mac->now < outbox->first_miss_at + hop_mac_frames(mac, 1))
        return false;
    unsigned allowed = MISSES_ON_CLEAN_LINK;
    if (mac->now < neighbour->heard_at + hop_mac_frames(mac, SILENT_FRAMES))
        allowed += HOP_MIN((unsigned)(outbox->loss * misses_per_loss), MISSES_FOR_LOSS_MAX);
    if (neighbour->heard_at > outbox->first_miss_at || neighbour->rate.mode == HOP_MODE_BPSK_1_2)
        allowed += MISSES_WHILE_HOPEFUL;
    return outbox->misses >= allowed;
}

bool hop_delivery_time_out(hop_mac *mac, hop_neighbour *neighbour)
{
    hop_outbox *outbox = &neighbour->outbox;
    if ((uint16_t)(outbox->last_answered + 1) == outbox->next_number)
        return false;
    bool missed = false;
    for (unsigned i = 0; i < HOP_ACK_HISTORY; i++) {
        hop_flight *flight = &outbox->flights[i];
        if (!flight->open || !hop_mac_reached(mac, flight->expires))
            continue;
        if (flight->own_slot && has_had_no_turn(mac, neighbour)) {
            flight->open = false;
        } else {
            close_flight(mac, neighbour, flight, false);
            missed = true;
        }
    }
    /* Bursts that expire together were waiting for the same answer, and count as one miss. */
    if (missed && outbox->misses++ == 0)
        outbox->first_miss_at = mac->now;
    if (missed && outbox->misses >= MISSES_TO_FALL_BACK)
        hop_rate_on_silence(&neighbour->rate, &mac->config);
    return missed && has_stopped_answering(mac, neighbour);
}

void hop_delivery_abandon(hop_mac *mac, hop_neighbour *neighbour)
{
    for (hop_queued *packet = mac->queue.first, *next; packet; packet = next) {
        next = packet->next;
        if (packet->send.to == neighbour->id)
            hand_back(mac, packet, packet->begun ? HOP_DROP_UNANSWERED : HOP_DROP_NO_LINK);
    }
    for (unsigned i = 0; i < HOP_ACK_HISTORY; i++)
        neighbour->outbox.flights[i].open = false;
    neighbour->outbox.misses = 0;
}

static bool stands_in_queue(hop_mac *mac, const hop_queued *packet)
{
    return packet->send.class == HOP_CLASS_DATAGRAM && !packet->begun &&
           hop_mac_reached(mac, packet->queued_at + hop_mac_frames(mac, STANDING_QUEUE_FRAMES)) &&
           mac->queue.counts[HOP_CLASS_DATAGRAM] > STANDING_QUEUE_PACKETS &&
           hop_queue_class_bytes(&mac->queue, HOP_CLASS_DATAGRAM) >
               STANDING_QUEUE_SLOTS * hop_mac_robust_slot_bytes(mac);
}

void hop_delivery_chores(hop_mac *mac)
{
    for (hop_queued *packet = mac->queue.first, *next; packet; packet = next) {
        next = packet->next;
        if (hop_mac_reached(mac, packet->send.deadline))
            hand_back(mac, packet, HOP_DROP_DEADLINE);
        else if (stands_in_queue(mac, packet))
            hand_back(mac, packet, HOP_DROP_QUEUE_DELAY);
    }
}
