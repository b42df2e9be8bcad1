/*
 * Broadcasts get lost, and two lost hellos would unseat a head. So every beacon repeats the latest
 * serial as a pulse. Pulses also make the ways to the leader: a node changes its next hop only for
 * a newer serial or fewer hops, which keeps them free of loops.
 */
#include "net/cluster/predictive/seat.h"

#include "net/cluster/predictive/merit.h"

static int serial_after(uint8_t serial, uint8_t other)
{
    return (int8_t)(uint8_t)(serial - other);
}

hop_seat_in_zone *hop_seats_in(const hop_seats *seats, hop_zone zone)
{
    for (size_t i = 0; i < seats->count; i++)
        if (hop_zone_equal(seats->seats[i].last.from.zone, zone))
            return (hop_seat_in_zone *)&seats->seats[i];
    return NULL;
}

hop_seat_in_zone *hop_seats_under(const hop_seats *seats, hop_node_id leader)
{
    for (size_t i = 0; i < seats->count; i++)
        if (hop_seat_leader(&seats->seats[i]) == leader)
            return (hop_seat_in_zone *)&seats->seats[i];
    return NULL;
}

bool hop_seat_has_head(const hop_seats *seats, const hop_seat_in_zone *seat)
{
    return !seat->last.acting && hop_node_within(seats->node, seat->heard, HOP_FRAMES_ZONE_SILENT);
}

hop_node_id hop_seat_next_hop(const hop_seats *seats, const hop_seat_in_zone *seat)
{
    return hop_neighbours_usable(&seats->node->neighbours, seat->via) ? seat->via : HOP_NOBODY;
}

void hop_seats_leave(hop_seats *seats, hop_seat_in_zone *seat)
{
    *seat = seats->seats[--seats->count];
}

static bool is_overdue(const hop_seats *seats, hop_time heard)
{
    return !hop_node_within(seats->node, heard, HOP_FRAMES_ZONE_OVERDUE);
}

static bool is_better_way(const hop_seats *seats, const hop_seat_in_zone *seat, hop_node_id from,
                          hop_pulse offer)
{
    int newer = serial_after(offer.serial, seat->pulse.serial);
    if (newer < 0 || offer.hops + 1 >= HOP_ZONE_HOPS_NONE ||
        !hop_neighbours_usable(&seats->node->neighbours, from))
        return false;
    if (from == seat->via || offer.hops + 1 < seat->pulse.hops)
        return true;
    bool is_lost = hop_seat_next_hop(seats, seat) == HOP_NOBODY;
    return newer ? is_lost || is_overdue(seats, seat->via_heard)
                 : is_lost && offer.hops < seat->pulse.hops;
}

static void note_serial(const hop_seats *seats, hop_seat_in_zone *seat, uint8_t serial)
{
    if (serial_after(serial, seat->serial) > 0) {
        seat->serial = serial;
        seat->heard = seats->node->now;
    }
}

static void consider(const hop_seats *seats, hop_seat_in_zone *seat, hop_node_id from,
                     hop_pulse offer)
{
    hop_node *node = seats->node;
    note_serial(seats, seat, offer.serial);
    if (!is_better_way(seats, seat, from, offer))
        return;
    if (from != seat->via || offer.serial != seat->pulse.serial)
        seat->via_heard = node->now;
    seat->via = from;
    seat->pulse = (hop_pulse){offer.leader, offer.serial, (uint8_t)(offer.hops + 1),
                              (uint8_t)(hop_hash(offer.way, from) % HOP_ZONE_WAYS)};
}

/* A node leads one zone at a time, so any other seat under it is out of date. */
static hop_seat_in_zone *sit(hop_seats *seats, const hop_announcement *first)
{
    hop_seat_in_zone *seat = hop_seats_under(seats, first->from.head);
    if (seat)
        hop_seats_leave(seats, seat);
    if (!(seat = hop_seats_in(seats, first->from.zone))) {
        if (seats->count == HOP_ZONES_AT_MAX)
            return NULL;
        seat = &seats->seats[seats->count++];
    }
    *seat = (hop_seat_in_zone){
        .last = *first,
        .serial = first->serial,
        .heard = seats->node->now,
        .pulse = {first->from.head, first->relay.serial, .hops = HOP_ZONE_HOPS_NONE},
        .via = HOP_NOBODY,
        .reporting = {.sent = HOP_LONG_AGO, .outlook_sent = HOP_LONG_AGO}};
    return seat;
}

static bool succeeds(const hop_announcement *later, const hop_announcement *earlier)
{
    return later->type == HOP_ZONE_HELLO && later->other == earlier->from.head;
}

/* Between two leaders of one zone, as when its islands meet. */
static bool displaces(const hop_seats *seats, const hop_announcement *rival,
                      const hop_seat_in_zone *seat)
{
    const hop_announcement *ours = &seat->last;
    if (is_overdue(seats, seat->heard) || succeeds(rival, ours))
        return true;
    if (succeeds(ours, rival))
        return false;
    if (rival->acting != ours->acting)
        return ours->acting;
    return hop_bid_beats((hop_bid){rival->from.head, rival->merit},
                         (hop_bid){ours->from.head, ours->merit});
}

hop_seat_in_zone *hop_seats_hear(hop_seats *seats, hop_node_id from, const hop_announcement *heard)
{
    hop_seat_in_zone *seat = hop_seats_in(seats, heard->from.zone);
    bool is_ours = seat && hop_seat_leader(seat) == heard->from.head;
    int newer = is_ours ? serial_after(heard->serial, seat->last.serial) : 0;
    bool has_restarted = newer < 0 && is_overdue(seats, seat->heard);
    if (is_ours && !has_restarted) {
        note_serial(seats, seat, heard->serial);
        consider(seats, seat, from, heard->relay);
        if (newer <= 0)
            return NULL;
        seat->last = *heard;
        return seat;
    }
    if ((seat && !displaces(seats, heard, seat)) || !(seat = sit(seats, heard)))
        return NULL;
    consider(seats, seat, from, heard->relay);
    return seat;
}

static void broadcast(hop_node *node, const hop_announcement *announcement)
{
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_announcement_encode(&writer, announcement);
    hop_node_send_control(node, HOP_EVERYONE, &writer);
}

static bool has_way(const hop_seats *seats, const hop_seat_in_zone *seat)
{
    return seat->pulse.hops == 0 || hop_seat_next_hop(seats, seat) != HOP_NOBODY;
}

static bool reaches_further(const hop_neighbours *table, hop_node_id from)
{
    const hop_neighbour *sender = hop_neighbours_find(table, from);
    for (size_t i = 0; i < table->count; i++)
        if (table->ids[i] != from && hop_neighbour_is_switch(table->entries[i]) &&
            !(sender && hop_neighbour_hears(sender, table->ids[i])))
            return true;
    return false;
}

void hop_seat_relay(const hop_seats *seats, const hop_seat_in_zone *seat, hop_node_id from)
{
    if (!reaches_further(&seats->node->neighbours, from))
        return;
    hop_announcement copy = seat->last;
    copy.relay = seat->pulse;
    if (!has_way(seats, seat))
        copy.relay.hops = HOP_ZONE_HOPS_NONE;
    broadcast(seats->node, &copy);
}

void hop_seats_announce(hop_seats *seats, const hop_announcement *own)
{
    hop_seat_in_zone *seat = sit(seats, own);
    if (seat)
        seat->pulse = own->relay;
    if (seats->node->neighbours.count)
        broadcast(seats->node, own);
}

void hop_seats_on_pulses(hop_seats *seats, hop_node_id from, const hop_pulses *pulses)
{
    for (size_t i = 0; i < seats->count; i++) {
        hop_seat_in_zone *seat = &seats->seats[i];
        const hop_pulse *pulse = pulses->pulses, *end = pulse + pulses->count;
        while (pulse < end && pulse->leader != hop_seat_leader(seat))
            pulse++;
        if (pulse < end && pulse->leader != seats->node->id)
            consider(seats, seat, from, *pulse);
        else if (seat->via == from && pulses->count < HOP_PULSES_MAX)
            seat->via = HOP_NOBODY;
    }
}

void hop_seats_publish(const hop_seats *seats)
{
    hop_pulses own = {0};
    for (size_t i = 0; i < seats->count && own.count < HOP_PULSES_MAX; i++) {
        const hop_seat_in_zone *seat = &seats->seats[i];
        if (has_way(seats, seat) &&
            hop_node_within(seats->node, seat->heard, HOP_FRAMES_ZONE_SILENT))
            own.pulses[own.count++] = seat->pulse;
    }
    uint8_t buffer[HOP_FIELD_BYTES_MAX];
    hop_writer field = hop_writer_on(buffer, sizeof buffer);
    size_t fitting = hop_node_field_room(seats->node, HOP_FIELD_ZONE) / HOP_PULSE_BYTES;
    if (own.count > fitting)
        own.count = (uint8_t)fitting;
    hop_pulses_encode(&field, &own);
    hop_node_set_field(seats->node, HOP_FIELD_ZONE, hop_written(&field));
}

bool hop_seat_send(const hop_seats *seats, const hop_seat_in_zone *seat,
                   const hop_zone_letter *letter)
{
    hop_node *node = seats->node;
    hop_node_id next = hop_seat_next_hop(seats, seat);
    if (next == HOP_NOBODY)
        return false;
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_zone_letter_encode(&writer, letter, node->settings.grid, node->now);
    hop_node_send_control(node, next, &writer);
    return true;
}
