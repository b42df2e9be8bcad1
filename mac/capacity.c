/* What a slot plan holds for circuits. */
#include "mac/capacity.h"

#include "core/numeric.h"

/* Bytes left for pieces in one slot, beside the header and one acknowledgement. */
static double base_room(hop_burst_room room)
{
    return (double)room.base_bytes - HOP_FRAME_HEADER_BYTES - HOP_ACK_BYTES;
}

/* How many of something with these sizes fit a slot. */
static double fitting(double base, double extra, double base_bytes, double extra_bytes)
{
    double count = base_bytes / base;
    return floor(extra > 0 ? HOP_MIN(count, extra_bytes / extra) : count);
}

static double slots_per_packet(hop_burst_room room, hop_demand demand)
{
    hop_piece piece = {.base_size = demand.base_bytes,
                       .extra_size = demand.extra_bytes,
                       .unit_count = HOP_PACKET_UNITS};
    double size = (double)hop_piece_overhead(&piece, HOP_NOBODY) + demand.base_bytes;
    double packets = fitting(size, demand.extra_bytes, base_room(room), room.extra_bytes);
    if (packets >= 1)
        return 1 / packets;
    piece.unit_count = 1;
    double units =
        fitting((double)HOP_MAX(demand.base_bytes, 1) / HOP_PACKET_UNITS,
                (double)demand.extra_bytes / HOP_PACKET_UNITS,
                base_room(room) - (double)hop_piece_overhead(&piece, HOP_NOBODY), room.extra_bytes);
    return units >= 1 ? ceil(HOP_PACKET_UNITS / units) : INFINITY;
}

static unsigned slots_in_mode(const hop_slot_plan *plan, hop_demand demand, hop_mode mode)
{
    if (!(demand.rate > 0) || demand.base_bytes > HOP_PACKET_MAX ||
        demand.extra_bytes > HOP_PACKET_MAX)
        return 0;
    double packets = demand.rate * hop_to_seconds(hop_frame_length(plan));
    const double rounding = 1e-6;
    double slots = ceil(packets * slots_per_packet(plan->room[mode][0], demand) * (1 - rounding));
    return slots <= hop_mac_reservable_slots(plan) ? (unsigned)slots : 0;
}

unsigned hop_mac_slots_needed(const hop_slot_plan *plan, hop_demand demand)
{
    return slots_in_mode(plan, demand, demand.extra_bytes ? HOP_MODE_LAYERED : HOP_MODE_QPSK_1_2);
}

unsigned hop_capacity_at_snr(const hop_slot_plan *plan, hop_demand demand, float snr_db)
{
    const float margin_db = 3;
    bool spares_a_cut = slots_per_packet(plan->room[HOP_MODE_QPSK_1_2][0], demand) > 1 &&
                        slots_per_packet(plan->room[HOP_MODE_QPSK_3_4][0], demand) <= 1;
    unsigned needed = hop_mac_slots_needed(plan, demand);
    if (!needed || demand.extra_bytes || !spares_a_cut ||
        snr_db < plan->needed_snr_db[HOP_MODE_QPSK_3_4] + margin_db)
        return needed;
    return slots_in_mode(plan, demand, HOP_MODE_QPSK_3_4);
}

unsigned hop_capacity_in_bpsk(const hop_slot_plan *plan, hop_demand demand)
{
    demand.extra_bytes = 0;
    return slots_in_mode(plan, demand, HOP_MODE_BPSK_1_2);
}

unsigned hop_mac_reservable_slots(const hop_slot_plan *plan)
{
    return hop_count_slots(hop_all_slots(plan) & ~hop_open_slots(plan));
}

static hop_slots first_run(const hop_slot_plan *plan, hop_slots available, int64_t from,
                           unsigned length)
{
    for (int64_t start = from; start < from + plan->slots_per_frame; start++) {
        hop_slots run = 0;
        for (unsigned i = 0; i < length; i++)
            run |= hop_slot_bit(plan, start + i);
        if ((run & available) == run)
            return run;
    }
    return 0;
}

hop_slots hop_capacity_pick(const hop_slot_plan *plan, hop_slots available, int64_t ideal,
                            unsigned count)
{
    if (count > hop_count_slots(available))
        return 0;
    hop_slots picked = 0;
    for (unsigned length = count; length > 0;) {
        hop_slots run = first_run(plan, available & ~picked, ideal, length);
        picked |= run;
        length = run ? HOP_MIN(length, count - hop_count_slots(picked)) : length - 1;
    }
    return picked;
}
