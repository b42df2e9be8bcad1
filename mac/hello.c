/* When hellos are sent, what goes into them, and what is learnt from them. */
#include "mac/hello.h"

#include "core/numeric.h"
#include "mac/links.h"

enum {
    SETTLED_FRAMES = 12,
    OVERDUE_FRAMES = 2,
    DOUBTFUL_HELLOS = 3,
    INTRODUCTION_FRAMES = 50, /* a neighbour that has not heard us by then is on a one-way link */
    CONTENDING_FRAMES = 16,
};

void hop_hello_restart(hop_mac *mac, hop_time from)
{
    hop_time frame = hop_mac_frames(mac, 1);
    mac->hello.interval = frame;
    mac->hello.due = from + (hop_time)hop_random_between(&mac->random, 0, (double)frame / 2);
}

/* Both grow with the crowd, so that hellos take at most a twentieth of the slots that a node hears.
 */
unsigned hop_hello_settled_frames(unsigned neighbours)
{
    return HOP_MAX(SETTLED_FRAMES, neighbours * 5 / 4);
}

unsigned hop_hello_hastened_frames(unsigned neighbours)
{
    return HOP_MAX(1 + neighbours * 2 / 3, neighbours * 5 / 4 - HOP_MIN(neighbours, 2));
}

void hop_hello_hasten(hop_mac *mac)
{
    hop_time gap = hop_mac_frames(mac, hop_hello_hastened_frames(mac->neighbours.count));
    mac->hello.due = hop_earlier(mac->hello.due, hop_later(mac->now, mac->hello.sent_at + gap));
}

bool hop_hello_is_welcome(const hop_mac *mac)
{
    return mac->now >= mac->hello.sent_at + (mac->hello.due - mac->hello.sent_at) / 2;
}

bool hop_hello_is_due(const hop_mac *mac)
{
    return mac->now >= mac->hello.due;
}

bool hop_hello_is_overdue(const hop_mac *mac)
{
    return mac->now >= mac->hello.due + hop_mac_frames(mac, OVERDUE_FRAMES);
}

static void list_links(const hop_mac *mac, unsigned first, size_t most, hop_hello *hello)
{
    const hop_neighbours_heard *table = &mac->neighbours;
    /* A neighbour that has fallen silent has probably left, so others should not route by it. */
    hop_time lately =
        mac->now - hop_mac_frames(mac, DOUBTFUL_HELLOS * hop_hello_settled_frames(table->count));
    unsigned end = (unsigned)HOP_MIN(table->count, first + most);
    hello->highest = end < table->count ? (hop_node_id)(table->ids[end] - 1) : HOP_NODE_MAX;
    hello->link_count = (uint8_t)(end - first);
    for (unsigned i = first; i < end; i++) {
        const hop_neighbour *neighbour = table->entries[i];
        hello->links[i - first] =
            (hop_hello_link){neighbour->id, neighbour->in.quality,
                             hop_neighbour_is_up(neighbour) && neighbour->heard_at > lately,
                             (uint8_t)neighbour->load};
    }
}

/* Lists the next stretch of neighbours that fits. False when not even one does. */
static bool list_some(hop_mac *mac, size_t room, hop_hello *hello)
{
    hello->lowest = mac->hello.resume_at;
    unsigned first = hop_neighbour_place(&mac->neighbours, hello->lowest);
    list_links(mac, first, HOP_NEIGHBOURS_MAX, hello);
    size_t size = hop_hello_overhead(hello, true);
    unsigned fitting = 0;
    for (; fitting < hello->link_count && size + hop_hello_link_size(hello, fitting) <= room;
         fitting++)
        size += hop_hello_link_size(hello, fitting);
    if (size > room || (fitting == 0 && hello->link_count > 0))
        return false;
    list_links(mac, first, fitting, hello);
    mac->hello.resume_at = hello->highest < HOP_NODE_MAX ? (hop_node_id)(hello->highest + 1) : 0;
    return true;
}

/* Fills spare room with echoes to the neighbours in turn. The id spreads the turns of a crowd. */
static void add_echoes(hop_mac *mac, hop_frame_writer *frame, hop_time start)
{
    const hop_neighbours_heard *table = &mac->neighbours;
    for (unsigned i = 0; i < table->count; i++, mac->clock.echo_turn++) {
        const hop_neighbour *neighbour =
            table->entries[(mac->clock.echo_turn + mac->config.id) % table->count];
        hop_echo echo = {.to = neighbour->id};
        if (hop_peer_clock_echo(&neighbour->clock, start, &echo.reading) &&
            !hop_frame_add_echo(frame, echo))
            return;
    }
}

bool hop_hello_write(hop_mac *mac, hop_frame_writer *frame, int64_t slot, bool may_cut)
{
    hop_hello_state *state = &mac->hello;
    hop_hello hello = {.stamp = hop_slot_clock_stamp(&mac->clock, slot),
                       .fields = {state->fields, state->field_bytes}};
    list_links(mac, 0, HOP_NEIGHBOURS_MAX, &hello);
    if (!hop_frame_add_hello(frame, &hello) &&
        !(may_cut && list_some(mac, hop_writer_room(&frame->base), &hello) &&
          hop_frame_add_hello(frame, &hello)))
        return false;
    add_echoes(mac, frame, hop_slot_start(&mac->clock, slot));
    state->sent_at = mac->now;
    state->due = mac->now + hop_random_jitter(&mac->random, state->interval);
    state->interval =
        hop_earlier(state->interval * 3 / 2,
                    hop_mac_frames(mac, hop_hello_settled_frames(mac->neighbours.count)));
    return true;
}

static const hop_hello_link *find_link(const hop_hello *hello, hop_node_id node)
{
    for (unsigned i = 0; i < hello->link_count; i++)
        if (hello->links[i].node == node)
            return &hello->links[i];
    return NULL;
}

void hop_hello_hear(hop_mac *mac, hop_neighbour *sender, const hop_hello *hello)
{
    hop_node_id self = mac->config.id;
    mac->access.far_news |= hop_neighbour_learn_links(sender, hello);
    if (self < hello->lowest || self > hello->highest)
        return;
    const hop_hello_link *us = find_link(hello, self);
    sender->hears_us = us != NULL;
    if (us)
        hop_links_on_listed(mac, sender, us->heard);
    if ((us && us->two_way) || mac->now > sender->met_at + hop_mac_frames(mac, INTRODUCTION_FRAMES))
        return;
    hop_hello_hasten(mac);
    if (!us)
        mac->access.unknown_until = mac->now + hop_mac_frames(mac, CONTENDING_FRAMES);
}

void hop_hello_publish(hop_mac *mac, const hop_neighbour *sender, hop_bytes fields)
{
    hop_notice notice = {.kind = HOP_NOTICE_BEACON,
                         .beacon = {.from = sender->id, .fields = fields}};
    hop_beacon *beacon = &notice.beacon;
    for (unsigned i = 0; i < sender->link_count; i++)
        if (sender->links[i].two_way)
            beacon->links[beacon->link_count++] =
                (hop_far_link){sender->links[i].node, sender->links[i].heard};
    hop_mac_notify(mac, &notice);
}
