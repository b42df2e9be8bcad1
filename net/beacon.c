#include "net/beacon.h"

/* In the first byte and in each field's heading: another field follows. */
#define MORE 0x80u

bool hop_beacon_encode(hop_writer *writer, const hop_beacon_parts *parts)
{
    bool whole = true;
    size_t heading = writer->size;
    hop_write_u8(writer, parts->free_slots);
    for (unsigned kind = 0; kind < HOP_FIELD_KINDS && !writer->failed; kind++) {
        hop_bytes field = parts->fields[kind];
        if (field.size == 0)
            continue;
        if (1 + field.size + parts->wire.size > hop_writer_room(writer)) {
            whole = false;
            continue;
        }
        writer->data[heading] |= MORE;
        heading = writer->size;
        hop_write_u8(writer, (uint8_t)(kind << 4 | field.size));
        hop_write_bytes(writer, field);
    }
    hop_write_bytes(writer, parts->wire);
    return whole;
}

bool hop_beacon_decode(hop_bytes bytes, hop_beacon_parts *parts)
{
    hop_reader reader = hop_reader_on(bytes);
    uint8_t heading = hop_read_u8(&reader);
    *parts = (hop_beacon_parts){.free_slots = (uint8_t)(heading & ~MORE)};
    while (heading & MORE) {
        heading = hop_read_u8(&reader);
        unsigned kind = heading >> 4 & 7u;
        hop_bytes field = hop_read_bytes(&reader, heading & HOP_FIELD_BYTES_MAX);
        if (kind < HOP_FIELD_KINDS)
            parts->fields[kind] = field;
    }
    parts->wire = hop_read_rest(&reader);
    return !reader.failed || bytes.size == 0;
}
