#include "net/route/directions.h"

void hop_write_directions(hop_writer *writer, const hop_directions *directions)
{
    hop_write_u8(writer, directions->size);
    hop_write_bytes(writer, (hop_bytes){directions->bytes, directions->size});
}

hop_directions hop_read_directions(hop_reader *reader)
{
    hop_directions directions;
    hop_writer copy = hop_writer_on(directions.bytes, sizeof directions.bytes);
    hop_write_bytes(&copy, hop_read_bytes(reader, hop_read_below(reader, HOP_DIRECTIONS_MAX + 1)));
    directions.size = (uint8_t)copy.size;
    return directions;
}
