#include "net/cluster/predictive/message.h"

enum { ACTING = 1, ESTABLISHED = 2, ANNOUNCEMENT_FLAGS_END = 4 };
enum { GATEWAY = 1, OUTLOOK = 2, REPORT_FLAGS_END = 4 };

bool hop_zone_roster_has(const hop_zone_roster *roster, hop_node_id id)
{
    for (size_t i = 0; i < roster->count; i++)
        if (roster->ids[i] == id)
            return true;
    return false;
}

static hop_node_id read_node(hop_reader *reader)
{
    hop_node_id id = hop_read_u16(reader);
    reader->failed |= id > HOP_NODE_MAX;
    return id;
}

static hop_node_id read_node_or_nobody(hop_reader *reader)
{
    hop_node_id id = hop_read_u16(reader);
    reader->failed |= id > HOP_NODE_MAX && id != HOP_NOBODY;
    return id;
}

static void write_way(hop_writer *writer, hop_pulse pulse)
{
    hop_write_u8(writer, pulse.serial);
    hop_write_u8(writer, (uint8_t)(pulse.hops * HOP_ZONE_WAYS + pulse.way));
}

static hop_pulse read_way(hop_reader *reader, hop_node_id leader)
{
    uint8_t serial = hop_read_u8(reader);
    uint8_t both = hop_read_u8(reader);
    return (hop_pulse){leader, serial, both / HOP_ZONE_WAYS, both % HOP_ZONE_WAYS};
}

void hop_pulses_encode(hop_writer *writer, const hop_pulses *pulses)
{
    for (size_t i = 0; i < pulses->count; i++) {
        hop_write_u16(writer, pulses->pulses[i].leader);
        write_way(writer, pulses->pulses[i]);
    }
}

bool hop_pulses_decode(hop_bytes bytes, hop_pulses *pulses)
{
    hop_reader reader = hop_reader_on(bytes);
    for (pulses->count = 0; reader.rest.size && pulses->count < HOP_PULSES_MAX;)
        pulses->pulses[pulses->count++] = read_way(&reader, read_node(&reader));
    return hop_reader_done(&reader);
}

static void write_head(hop_writer *writer, const hop_zone_head *who)
{
    hop_write_u16(writer, who->head);
    hop_write_zone(writer, who->zone);
    hop_write_position(writer, who->at);
}

static hop_zone_head read_head(hop_reader *reader)
{
    hop_zone_head who = {.head = read_node(reader)};
    who.zone = hop_read_zone(reader);
    who.at = hop_read_position(reader);
    return who;
}

static void write_roster(hop_writer *writer, const hop_zone_roster *roster)
{
    hop_write_u8(writer, roster->count);
    for (size_t i = 0; i < roster->count; i++)
        hop_write_u16(writer, roster->ids[i]);
}

static void read_roster(hop_reader *reader, hop_zone_roster *roster)
{
    roster->count = hop_read_below(reader, HOP_ZONE_MEMBERS_MAX + 1);
    for (size_t i = 0; i < roster->count; i++)
        roster->ids[i] = read_node(reader);
}

/* An adjoining zone goes as one of the nine about the sender's. */
static void write_adjoining(hop_writer *writer, const hop_zone_adjoining *next, hop_zone own)
{
    int place = 3 * (next->zone.row - own.row + 1) + next->zone.column - own.column + 1;
    hop_write_u8(writer, (uint8_t)(2 * place + next->stale));
    hop_write_u16(writer, next->head);
}

static hop_zone_adjoining read_adjoining(hop_reader *reader, hop_zone own)
{
    int code = hop_read_below(reader, 2 * 9), place = code / 2;
    hop_zone zone = {(int16_t)(own.column + place % 3 - 1), (int16_t)(own.row + place / 3 - 1)};
    return (hop_zone_adjoining){zone, read_node(reader), code % 2};
}

void hop_announcement_encode(hop_writer *writer, const hop_announcement *announcement)
{
    hop_write_u8(writer, (uint8_t)announcement->type);
    write_head(writer, &announcement->from);
    hop_write_u8(writer, announcement->serial);
    write_way(writer, announcement->relay);
    hop_write_u8(writer, (uint8_t)((announcement->acting ? ACTING : 0) |
                                   (announcement->established ? ESTABLISHED : 0)));
    hop_write_u16(writer, announcement->merit);
    hop_write_seconds(writer, announcement->stay_seconds);
    hop_write_u16(writer, announcement->other);
    for (size_t i = 0; i < HOP_ZONE_DEPUTIES; i++)
        hop_write_u16(writer, announcement->deputies[i]);
    hop_write_u8(writer, announcement->adjoining_count);
    for (size_t i = 0; i < announcement->adjoining_count; i++)
        write_adjoining(writer, &announcement->adjoining[i], announcement->from.zone);
    write_roster(writer, &announcement->roster);
}

bool hop_announcement_decode(hop_bytes bytes, hop_announcement *announcement)
{
    hop_reader reader = hop_reader_on(bytes);
    *announcement = (hop_announcement){.type = hop_read_u8(&reader)};
    announcement->from = read_head(&reader);
    announcement->serial = hop_read_u8(&reader);
    announcement->relay = read_way(&reader, announcement->from.head);
    uint8_t flags = hop_read_below(&reader, ANNOUNCEMENT_FLAGS_END);
    announcement->acting = flags & ACTING;
    announcement->established = flags & ESTABLISHED;
    announcement->merit = hop_read_u16(&reader);
    announcement->stay_seconds = hop_read_seconds(&reader);
    announcement->other = read_node_or_nobody(&reader);
    for (size_t i = 0; i < HOP_ZONE_DEPUTIES; i++)
        announcement->deputies[i] = read_node_or_nobody(&reader);
    announcement->adjoining_count = hop_read_below(&reader, HOP_ZONE_ADJOINING_MAX + 1);
    for (size_t i = 0; i < announcement->adjoining_count; i++)
        announcement->adjoining[i] = read_adjoining(&reader, announcement->from.zone);
    read_roster(&reader, &announcement->roster);
    return hop_reader_done(&reader) && announcement->type >= HOP_ZONE_HELLO &&
           announcement->type <= HOP_ZONE_SUCCESSOR;
}

static void write_report(hop_writer *writer, const hop_zone_report *report, double grid,
                         hop_time now)
{
    hop_write_u8(writer,
                 (uint8_t)((report->gateway ? GATEWAY : 0) | (report->has_outlook ? OUTLOOK : 0)));
    hop_write_seconds(writer, report->stay_seconds);
    hop_write_seconds(writer, report->next_seconds);
    if (report->has_outlook)
        hop_outlook_encode(writer, &report->outlook, now);
    hop_sighting_encode(writer, &report->sighting, grid);
}

static bool read_report(hop_reader *reader, hop_zone_report *report, double grid, hop_time now)
{
    uint8_t flags = hop_read_below(reader, REPORT_FLAGS_END);
    report->gateway = flags & GATEWAY;
    report->has_outlook = flags & OUTLOOK;
    report->stay_seconds = hop_read_seconds(reader);
    report->next_seconds = hop_read_seconds(reader);
    return (!report->has_outlook || hop_outlook_decode(reader, &report->outlook, now)) &&
           hop_sighting_decode(hop_read_rest(reader), &report->sighting, grid, now);
}

void hop_zone_letter_encode(hop_writer *writer, const hop_zone_letter *letter, double grid,
                            hop_time now)
{
    hop_write_u8(writer, (uint8_t)letter->type);
    hop_write_u16(writer, letter->leader);
    hop_write_u8(writer, letter->hops);
    if (letter->type == HOP_ZONE_NEWS) {
        write_head(writer, &letter->news);
        write_roster(writer, &letter->roster);
        return;
    }
    hop_write_u16(writer, letter->origin);
    hop_write_u16(writer, letter->merit);
    if (letter->type != HOP_ZONE_BID)
        write_report(writer, &letter->report, grid, now);
}

bool hop_zone_letter_decode(hop_bytes bytes, hop_zone_letter *letter, double grid, hop_time now)
{
    hop_reader reader = hop_reader_on(bytes);
    *letter = (hop_zone_letter){.type = hop_read_u8(&reader)};
    letter->leader = read_node(&reader);
    letter->hops = hop_read_below(&reader, HOP_ZONE_HOPS_NONE);
    if (letter->type == HOP_ZONE_NEWS) {
        letter->news = read_head(&reader);
        letter->origin = letter->news.head;
        read_roster(&reader, &letter->roster);
        return hop_reader_done(&reader);
    }
    letter->origin = read_node(&reader);
    letter->merit = hop_read_u16(&reader);
    bool reports = letter->type == HOP_ZONE_JOIN || letter->type == HOP_ZONE_REPORT;
    return (reports ? read_report(&reader, &letter->report, grid, now)
                    : letter->type == HOP_ZONE_BID) &&
           hop_reader_done(&reader);
}
