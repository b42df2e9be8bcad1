/* Aggregation and fragmentation. */
#include "mac/packing.h"

#include "mac/delivery.h"
#include "mac/reach.h"
#include "mac/reservation.h"

enum { WORTHWHILE_PART_BYTES = 64 }; /* spare room that is worth cutting a datagram for */

static bool is_candidate(hop_mac *mac, const hop_queued *packet, hop_slots own_slot)
{
    if (own_slot) {
        const hop_booking *booking = hop_reservation_of(mac, &packet->send);
        if (!booking || !(booking->slots & own_slot))
            return false;
    }
    return hop_delivery_is_ready(mac, packet);
}

hop_queued *hop_packing_first(hop_mac *mac, hop_slots own_slot)
{
    hop_queued *packet = mac->queue.first;
    while (packet && !is_candidate(mac, packet, own_slot))
        packet = packet->next;
    return packet;
}

hop_mode hop_packing_mode(const hop_mac *mac, const hop_queued *packet)
{
    const hop_neighbour *neighbour = hop_neighbour_find(&mac->neighbours, packet->send.to);
    bool has_extra = packet->send.layers.extra.size > 0;
    if (!neighbour)
        return has_extra ? HOP_MODE_LAYERED : hop_reach_packet_mode(mac);
    if (has_extra && hop_rate_keeps_layers(&neighbour->rate, &mac->config, mac->now))
        return HOP_MODE_LAYERED;
    if (has_extra || packet->send.class == HOP_CLASS_CONTROL)
        return hop_rate_robust_mode(&neighbour->rate);
    bool bulk = packet->send.class == HOP_CLASS_DATAGRAM &&
                (mac->config.mode_is_fixed || mac->access.advertised == HOP_LOAD_BACKLOG);
    return bulk ? neighbour->rate.bulk_mode : neighbour->rate.mode;
}

bool hop_packing_reaches_all(const hop_mac *mac, hop_mode mode)
{
    if (hop_reach_broadcast_mode(mac) == HOP_MODE_BPSK_1_2)
        return mode == HOP_MODE_BPSK_1_2;
    return mode <= HOP_MODE_QPSK_1_2 || (mode == HOP_MODE_LAYERED && mac->config.merging);
}

static bool may_ride(const hop_mac *mac, const hop_neighbour *neighbour, hop_mode wanted,
                     hop_mode mode)
{
    bool pinned =
        wanted == HOP_MODE_LAYERED || (mac->config.mode_is_fixed && wanted > HOP_MODE_QPSK_1_2);
    if (wanted == mode || pinned)
        return wanted == mode;
    return neighbour ? hop_rate_bears(&neighbour->rate, &mac->config, mode)
                     : hop_packing_reaches_all(mac, mode) || mode < wanted;
}

static hop_bytes cut_layer(hop_bytes layer, size_t size, const hop_piece *piece)
{
    return (hop_bytes){layer.data + hop_unit_offset(size, piece->first_unit),
                       hop_units_size(size, piece->first_unit, piece->unit_count)};
}

static void cut(hop_piece *piece, const hop_queued *packet, unsigned unit_count)
{
    piece->unit_count = (uint8_t)unit_count;
    piece->layers.base = cut_layer(packet->send.layers.base, piece->base_size, piece);
    piece->layers.extra = cut_layer(packet->send.layers.extra, piece->extra_size, piece);
}

/* The packet's first run of waiting units. */
static hop_piece next_piece(const hop_mac *mac, const hop_queued *packet,
                            const hop_neighbour *neighbour, bool with_extra)
{
    uint16_t serial = neighbour ? neighbour->outbox.next_serial : mac->broadcast_serial;
    hop_piece piece = {.to = packet->send.to,
                       .burst_number = neighbour ? (uint8_t)neighbour->outbox.next_number : 0,
                       .serial = packet->begun ? packet->serial : serial,
                       .base_size = (uint16_t)packet->send.layers.base.size,
                       .extra_size = with_extra ? (uint16_t)packet->send.layers.extra.size : 0,
                       .first_unit = (uint8_t)__builtin_ctzll(packet->waiting)};
    uint64_t beyond = ~(packet->waiting >> piece.first_unit);
    cut(&piece, packet, beyond ? (unsigned)__builtin_ctzll(beyond) : HOP_PACKET_UNITS);
    return piece;
}

/* A packet that the next burst could hold whole is better left for it. */
static bool is_worth_cutting(const hop_frame_writer *frame, const hop_queued *packet,
                             const hop_piece *piece)
{
    size_t alone = HOP_FRAME_HEADER_BYTES + HOP_ACK_BYTES + hop_piece_overhead(piece, HOP_NOBODY) +
                   piece->layers.base.size;
    return alone > frame->base.capacity || piece->layers.extra.size > frame->extra.capacity ||
           (packet->send.class == HOP_CLASS_DATAGRAM && piece->to != HOP_EVERYONE &&
            hop_writer_room(&frame->base) >= WORTHWHILE_PART_BYTES);
}

static bool write_most(hop_frame_writer *frame, const hop_queued *packet, hop_piece *piece)
{
    if (hop_frame_add_piece(frame, piece))
        return true;
    if (!is_worth_cutting(frame, packet, piece))
        return false;
    while (piece->unit_count > 1) {
        cut(piece, packet, piece->unit_count - 1U);
        if (piece->layers.base.size + piece->layers.extra.size == 0)
            return false;
        if (hop_frame_add_piece(frame, piece))
            return true;
    }
    return false;
}

static void note_addressee(hop_draft *draft, hop_neighbour *neighbour)
{
    for (unsigned i = 0; i < draft->addressee_count; i++)
        if (draft->addressees[i] == neighbour)
            return;
    draft->addressees[draft->addressee_count++] = neighbour;
}

static void note_piece(hop_mac *mac, hop_queued *packet, hop_neighbour *neighbour,
                       const hop_piece *piece)
{
    uint64_t units = hop_units(piece->first_unit, piece->unit_count);
    if (!packet->begun)
        hop_queue_begin(&mac->queue, packet,
                        neighbour ? neighbour->outbox.next_serial++ : mac->broadcast_serial++);
    mac->counters[HOP_COUNTER_RETRANSMISSIONS] += (packet->tried & units) != 0;
    packet->waiting &= ~units;
    for (unsigned i = 0; neighbour && i < piece->unit_count; i++) {
        unsigned unit = piece->first_unit + i;
        uint16_t number = neighbour->outbox.next_number;
        packet->earlier_numbers[unit] =
            packet->tried >> unit & 1 ? packet->burst_numbers[unit] : number;
        packet->burst_numbers[unit] = number;
    }
    packet->tried |= units;
}

static void note_payload(hop_mac *mac, hop_draft *draft, const hop_send *send)
{
    if (send->id.stream.port == 0)
        return;
    draft->has_payload = true;
    hop_mac_emit(mac, (hop_event){.kind = HOP_EVENT_PACKET_SENT,
                                  .peer = send->to,
                                  .packet = send->id,
                                  .burst = {.start = draft->start}});
}

/* Returns false when the burst is too full for the packet, so that none behind it overtakes. */
static bool pack(hop_mac *mac, hop_draft *draft, hop_queued *packet)
{
    hop_neighbour *neighbour = hop_neighbour_find(&mac->neighbours, packet->send.to);
    hop_mode wanted = hop_packing_mode(mac, packet);
    if (!may_ride(mac, neighbour, wanted, draft->mode))
        return true;
    uint64_t waited = packet->waiting;
    while (packet->waiting) {
        hop_piece piece = next_piece(mac, packet, neighbour, wanted == HOP_MODE_LAYERED);
        if (!write_most(&draft->frame, packet, &piece))
            break;
        note_piece(mac, packet, neighbour, &piece);
    }
    if (packet->waiting == waited)
        return false;
    note_payload(mac, draft, &packet->send);
    bool finished = !packet->waiting;
    mac->counters[HOP_COUNTER_BASE_ONLY] +=
        finished && packet->send.layers.extra.size > 0 && wanted != HOP_MODE_LAYERED;
    if (neighbour)
        note_addressee(draft, neighbour);
    else if (finished)
        hop_queue_remove(&mac->queue, packet);
    return finished;
}

void hop_packing_fill(hop_mac *mac, hop_draft *draft, hop_slots own_slot)
{
    for (hop_queued *packet = mac->queue.first, *next; packet; packet = next) {
        next = packet->next;
        if (is_candidate(mac, packet, own_slot) && !pack(mac, draft, packet))
            return;
    }
}
