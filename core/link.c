#include "core/link.h"

static void write_send(hop_writer *writer, const hop_send *send)
{
    hop_write_u16(writer, send->to);
    hop_write_u8(writer, (uint8_t)send->class);
    hop_write_packet_id(writer, send->id);
    hop_write_i64(writer, send->deadline);
    hop_write_layers(writer, send->layers);
    hop_write_stream(writer, send->carrier);
}

static void read_send(hop_reader *reader, hop_send *send)
{
    send->to = hop_read_u16(reader);
    send->class = hop_read_below(reader, HOP_CLASS_COUNT);
    send->id = hop_read_packet_id(reader);
    send->deadline = hop_read_i64(reader);
    send->layers = hop_read_layers(reader);
    send->carrier = hop_read_stream(reader);
}

void hop_request_encode(hop_writer *writer, const hop_request *request)
{
    hop_request_kind kind = request->kind;
    hop_write_u8(writer, (uint8_t)kind);
    if (kind == HOP_REQUEST_SEND || kind == HOP_REQUEST_RESERVE)
        write_send(writer, &request->send);
    if (kind == HOP_REQUEST_RESERVE || kind == HOP_REQUEST_RELEASE) {
        hop_write_stream(writer, request->reserve.circuit);
        hop_write_u16(writer, request->reserve.to);
    }
    if (kind == HOP_REQUEST_RESERVE) {
        hop_write_u16(writer, request->reserve.from);
        hop_write_demand(writer, request->reserve.demand);
        hop_write_u8(writer, request->reserve.rescue);
        hop_write_u8(writer, request->reserve.hurried);
        hop_write_i64(writer, request->reserve.since_packet);
    }
    if (kind == HOP_REQUEST_FIELDS)
        hop_write_sized(writer, request->fields);
}

bool hop_request_decode(hop_reader *reader, hop_request *request)
{
    hop_request_kind kind = hop_read_below(reader, HOP_REQUEST_KINDS);
    *request = (hop_request){.kind = kind};
    if (kind == HOP_REQUEST_SEND || kind == HOP_REQUEST_RESERVE)
        read_send(reader, &request->send);
    if (kind == HOP_REQUEST_RESERVE || kind == HOP_REQUEST_RELEASE) {
        request->reserve.circuit = hop_read_stream(reader);
        request->reserve.to = hop_read_u16(reader);
    }
    if (kind == HOP_REQUEST_RESERVE) {
        request->reserve.from = hop_read_u16(reader);
        request->reserve.demand = hop_read_demand(reader);
        request->reserve.rescue = hop_read_below(reader, 2);
        request->reserve.hurried = hop_read_below(reader, 2);
        request->reserve.since_packet = hop_read_i64(reader);
        reader->failed |= request->reserve.since_packet < 0;
    }
    if (kind == HOP_REQUEST_FIELDS)
        request->fields = hop_read_sized(reader);
    return !reader->failed && request->fields.size <= HOP_BEACON_FIELDS_MAX;
}

static void write_quality(hop_writer *writer, hop_link_quality link)
{
    hop_write_u8(writer, (uint8_t)(link.quality << 1 | link.weak));
}

static hop_link_quality read_quality(hop_reader *reader)
{
    uint8_t packed = hop_read_below(reader, 2 * (HOP_QUALITY_MAX + 1));
    return (hop_link_quality){.quality = packed >> 1, .weak = packed & 1};
}

static void write_link(hop_writer *writer, const hop_link *link)
{
    hop_write_u16(writer, link->neighbour);
    hop_write_u8(writer, (uint8_t)link->state);
    write_quality(writer, link->in);
    write_quality(writer, link->out);
}

static void read_link(hop_reader *reader, hop_link *link)
{
    link->neighbour = hop_read_u16(reader);
    link->state = hop_read_below(reader, HOP_LINK_STATES);
    link->in = read_quality(reader);
    link->out = read_quality(reader);
}

static void write_beacon(hop_writer *writer, const hop_beacon *beacon)
{
    hop_write_u16(writer, beacon->from);
    hop_write_sized(writer, beacon->fields);
    hop_write_u8(writer, beacon->link_count);
    for (int i = 0; i < beacon->link_count; i++) {
        hop_write_u16(writer, beacon->links[i].node);
        write_quality(writer, beacon->links[i].heard);
    }
}

static void read_beacon(hop_reader *reader, hop_beacon *beacon)
{
    beacon->from = hop_read_u16(reader);
    beacon->fields = hop_read_sized(reader);
    beacon->link_count = hop_read_below(reader, HOP_NEIGHBOURS_MAX + 1);
    for (int i = 0; i < beacon->link_count; i++) {
        beacon->links[i].node = hop_read_u16(reader);
        beacon->links[i].heard = read_quality(reader);
    }
}

void hop_notice_encode(hop_writer *writer, const hop_notice *notice)
{
    hop_write_u8(writer, (uint8_t)notice->kind);
    switch (notice->kind) {
    case HOP_NOTICE_PACKET:
        hop_write_u16(writer, notice->packet.from);
        hop_write_u8(writer, notice->packet.to_everyone);
        hop_write_layers(writer, notice->packet.layers);
        break;
    case HOP_NOTICE_FAILURE:
        write_send(writer, &notice->failure.send);
        hop_write_u8(writer, (uint8_t)notice->failure.cause);
        break;
    case HOP_NOTICE_LINK:
        write_link(writer, &notice->link);
        break;
    case HOP_NOTICE_BEACON:
        write_beacon(writer, &notice->beacon);
        break;
    case HOP_NOTICE_CAPACITY:
        hop_write_u8(writer, notice->free_slots);
        break;
    case HOP_NOTICE_RESERVATION:
        hop_write_stream(writer, notice->reservation.circuit);
        hop_write_u16(writer, notice->reservation.to);
        hop_write_u8(writer, (uint8_t)notice->reservation.outcome);
        break;
    case HOP_NOTICE_KINDS:
        writer->failed = true;
    }
}

bool hop_notice_decode(hop_reader *reader, hop_notice *notice)
{
    notice->kind = hop_read_below(reader, HOP_NOTICE_KINDS);
    switch (notice->kind) {
    case HOP_NOTICE_PACKET:
        notice->packet.from = hop_read_u16(reader);
        notice->packet.to_everyone = hop_read_below(reader, 2);
        notice->packet.layers = hop_read_layers(reader);
        break;
    case HOP_NOTICE_FAILURE:
        read_send(reader, &notice->failure.send);
        notice->failure.cause = hop_read_below(reader, HOP_DROP_KINDS);
        break;
    case HOP_NOTICE_LINK:
        read_link(reader, &notice->link);
        break;
    case HOP_NOTICE_BEACON:
        read_beacon(reader, &notice->beacon);
        break;
    case HOP_NOTICE_CAPACITY:
        notice->free_slots = hop_read_u8(reader);
        break;
    case HOP_NOTICE_RESERVATION:
        notice->reservation.circuit = hop_read_stream(reader);
        notice->reservation.to = hop_read_u16(reader);
        notice->reservation.outcome = hop_read_below(reader, HOP_RESERVATION_OUTCOMES);
        break;
    case HOP_NOTICE_KINDS:
        return false;
    }
    return !reader->failed;
}

void hop_slot_table_encode(hop_writer *writer, const hop_slot_table *table)
{
    hop_write_u8(writer, table->free_slots);
    hop_write_u8(writer, table->count);
    for (int i = 0; i < table->count; i++) {
        hop_write_u8(writer, table->held[i].slot);
        hop_write_stream(writer, table->held[i].circuit);
        hop_write_u16(writer, table->held[i].to);
    }
}

bool hop_slot_table_decode(hop_reader *reader, hop_slot_table *table)
{
    table->free_slots = hop_read_u8(reader);
    table->count = hop_read_below(reader, HOP_SLOTS_MAX + 1);
    for (int i = 0; i < table->count; i++) {
        table->held[i].slot = hop_read_below(reader, HOP_SLOTS_MAX);
        table->held[i].circuit = hop_read_stream(reader);
        table->held[i].to = hop_read_u16(reader);
    }
    return !reader->failed;
}
