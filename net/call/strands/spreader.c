#include "net/call/strands/spreader.h"

#include <utlist.h>

/* A backlog drains this many times as fast as the call. Stripes are used where room is scarce. */
#define DRAIN_SPEED 3.0
#define STRIPED_DRAIN_SPEED 1.5

/* The first is the soundest. If even that is broken, it holds packets until it is repaired. */
static bool is_in_use(const hop_bundle *bundle, size_t place)
{
    return place == 0 || (bundle->label.spread != HOP_SPREAD_STANDBY &&
                          bundle->strands[place].health != HOP_STRAND_BROKEN);
}

static void send_on(hop_bundle *bundle, hop_strand *strand, hop_packet_id id, hop_layers layers)
{
    strand->spoke = bundle->service->node->now;
    strand->loaded |= id.stream.port != 0;
    hop_carrier_send(bundle->service->circuits, strand->id, id, layers);
}

/* Returns the port of the strand that took the packet, or 0 when several did. */
static uint16_t spread(hop_spreader *spreader, hop_bundle *bundle, hop_packet_id id,
                       hop_layers layers)
{
    size_t first = 0;
    if (bundle->label.spread == HOP_SPREAD_STRIPE) {
        do
            first = spreader->turn++ % bundle->count;
        while (!is_in_use(bundle, first));
    }
    uint16_t port = bundle->strands[first].id.port;
    send_on(bundle, &bundle->strands[first], id, layers);
    for (size_t i = 1; bundle->label.spread == HOP_SPREAD_DUPLICATE && i < bundle->count; i++) {
        if (is_in_use(bundle, i)) {
            send_on(bundle, &bundle->strands[i], id, layers);
            port = 0;
        }
    }
    return port;
}

static void report_bypass(hop_spreader *spreader, hop_node *node, hop_packet_id id)
{
    for (hop_path *bypassed = &spreader->bypassed; bypassed->length;)
        hop_node_emit(node,
                      (hop_event){HOP_EVENT_REJOINED, .peer = bypassed->nodes[--bypassed->length],
                                  .packet = id, .rung = HOP_RUNG_STRAND});
}

static void send_new(hop_spreader *spreader, hop_bundle *bundle, hop_packet_id id,
                     hop_layers layers)
{
    hop_node *node = bundle->service->node;
    report_bypass(spreader, node, id);
    uint16_t port = spread(spreader, bundle, id, layers);
    hop_held *copy = port ? hop_hold_add(&spreader->copies, node, id, layers) : NULL;
    if (copy) {
        copy->sent = true;
        copy->peer = port;
    }
}

/* Of the last `count` packets on that strand, those that went within so many frames. */
static size_t send_again(hop_spreader *spreader, hop_bundle *bundle, const hop_strand *strand,
                         size_t count, int frames)
{
    hop_node *node = bundle->service->node;
    size_t later = 0, sent = 0;
    hop_held *copy;
    DL_FOREACH(spreader->copies.first, copy)
        later += copy->peer == strand->id.port;
    DL_FOREACH(spreader->copies.first, copy) {
        if (copy->peer != strand->id.port || --later >= count ||
            !hop_node_within(node, copy->since, frames))
            continue;
        if (strand->health == HOP_STRAND_BROKEN && bundle->label.spread == HOP_SPREAD_STANDBY)
            report_bypass(spreader, node, copy->id); /* whatever arrives now has come this way */
        copy->peer = spread(spreader, bundle, copy->id, copy->layers);
        sent++;
    }
    return sent;
}

static void relieve(hop_spreader *spreader, hop_bundle *bundle, hop_strand *strand)
{
    hop_carrier_trouble trouble = strand->trouble;
    strand->loaded = false;
    if (trouble.node == HOP_NOBODY)
        return;
    hop_path_append(&spreader->bypassed, trouble.node);
    /* Our own link's failure is soon noticed. The older packets most likely got through. */
    size_t count = trouble.stranded;
    if (trouble.node == bundle->service->node->id)
        count -= send_again(spreader, bundle, strand, count, HOP_FRAMES_REWIND / 2);
    send_again(spreader, bundle, strand, count, HOP_FRAMES_HISTORY);
}

static void drain(hop_spreader *spreader, hop_bundle *bundle)
{
    hop_node *node = bundle->service->node;
    double speed = bundle->label.spread == HOP_SPREAD_STRIPE ? STRIPED_DRAIN_SPEED : DRAIN_SPEED;
    hop_time interval = hop_earlier(hop_from_seconds(1 / (double)bundle->demand.rate), node->frame);
    for (hop_held *packet; bundle->count && (packet = spreader->waiting.first);) {
        if (!hop_node_due(node, spreader->next_due))
            return;
        spreader->next_due = hop_later(spreader->next_due, node->now - node->frame / 2) +
                             (hop_time)((double)interval / speed);
        send_new(spreader, bundle, packet->id, packet->layers);
        hop_hold_remove(&spreader->waiting, packet);
    }
}

void hop_spreader_tick(hop_spreader *spreader, hop_bundle *bundle)
{
    hop_node *node = bundle->service->node;
    for (hop_held *copy; (copy = spreader->copies.first) &&
                         !hop_node_within(node, copy->since, HOP_FRAMES_HISTORY);)
        hop_hold_remove(&spreader->copies, copy);
    for (size_t i = 1; i < bundle->count; i++)
        if (bundle->strands[i].loaded && !is_in_use(bundle, i) &&
            bundle->strands[0].health != HOP_STRAND_BROKEN)
            relieve(spreader, bundle, &bundle->strands[i]);
    drain(spreader, bundle);
}

void hop_spreader_send(hop_spreader *spreader, hop_bundle *bundle, hop_packet_id id,
                       hop_layers layers)
{
    hop_node *node = bundle->service->node;
    if (!bundle->count)
        hop_node_drop(node, id, HOP_NOBODY, HOP_DROP_NO_CIRCUIT);
    else if (spreader->waiting.first)
        hop_hold_add(&spreader->waiting, node, id, layers);
    else
        send_new(spreader, bundle, id, layers);
}

void hop_spreader_speak(hop_bundle *bundle, hop_strand_word word, int frames)
{
    hop_node *node = bundle->service->node;
    for (hop_strand *strand = bundle->strands; strand < bundle->strands + bundle->count; strand++) {
        if (strand->spoke && !hop_node_expired(node, strand->spoke, frames))
            continue;
        send_on(bundle, strand, (hop_packet_id){.sequence = word}, (hop_layers){0});
        hop_node_wake(node, hop_node_after(node, frames));
    }
}
