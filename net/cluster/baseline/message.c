#include "net/cluster/baseline/message.h"

enum { SEAT = 3, CANDIDATE = 4, ESTABLISHED = 8, RIVAL = 16, FLAGS_END = 32 };

void hop_head_field_encode(hop_writer *writer, const hop_head_field *field)
{
    bool has_rival = field->rival.id != HOP_NOBODY;
    hop_write_u8(writer,
                 (uint8_t)((int)field->seat | (field->candidate ? CANDIDATE : 0) |
                           (field->established ? ESTABLISHED : 0) | (has_rival ? RIVAL : 0)));
    hop_write_u16(writer, field->own.score);
    hop_write_u16(writer, field->roster);
    if (field->seat == HOP_SEAT_INNER || field->seat == HOP_SEAT_OUTER) {
        hop_write_u16(writer, field->head.id);
        hop_write_u16(writer, field->seat == HOP_SEAT_INNER ? field->head.score : field->via);
    }
    if (has_rival) {
        hop_write_u16(writer, field->rival.id);
        hop_write_u16(writer, field->rival.score);
    }
}

bool hop_head_field_decode(hop_bytes bytes, hop_node_id sender, hop_head_field *field)
{
    hop_reader reader = hop_reader_on(bytes);
    uint8_t flags = hop_read_below(&reader, FLAGS_END);
    *field = (hop_head_field){.seat = flags & SEAT,
                              .candidate = flags & CANDIDATE,
                              .established = flags & ESTABLISHED,
                              .own = {sender, hop_read_u16(&reader)},
                              .head.id = HOP_NOBODY,
                              .via = HOP_NOBODY,
                              .rival.id = HOP_NOBODY};
    field->roster = hop_read_u16(&reader);
    if (field->seat == HOP_SEAT_HEAD) {
        field->head = field->own;
    } else if (field->seat == HOP_SEAT_INNER) {
        field->via = field->head.id = hop_read_u16(&reader);
        field->head.score = hop_read_u16(&reader);
    } else if (field->seat == HOP_SEAT_OUTER) {
        field->head.id = hop_read_u16(&reader);
        field->via = hop_read_u16(&reader);
    }
    if (flags & RIVAL) {
        field->rival.id = hop_read_u16(&reader);
        field->rival.score = hop_read_u16(&reader);
    }
    return hop_reader_done(&reader) &&
           (field->seat == HOP_SEAT_NONE || field->head.id <= HOP_NODE_MAX);
}

void hop_head_message_encode(hop_writer *writer, const hop_head_message *message)
{
    hop_write_u8(writer, (uint8_t)message->type);
    hop_write_u16(writer, message->head);
    for (size_t i = 0; i < message->members.count; i++)
        hop_write_u16(writer, message->members.ids[i]);
}

bool hop_head_message_decode(hop_bytes bytes, hop_head_message *message)
{
    hop_reader reader = hop_reader_on(bytes);
    hop_members *members = &message->members;
    message->type = hop_read_u8(&reader);
    message->head = hop_read_u16(&reader);
    for (members->count = 0; reader.rest.size && !reader.failed;) {
        hop_node_id id = hop_read_u16(&reader);
        if (members->count == HOP_MEMBERS_MAX || id > HOP_NODE_MAX ||
            (members->count && id <= members->ids[members->count - 1]))
            return false;
        members->ids[members->count++] = id;
    }
    return !reader.failed && (message->type == HOP_HEAD_REPORT || message->type == HOP_HEAD_ROSTER);
}
