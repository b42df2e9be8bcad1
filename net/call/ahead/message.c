#include "net/call/ahead/message.h"

void hop_prospect_encode(hop_writer *writer, const hop_prospect *prospect, hop_time now)
{
    hop_write_u16(writer, prospect->serial);
    hop_write_position(writer, prospect->at);
    hop_write_u16(writer, prospect->next_head);
    hop_outlook_encode(writer, &prospect->outlook, now);
}

bool hop_prospect_decode(hop_bytes letter, hop_prospect *prospect, hop_time now)
{
    hop_reader reader = hop_reader_on(letter);
    prospect->serial = hop_read_u16(&reader);
    prospect->at = hop_read_position(&reader);
    prospect->next_head = hop_read_u16(&reader);
    return hop_outlook_decode(&reader, &prospect->outlook, now) && hop_reader_done(&reader) &&
           (prospect->next_head <= HOP_NODE_MAX || prospect->next_head == HOP_NOBODY);
}

uint64_t hop_ahead_label_pack(hop_ahead_label label)
{
    return (uint64_t)label.call << 16 | label.destination;
}

hop_ahead_label hop_ahead_label_unpack(uint64_t packed)
{
    return (hop_ahead_label){(uint16_t)(packed >> 16), (hop_node_id)packed};
}
