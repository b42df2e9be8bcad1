#include "net/location/message.h"

static size_t run_from(const hop_roster *roster, size_t first)
{
    const hop_location_record *records = roster->records;
    size_t end = first + 1;
    while (end < roster->count && records[end].child == records[first].child &&
           records[end].roaming_level == records[first].roaming_level)
        end++;
    return end - first;
}

void hop_roster_encode(hop_writer *writer, const hop_roster *roster)
{
    hop_write_u8(writer, (uint8_t)roster->type);
    hop_write_u8(writer, roster->level);
    hop_write_u16(writer, roster->cluster);
    for (size_t i = 0; i < roster->count;) {
        size_t run = run_from(roster, i);
        hop_write_u16(writer, roster->records[i].child);
        hop_write_u8(writer, roster->records[i].roaming_level);
        hop_write_u8(writer, (uint8_t)run);
        while (run--)
            hop_write_u16(writer, roster->records[i++].node);
    }
}

bool hop_roster_decode(hop_bytes bytes, hop_roster *roster)
{
    hop_reader reader = hop_reader_on(bytes);
    roster->type = hop_read_u8(&reader);
    roster->level = hop_read_below(&reader, HOP_LEVELS_MAX + 1);
    roster->cluster = hop_read_u16(&reader);
    roster->count = 0;
    bool sound = roster->type >= HOP_LOCATION_UPDATE && roster->type <= HOP_LOCATION_HANDOVER;
    while (sound && !reader.failed && reader.rest.size) {
        hop_location_record record = {.child = hop_read_u16(&reader)};
        record.roaming_level = hop_read_below(&reader, HOP_LEVELS_MAX + 1);
        size_t run = hop_read_below(&reader, (unsigned)(HOP_ROSTER_MAX - roster->count + 1));
        while (run--) {
            record.node = hop_read_u16(&reader);
            sound &= record.node <= HOP_NODE_MAX;
            roster->records[roster->count++] = record;
        }
    }
    return sound && hop_reader_done(&reader) && roster->level > 0 && roster->count > 0;
}

void hop_location_query_encode(hop_writer *writer, const hop_location_query *query)
{
    hop_write_u8(writer, (uint8_t)query->type);
    hop_write_u16(writer, query->target);
    hop_write_u8(writer, (uint8_t)(query->summit << 4 | query->level));
    hop_write_u8(writer, query->roaming_level);
    hop_write_address(writer, &query->asker);
}

bool hop_location_query_decode(hop_bytes bytes, hop_location_query *query)
{
    hop_reader reader = hop_reader_on(bytes);
    query->type = hop_read_u8(&reader);
    query->target = hop_read_u16(&reader);
    uint8_t levels = hop_read_u8(&reader);
    query->summit = levels >> 4;
    query->level = levels & HOP_LEVELS_MAX;
    query->roaming_level = hop_read_below(&reader, HOP_LEVELS_MAX + 1);
    query->asker = hop_read_address(&reader);
    return query->type >= HOP_LOCATION_ASCEND && query->type <= HOP_LOCATION_APPEAL &&
           hop_reader_done(&reader) && query->target <= HOP_NODE_MAX && query->asker.top > 0;
}

void hop_location_answer_encode(hop_writer *writer, const hop_location_answer *answer)
{
    hop_write_u8(writer, HOP_LOCATION_ANSWER);
    hop_write_u16(writer, answer->target);
    hop_write_u16(writer, answer->affiliation);
    hop_write_address(writer, &answer->address);
}

bool hop_location_answer_decode(hop_bytes bytes, hop_location_answer *answer)
{
    hop_reader reader = hop_reader_on(bytes);
    bool is_answer = hop_read_u8(&reader) == HOP_LOCATION_ANSWER;
    answer->target = hop_read_u16(&reader);
    answer->affiliation = hop_read_u16(&reader);
    answer->address = hop_read_address(&reader);
    return is_answer && hop_reader_done(&reader) && answer->target <= HOP_NODE_MAX;
}
