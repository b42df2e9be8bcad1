#include "net/cluster/clique/members.h"

#include "core/numeric.h"
#include "core/random.h"

/* An id is sent as the number of ids passed over since the last, or as this and then itself. */
#define FAR 255

int hop_members_compare(hop_members a, hop_members b)
{
    if (a.count != b.count)
        return a.count < b.count ? -1 : 1;
    for (size_t i = 0; i < a.count; i++)
        if (a.ids[i] != b.ids[i])
            return a.ids[i] - b.ids[i];
    return 0;
}

uint32_t hop_members_name(hop_members members)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < members.count; i++)
        hash = hop_hash(hash, members.ids[i]);
    return (uint32_t)hash;
}

int hop_members_find(hop_members members, hop_node_id id)
{
    size_t place = hop_id_place(members.ids, members.count, id);
    return place < members.count && members.ids[place] == id ? (int)place : HOP_NO_PLACE;
}

void hop_write_members(hop_writer *writer, hop_members members)
{
    hop_write_u8(writer, (uint8_t)members.count);
    int least = 0;
    for (size_t i = 0; i < members.count; i++) {
        int passed = members.ids[i] - least;
        hop_write_u8(writer, (uint8_t)HOP_MIN(passed, FAR));
        if (passed >= FAR)
            hop_write_u16(writer, members.ids[i]);
        least = members.ids[i] + 1;
    }
}

hop_members hop_read_members(hop_reader *reader, hop_node_id *room, size_t capacity)
{
    size_t count = hop_read_below(reader, (unsigned)HOP_MIN(capacity, HOP_PLACES_MAX) + 1);
    reader->failed |= count == 0;
    int least = 0;
    for (size_t i = 0; i < count && !reader->failed; i++) {
        int passed = hop_read_u8(reader);
        int id = passed == FAR ? hop_read_u16(reader) : least + passed;
        reader->failed |= id < least || id > HOP_NODE_MAX;
        room[i] = (hop_node_id)id;
        least = id + 1;
    }
    return (hop_members){room, reader->failed ? 0 : count};
}
