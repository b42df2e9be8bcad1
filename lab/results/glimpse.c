#include "lab/results/glimpse.h"

#include <string.h>

#define SMALL_NETWORK 64 /* nodes */

hop_time hop_glimpse_interval(const hop_flowgraph *flowgraph)
{
    return (flowgraph->node_count <= SMALL_NETWORK ? 100 : 500) * HOP_MILLISECOND;
}

static int rank_of(const hop_glimpsed_burst *burst)
{
    return burst->symbols.count ? 1 + burst->addressed + 2 * (burst->mode == HOP_MODE_LAYERED) : 0;
}

bool hop_burst_tells_more(const hop_glimpsed_burst *burst, const hop_glimpsed_burst *other)
{
    if (rank_of(burst) != rank_of(other))
        return rank_of(burst) > rank_of(other);
    return burst->snr_db < other->snr_db;
}

void hop_net_glimpse_encode(hop_writer *writer, const hop_net_glimpse *glimpse)
{
    hop_write_u8(writer, glimpse->backbone);
    hop_write_u8(writer, glimpse->link_count);
    for (size_t i = 0; i < glimpse->link_count; i++) {
        hop_write_u16(writer, glimpse->links[i].neighbour);
        hop_write_u8(writer, glimpse->links[i].snr_db);
        hop_write_u8(writer, (uint8_t)glimpse->links[i].grade);
    }
    hop_write_u8(writer, glimpse->hop_count);
    for (size_t i = 0; i < glimpse->hop_count; i++) {
        hop_write_stream(writer, glimpse->hops[i].circuit);
        hop_write_u16(writer, glimpse->hops[i].next);
    }
    hop_cluster_view_encode(writer, &glimpse->clusters);
}

bool hop_net_glimpse_decode(hop_reader *reader, hop_net_glimpse *glimpse)
{
    glimpse->backbone = hop_read_below(reader, 2);
    glimpse->link_count = hop_read_below(reader, HOP_NEIGHBOURS_MAX + 1);
    for (size_t i = 0; i < glimpse->link_count; i++) {
        glimpse->links[i].neighbour = hop_read_u16(reader);
        glimpse->links[i].snr_db = hop_read_u8(reader);
        glimpse->links[i].grade = hop_read_below(reader, HOP_GRADE_KINDS);
    }
    glimpse->hop_count = hop_read_below(reader, HOP_GLIMPSE_HOPS_MAX + 1);
    for (size_t i = 0; i < glimpse->hop_count; i++) {
        glimpse->hops[i].circuit = hop_read_stream(reader);
        glimpse->hops[i].next = hop_read_u16(reader);
    }
    return hop_cluster_view_decode(reader, &glimpse->clusters) && hop_reader_done(reader);
}

void hop_symbols_encode(hop_writer *writer, const hop_symbols *symbols)
{
    hop_write_sized(writer,
                    (hop_bytes){(const uint8_t *)symbols->parts, 2 * (size_t)symbols->count});
}

bool hop_symbols_decode(hop_reader *reader, hop_symbols *symbols)
{
    hop_bytes parts = hop_read_sized(reader);
    if (!hop_reader_done(reader) || parts.size > sizeof symbols->parts || parts.size % 2)
        return false;
    symbols->count = (uint16_t)(parts.size / 2);
    if (parts.size)
        memcpy(symbols->parts, parts.data, parts.size);
    return true;
}

void hop_mac_glimpse_encode(hop_writer *writer, const hop_mac_glimpse *glimpse)
{
    const hop_glimpsed_burst *burst = &glimpse->burst;
    hop_slot_table_encode(writer, &glimpse->held);
    hop_write_u32(writer, glimpse->control_slots);
    hop_write_u32(writer, glimpse->data_slots);
    hop_write_u16(writer, burst->from);
    hop_write_u8(writer, (uint8_t)burst->mode);
    hop_write_float(writer, burst->snr_db);
    hop_write_u8(writer, burst->addressed);
    hop_write_u8(writer, burst->had_extra);
    hop_write_u8(writer, burst->extra_passed);
    hop_symbols_encode(writer, &burst->symbols);
}

bool hop_mac_glimpse_decode(hop_reader *reader, hop_mac_glimpse *glimpse)
{
    hop_glimpsed_burst *burst = &glimpse->burst;
    if (!hop_slot_table_decode(reader, &glimpse->held))
        return false;
    glimpse->control_slots = hop_read_u32(reader);
    glimpse->data_slots = hop_read_u32(reader);
    burst->from = hop_read_u16(reader);
    burst->mode = hop_read_below(reader, HOP_MODE_COUNT);
    burst->snr_db = hop_read_float(reader);
    burst->addressed = hop_read_below(reader, 2);
    burst->had_extra = hop_read_below(reader, 2);
    burst->extra_passed = hop_read_below(reader, 2);
    return hop_symbols_decode(reader, &burst->symbols);
}

void hop_control_glimpse_encode(hop_writer *writer, const hop_control_glimpse *glimpse)
{
    hop_write_stream(writer, glimpse->circuit);
    hop_write_u8(writer, glimpse->type);
    hop_write_u16(writer, glimpse->peer);
    hop_write_u8(writer, glimpse->heard);
}

bool hop_control_glimpse_decode(hop_reader *reader, hop_control_glimpse *glimpse)
{
    glimpse->circuit = hop_read_stream(reader);
    glimpse->type = hop_read_u8(reader);
    glimpse->peer = hop_read_u16(reader);
    glimpse->heard = hop_read_below(reader, 2);
    return hop_reader_done(reader);
}
