#include "core/event.h"

static void write_summary(hop_writer *writer, const hop_burst_summary *burst)
{
    hop_write_i64(writer, burst->start);
    hop_write_i64(writer, burst->duration);
    hop_write_u8(writer, (uint8_t)burst->mode);
    hop_write_float(writer, burst->snr_db);
    hop_write_u8(writer, burst->control_only);
    hop_write_u8(writer, burst->had_extra);
    hop_write_u8(writer, burst->extra_passed);
    hop_write_bit_count(writer, burst->base_count);
    hop_write_bit_count(writer, burst->extra_count);
    hop_write_layers(writer, burst->layers);
    if (!burst->layers.base.size)
        return;
    hop_write_i64(writer, burst->slot);
    hop_write_u8(writer, burst->in_reserved_slot);
    hop_write_u8(writer, burst->boost_db);
}

static void read_summary(hop_reader *reader, hop_burst_summary *burst)
{
    *burst = (hop_burst_summary){.start = hop_read_i64(reader)};
    burst->duration = hop_read_i64(reader);
    burst->mode = hop_read_below(reader, HOP_MODE_COUNT);
    burst->snr_db = hop_read_float(reader);
    burst->control_only = hop_read_below(reader, 2);
    burst->had_extra = hop_read_below(reader, 2);
    burst->extra_passed = hop_read_below(reader, 2);
    burst->base_count = hop_read_bit_count(reader);
    burst->extra_count = hop_read_bit_count(reader);
    burst->layers = hop_read_layers(reader);
    if (!burst->layers.base.size)
        return;
    burst->slot = hop_read_i64(reader);
    burst->in_reserved_slot = hop_read_below(reader, 2);
    burst->boost_db = hop_read_u8(reader);
}

void hop_write_receipt(hop_writer *writer, hop_receipt receipt)
{
    hop_write_u32(writer, receipt.received);
    hop_write_u32(writer, receipt.lost);
}

hop_receipt hop_read_receipt(hop_reader *reader)
{
    uint32_t received = hop_read_u32(reader);
    return (hop_receipt){received, hop_read_u32(reader)};
}

const char *hop_cause_name(hop_handoff_cause cause)
{
    static const char *const names[HOP_CAUSE_KINDS] = {"soft", "hard", "predicted"};
    return names[cause];
}

bool hop_event_has_burst(hop_event_kind kind)
{
    return kind == HOP_EVENT_BURST_SENT || kind == HOP_EVENT_BURST_HEARD ||
           kind == HOP_EVENT_PACKET_SENT || kind == HOP_EVENT_LINK_WEAK;
}

void hop_event_encode(hop_writer *writer, const hop_event *event)
{
    hop_write_u8(writer, (uint8_t)event->kind);
    hop_write_i64(writer, event->time);
    hop_write_u16(writer, event->node);
    hop_write_u16(writer, event->peer);
    hop_write_packet_id(writer, event->packet);
    if (hop_event_has_burst(event->kind))
        write_summary(writer, &event->burst);
    else if (event->kind == HOP_EVENT_OFFERED || event->kind == HOP_EVENT_DELIVERED)
        hop_write_layers(writer, event->layers);
    else if (event->kind == HOP_EVENT_REFUSED)
        hop_write_u8(writer, (uint8_t)event->refusal);
    else if (event->kind == HOP_EVENT_DROPPED)
        hop_write_u8(writer, (uint8_t)event->drop);
    else if (event->kind == HOP_EVENT_PATH || event->kind == HOP_EVENT_STRAND)
        hop_write_path(writer, &event->path);
    else if (event->kind == HOP_EVENT_FAULT)
        hop_write_u8(writer, (uint8_t)event->cause);
    else if (event->kind == HOP_EVENT_REJOINED)
        hop_write_u8(writer, (uint8_t)event->rung);
    else if (event->kind == HOP_EVENT_REPORT)
        hop_write_receipt(writer, event->receipt);
}

bool hop_event_decode(hop_reader *reader, hop_event *event)
{
    *event = (hop_event){.kind = hop_read_below(reader, HOP_EVENT_KINDS)};
    event->time = hop_read_i64(reader);
    event->node = hop_read_u16(reader);
    event->peer = hop_read_u16(reader);
    event->packet = hop_read_packet_id(reader);
    if (hop_event_has_burst(event->kind))
        read_summary(reader, &event->burst);
    else if (event->kind == HOP_EVENT_OFFERED || event->kind == HOP_EVENT_DELIVERED)
        event->layers = hop_read_layers(reader);
    else if (event->kind == HOP_EVENT_REFUSED)
        event->refusal = hop_read_below(reader, HOP_REFUSAL_KINDS);
    else if (event->kind == HOP_EVENT_DROPPED)
        event->drop = hop_read_below(reader, HOP_DROP_KINDS);
    else if (event->kind == HOP_EVENT_PATH || event->kind == HOP_EVENT_STRAND)
        event->path = hop_read_path(reader);
    else if (event->kind == HOP_EVENT_FAULT)
        event->cause = hop_read_below(reader, HOP_CAUSE_KINDS);
    else if (event->kind == HOP_EVENT_REJOINED)
        event->rung = hop_read_below(reader, HOP_RUNG_KINDS);
    else if (event->kind == HOP_EVENT_REPORT)
        event->receipt = hop_read_receipt(reader);
    return !reader->failed;
}
