#include "net/backbone/wire.h"

#include "core/numeric.h"

#define PACKET_BYTES 76 /* fills one robust slot */
#define NEWS_COPIES 2
#define NEAR_HOPS 2

/* Exponential, cut off at a quarter and at twice its mean. */
static hop_time message_interval(hop_node *node)
{
    double frames;
    do
        frames = hop_random_exponential(&node->random, HOP_FRAMES_WIRE_MESSAGE);
    while (frames < HOP_FRAMES_WIRE_MESSAGE / 4.0 || frames > HOP_FRAMES_WIRE_MESSAGE * 2.0);
    return llround(frames * (double)node->frame);
}

static bool is_black(const hop_wire *wire)
{
    return wire->head.own.colour == HOP_BLACK;
}

static void update_beacon(hop_wire *wire)
{
    wire->head.transmission++;
    hop_writer fields = hop_node_begin_beacon(wire->node);
    hop_wire_head_encode(&fields, &wire->head);
    hop_node_set_beacon(wire->node, &fields);
}

static void begin_message(hop_wire *wire, bool is_backbone_news)
{
    hop_node *node = wire->node;
    wire->head.own.sequence++;
    wire->head.own.hop_limit = is_backbone_news || is_black(wire)
                                   ? HOP_MAX(wire->hop_limit, HOP_BACKBONE_HORIZON)
                                   : wire->hop_limit;
    wire->next_message = hop_node_wake(node, node->now + message_interval(node));
}

void hop_wire_start(hop_wire *wire, hop_node *node, uint8_t hop_limit)
{
    uint64_t bits = hop_random_bits(&node->random);
    *wire = (hop_wire){
        .node = node,
        .hop_limit = hop_limit,
        .head = {(uint8_t)bits, HOP_NOBODY, {.source = node->id, .sequence = (uint8_t)(bits >> 8)}},
        .next_packet = HOP_NEVER,
        .last_packet = node->now,
        .next_ageing = node->now,
    };
    begin_message(wire, false);
    update_beacon(wire);
}

void hop_wire_stop(hop_wire *wire)
{
    hop_sources_clear(&wire->sources);
}

/* A node with many neighbours has many black ones too, and takes its turn less often. */
int hop_wire_packet_frames(unsigned degree)
{
    return (int)HOP_CLAMP(degree * 3 / 4, HOP_FRAMES_WIRE_PACKET, 2 * HOP_FRAMES_WIRE_PACKET);
}

static void hurry(hop_wire *wire)
{
    int frames = hop_wire_packet_frames(wire->head.own.degree) - HOP_FRAMES_WIRE_HASTE;
    hop_time soonest = wire->last_packet + frames * wire->node->frame;
    wire->next_packet = hop_node_wake(wire->node, hop_earlier(wire->next_packet, soonest));
}

void hop_wire_say(hop_wire *wire, const hop_wire_message *own, hop_node_id attachment)
{
    hop_wire_head old = wire->head;
    bool is_news = !hop_wire_same_backbone(own, &old.own);
    if (!is_news && own->colour == old.own.colour && own->degree == old.own.degree &&
        attachment == old.attachment)
        return;
    wire->head.own = *own;
    wire->head.own.sequence = old.own.sequence;
    wire->head.own.hop_limit = old.own.hop_limit;
    wire->head.attachment = attachment;
    if (is_news)
        begin_message(wire, true);
    update_beacon(wire);

    /* A white node names an attachment point to ask it to turn black. */
    if (is_news ||
        (own->colour == HOP_WHITE && attachment != old.attachment && attachment != HOP_NOBODY)) {
        wire->repeats = NEWS_COPIES;
        hurry(wire);
    }
}

static void queue(hop_wire *wire, hop_source *source, bool is_news)
{
    if (!is_black(wire) || source->hops >= source->message.hop_limit)
        return;
    source->due = true;
    source->again |= is_news;
    if (is_news)
        hurry(wire);
}

void hop_wire_retell(hop_wire *wire)
{
    for (size_t i = 0; i < wire->sources.count; i++) {
        hop_source *source = &wire->sources.entries[i];
        if (source->message.colour == HOP_BLACK && !source->doubted &&
            hop_node_within(wire->node, source->heard, HOP_FRAMES_STALE))
            queue(wire, source, false);
    }
    hurry(wire);
}

static void hear_message(hop_wire *wire, const hop_wire_message *message, hop_node_id via,
                         uint8_t hops)
{
    if (message->source == wire->node->id)
        return;
    hop_wire_effect effect = hop_sources_hear(&wire->sources, wire->node, message, via, hops);
    *(hops <= NEAR_HOPS ? &wire->changed_near : &wire->changed_afar) |= effect == HOP_WIRE_NEWS;
    if (effect != HOP_WIRE_DUPLICATE && is_black(wire))
        queue(wire, hop_sources_find(&wire->sources, message->source), effect == HOP_WIRE_NEWS);
}

static void hear_head(hop_wire *wire, hop_neighbour *neighbour, const hop_wire_head *head)
{
    hop_neighbour_role *role = &neighbour->role;
    /* A wire packet can wait in a queue while a later hello goes by. */
    bool overtaken = role->known &&
                     (int8_t)(uint8_t)(head->transmission - role->transmission) < 0 &&
                     hop_node_within(wire->node, role->heard, HOP_FRAMES_CONTROL_HOP);
    if (overtaken)
        return;
    wire->changed_near |= !role->known || role->silent ||
                          role->white != (head->own.colour == HOP_WHITE) ||
                          (role->attachment != head->attachment && (role->white || role->names_us));
    wire->changed_afar |= role->degree != head->own.degree || role->attachment != head->attachment;
    *role = (hop_neighbour_role){.known = true,
                                 .black = head->own.colour == HOP_BLACK,
                                 .white = head->own.colour == HOP_WHITE,
                                 .leaving = head->own.leaving,
                                 .was_fit = role->was_fit,
                                 .names_us = head->attachment == wire->node->id,
                                 .peak = role->peak,
                                 .degree = head->own.degree,
                                 .transmission = head->transmission,
                                 .attachment = head->attachment,
                                 .heard = wire->node->now};
}

bool hop_wire_hear(hop_wire *wire, hop_node_id from, hop_reader *reader)
{
    hop_wire_head head;
    if (!hop_wire_head_decode(reader, from, &head))
        return false;
    hop_neighbour *neighbour = hop_neighbours_find(&wire->node->neighbours, from);
    if (!neighbour)
        return true;
    hear_head(wire, neighbour, &head);
    if (!hop_neighbour_is_fit(neighbour))
        return true;
    hear_message(wire, &head.own, from, 1);
    while (reader->rest.size) {
        hop_wire_message message;
        uint8_t hops;
        if (!hop_wire_forwarded_decode(reader, &message, &hops))
            return false;
        hear_message(wire, &message, from, (uint8_t)(hops + 1));
    }
    return true;
}

void hop_wire_lose(hop_wire *wire, hop_node_id neighbour)
{
    hop_source *source = hop_sources_find(&wire->sources, neighbour);
    if (source && source->hops == 1)
        source->doubted = source->message.colour == HOP_BLACK;
    hop_sources_lose_gateway(&wire->sources, neighbour);
}

/* False when it does not fit. */
static bool pack(hop_wire *wire, hop_writer *packet, const hop_source *source)
{
    hop_writer longer = *packet;
    hop_wire_forwarded_encode(&longer, &source->message, source->hops);
    if (longer.failed)
        return false;
    *packet = longer;
    wire->node->counters[HOP_COUNTER_WIRE_FORWARDS]++;
    return true;
}

static hop_wire_urgency urgency_of(const hop_source *source)
{
    if (!source->again)
        return HOP_WIRE_ROUTINE;
    return source->hops <= NEAR_HOPS ? HOP_WIRE_NEAR_NEWS : HOP_WIRE_FAR_NEWS;
}

/* Packs what is due at one level of urgency. Says whether some is left. */
static bool pack_due(hop_wire *wire, hop_writer *packet, hop_wire_urgency urgency)
{
    size_t *resume = &wire->resume[urgency];
    hop_sources *table = &wire->sources;
    for (size_t i = 0; i < table->count; i++, ++*resume) {
        hop_source *source = &table->entries[ *resume %= table->count];
        if (source->hops >= source->message.hop_limit)
            source->due = source->again = false;
        if (!source->due || urgency_of(source) != urgency)
            continue;
        if (!pack(wire, packet, source))
            return true;
        source->due = false;
        source->forwarded = wire->node->now;
    }
    return false;
}

static void pack_repeats(hop_wire *wire, hop_writer *packet)
{
    for (size_t i = 0; i < wire->sources.count; i++) {
        hop_source *source = &wire->sources.entries[i];
        if (source->again && source->forwarded != wire->node->now && pack(wire, packet, source))
            source->again = false;
    }
}

/*
 * One packet at a time bounds the wire's airtime: only a source's latest message waits, so a rush
 * of changes costs delay and nothing more. A black node sends even with nothing to forward, so that
 * its death is soon noticed.
 */
static void send_packet(hop_wire *wire)
{
    hop_node *node = wire->node;
    uint8_t buffer[PACKET_BYTES];
    hop_writer packet = hop_writer_on(buffer, sizeof buffer);
    hop_write_u8(&packet, HOP_MESSAGE_WIRE);
    hop_wire_head_encode(&packet, &wire->head);
    bool more = false;
    for (hop_wire_urgency urgency = 0; is_black(wire) && !more && urgency < HOP_WIRE_URGENCIES;
         urgency++)
        more = pack_due(wire, &packet, urgency);
    if (is_black(wire) && !more)
        pack_repeats(wire, &packet);
    hop_node_send_control(node, HOP_EVERYONE, &packet);

    wire->repeats = HOP_MAX(wire->repeats - 1, 0);
    wire->last_packet = node->now;
    wire->next_packet = HOP_NEVER;
    if (node->neighbours.count && (is_black(wire) || wire->repeats))
        wire->next_packet = hop_node_wake(
            node, node->now + hop_random_jitter(&node->random,
                                                hop_wire_packet_frames(wire->head.own.degree) *
                                                    node->frame));
    if (more)
        hurry(wire);
}

void hop_wire_tick(hop_wire *wire)
{
    hop_node *node = wire->node;
    if (hop_node_due(node, wire->next_message)) {
        begin_message(wire, false);
        update_beacon(wire);
    }
    if (hop_node_due(node, wire->next_packet))
        send_packet(wire);
    if (hop_node_due(node, wire->next_ageing)) {
        wire->changed_afar |= hop_sources_age(&wire->sources, node);
        wire->next_ageing = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_WIRE_MESSAGE));
    }
}
