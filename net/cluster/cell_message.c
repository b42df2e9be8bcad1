#include "net/cluster/cell_message.h"

#include "net/cluster/address.h"

void hop_cell_message_encode(hop_writer *writer, const hop_cell_message *message)
{
    hop_write_u8(writer, (uint8_t)message->type);
    hop_write_u16(writer, message->affiliation);
    if (message->type == HOP_CELL_REQUEST) {
        hop_write_u8(writer, message->roaming_level);
        hop_write_u16(writer, message->previous);
    }
}

bool hop_cell_message_decode(hop_bytes bytes, hop_cell_message *message)
{
    hop_reader reader = hop_reader_on(bytes);
    uint8_t type = hop_read_u8(&reader);
    *message = (hop_cell_message){.type = type, .affiliation = hop_read_u16(&reader)};
    if (type == HOP_CELL_REQUEST) {
        message->roaming_level = hop_read_below(&reader, HOP_LEVELS_MAX + 1);
        message->previous = hop_read_u16(&reader);
    }
    return hop_reader_done(&reader) && type >= HOP_CELL_REQUEST && type <= HOP_CELL_REFUSE;
}

void hop_cell_field_encode(hop_writer *writer, hop_cell_field field)
{
    hop_write_u16(writer, field.head);
    hop_write_u16(writer, field.affiliation);
}

bool hop_cell_field_decode(hop_bytes bytes, hop_cell_field *field)
{
    hop_reader reader = hop_reader_on(bytes);
    field->head = hop_read_u16(&reader);
    field->affiliation = hop_read_u16(&reader);
    return hop_reader_done(&reader);
}
