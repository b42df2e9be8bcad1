#include "net/backbone/message.h"

#include <string.h>

static void write_message(hop_writer *writer, const hop_wire_message *message, uint8_t hops)
{
    hop_write_u8(writer, message->sequence);
    hop_write_u8(writer, (uint8_t)(hops << 4 | message->hop_limit));
    hop_write_u8(writer, (uint8_t)(message->colour << 6 | (unsigned)message->leaving << 5 |
                                   message->link_count));
    if (hops == 0 || message->colour == HOP_BLACK)
        hop_write_u8(writer, message->degree);
    for (int i = 0; i < message->link_count; i++)
        hop_write_u16(writer, message->links[i]);
}

static bool read_message(hop_reader *reader, hop_wire_message *message, uint8_t *hops)
{
    message->sequence = hop_read_u8(reader);
    uint8_t reach = hop_read_u8(reader);
    uint8_t state = hop_read_below(reader, HOP_COLOURS << 6);
    *hops = reach >> 4;
    message->hop_limit = reach & 15;
    message->colour = state >> 6;
    message->leaving = state >> 5 & 1;
    message->link_count = state & 31;
    bool black = message->colour == HOP_BLACK;
    if (message->link_count > (black ? HOP_WIRE_LINKS_MAX : 0))
        return false;
    message->degree = *hops == 0 || black ? hop_read_u8(reader) : 0;
    for (int i = 0; i < message->link_count; i++)
        message->links[i] = hop_read_u16(reader);
    return !reader->failed && *hops < message->hop_limit && message->source <= HOP_NODE_MAX;
}

void hop_wire_head_encode(hop_writer *writer, const hop_wire_head *head)
{
    hop_write_u8(writer, head->transmission);
    hop_write_u16(writer, head->attachment);
    write_message(writer, &head->own, 0);
}

bool hop_wire_head_decode(hop_reader *reader, hop_node_id sender, hop_wire_head *head)
{
    uint8_t hops;
    head->transmission = hop_read_u8(reader);
    head->attachment = hop_read_u16(reader);
    head->own.source = sender;
    return read_message(reader, &head->own, &hops) && hops == 0;
}

void hop_wire_forwarded_encode(hop_writer *writer, const hop_wire_message *message, uint8_t hops)
{
    hop_write_u16(writer, message->source);
    write_message(writer, message, hops);
}

bool hop_wire_forwarded_decode(hop_reader *reader, hop_wire_message *message, uint8_t *hops)
{
    message->source = hop_read_u16(reader);
    return read_message(reader, message, hops) && *hops > 0;
}

bool hop_wire_same_backbone(const hop_wire_message *a, const hop_wire_message *b)
{
    return (a->colour == HOP_BLACK) == (b->colour == HOP_BLACK) && a->leaving == b->leaving &&
           a->link_count == b->link_count &&
           memcmp(a->links, b->links, a->link_count * sizeof *a->links) == 0;
}
