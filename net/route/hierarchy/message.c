#include "net/route/hierarchy/message.h"

#include "net/route/hierarchy/post.h"

#define WAYPOINT_BYTES 3

hop_directions hop_itinerary_encode(const hop_itinerary *itinerary)
{
    hop_directions directions;
    hop_writer writer = hop_writer_on(directions.bytes, sizeof directions.bytes);
    hop_write_address(&writer, &itinerary->to);
    hop_write_u8(&writer, itinerary->trail_count);
    for (size_t i = 0; i < itinerary->trail_count; i++)
        hop_write_u16(&writer, itinerary->trail[i]);
    const hop_waypoints *waypoints = &itinerary->waypoints;
    for (size_t i = 0; i < waypoints->count && hop_writer_room(&writer) >= WAYPOINT_BYTES; i++) {
        hop_write_u8(&writer, waypoints->at[i].level);
        hop_write_u16(&writer, waypoints->at[i].cluster);
    }
    directions.size = (uint8_t)writer.size;
    return directions;
}

bool hop_itinerary_decode(const hop_directions *directions, hop_itinerary *itinerary)
{
    hop_reader reader = hop_reader_on((hop_bytes){directions->bytes, directions->size});
    *itinerary = (hop_itinerary){.to = hop_read_address(&reader)};
    itinerary->trail_count = hop_read_below(&reader, HOP_TRAIL_MAX + 1);
    for (size_t i = 0; i < itinerary->trail_count; i++)
        itinerary->trail[i] = hop_read_u16(&reader);
    hop_waypoints *waypoints = &itinerary->waypoints;
    while (!reader.failed && reader.rest.size && waypoints->count < HOP_WAYPOINTS_MAX) {
        hop_waypoint *waypoint = &waypoints->at[waypoints->count++];
        waypoint->level = hop_read_below(&reader, HOP_LEVELS_MAX + 1);
        waypoint->cluster = hop_read_u16(&reader);
    }
    return hop_reader_done(&reader);
}

void hop_envelope_encode(hop_writer *writer, uint8_t type, const hop_envelope *envelope)
{
    hop_write_u8(writer, type);
    hop_write_address(writer, &envelope->from);
    hop_write_u8(writer, envelope->level);
    if (type == HOP_MESSAGE_LETTER) {
        hop_directions directions = hop_itinerary_encode(&envelope->itinerary);
        hop_write_u8(writer, envelope->hops_left);
        hop_write_directions(writer, &directions);
    }
    hop_write_bytes(writer, envelope->letter);
}

bool hop_envelope_decode(hop_bytes bytes, uint8_t type, hop_envelope *envelope)
{
    hop_reader reader = hop_reader_on(bytes);
    bool sound = hop_read_u8(&reader) == type;
    *envelope = (hop_envelope){.from = hop_read_address(&reader)};
    envelope->level = hop_read_below(&reader, HOP_LEVELS_MAX + 1);
    if (type == HOP_MESSAGE_LETTER) {
        envelope->hops_left = hop_read_u8(&reader);
        hop_directions directions = hop_read_directions(&reader);
        sound &= hop_itinerary_decode(&directions, &envelope->itinerary);
    }
    envelope->letter = hop_read_rest(&reader);
    return sound && !reader.failed && envelope->letter.size > 0 &&
           envelope->letter.size <= HOP_LETTER_MAX;
}
