#include "net/multicast/message.h"

void hop_multicast_encode(hop_writer *writer, const hop_multicast_message *message)
{
    hop_write_u8(writer, (uint8_t)message->type);
    hop_write_u16(writer, message->group);
    if (message->type == HOP_MESSAGE_MULTICAST_JOIN)
        hop_write_u8(writer, message->relays);
    if (message->type != HOP_MESSAGE_MULTICAST_DATA)
        return;
    hop_write_packet_id(writer, message->id);
    hop_write_u8(writer, message->stray);
    hop_write_bytes(writer, message->payload.base);
}

bool hop_multicast_decode(hop_layers layers, hop_multicast_message *message)
{
    hop_reader reader = hop_reader_on(layers.base);
    *message = (hop_multicast_message){.type = hop_read_u8(&reader)};
    message->group = hop_read_u16(&reader);
    if (message->type == HOP_MESSAGE_MULTICAST_JOIN) {
        message->relays = hop_read_below(&reader, 2);
    } else if (message->type == HOP_MESSAGE_MULTICAST_DATA) {
        message->id = hop_read_packet_id(&reader);
        message->stray = hop_read_u8(&reader);
        message->payload = (hop_layers){hop_read_rest(&reader), layers.extra};
    }
    return hop_reader_done(&reader) && message->type >= HOP_MESSAGE_MULTICAST_DATA &&
           message->type <= HOP_MESSAGE_MULTICAST_LEAVE;
}
