#include "net/circuit/forward.h"

#include <utlist.h>

#include "core/numeric.h"
#include "net/circuit/diffusion.h"

/* A backlog drains this many times as fast as the call, and at least this many packets a frame. */
#define DRAIN_SPEED 4
#define CRAMPED_DRAIN_SPEED 1.5
/* So many circuits at a node may drain at that speed. More share it, or the MAC would overflow. */
#define DRAINS_AT_FULL_SPEED 2
/* Frames' worth of that pace that may go at once. */
#define DRAIN_BURST 2

bool hop_forward_admit(hop_circuit *circuit, uint16_t sequence)
{
    bool is_new = hop_window_admit(&circuit->seen, sequence);
    if (!is_new)
        circuit->node->counters[HOP_COUNTER_DUPLICATES]++;
    else if (hop_circuit_is_live(circuit) || hop_circuit_is_destination(circuit))
        circuit->active = circuit->node->now;
    return is_new;
}

hop_node_id hop_forward_outlet(const hop_circuit *circuit)
{
    if (circuit->search.eager && circuit->search.candidate != HOP_NOBODY)
        return circuit->search.candidate;
    return circuit->broken ? HOP_NOBODY : circuit->out;
}

/* A call's first packets wait for its admission, however long that takes. */
static bool awaits_admission(const hop_circuit *circuit, const hop_held *packet)
{
    return packet->peer == HOP_NOBODY && packet->since <= circuit->admitted;
}

/* The first packets wait as long as set-up lasts, which its own timers bound. */
static bool has_expired(const hop_circuit *circuit, const hop_held *packet)
{
    if (!awaits_admission(circuit, packet))
        return hop_node_expired(circuit->node, packet->since, HOP_FRAMES_KEEP);
    return circuit->state != HOP_CIRCUIT_SETTING_UP &&
           hop_node_expired(circuit->node, hop_later(packet->since, circuit->opened),
                            HOP_FRAMES_HOLD);
}

/* Where few slots are spare, the backlog from set-up is slow to pass each hop. */
static hop_time deadline_of(const hop_circuit *circuit)
{
    hop_time frame = circuit->node->frame;
    return hop_later(hop_node_after(circuit->node, HOP_FRAMES_CIRCUIT_HOP),
                     circuit->opened + HOP_FRAMES_BACKLOG * frame);
}

static void send_packet(hop_circuit *circuit, hop_held *packet, hop_node_id to)
{
    hop_node *node = circuit->node;
    uint8_t buffer[HOP_PACKET_MAX];
    hop_writer base = hop_writer_on(buffer, sizeof buffer);
    hop_circuit_message message = {HOP_MESSAGE_CIRCUIT_DATA, circuit->id,
                                   .data.sequence = packet->id.sequence};
    if (to == circuit->search.candidate && circuit->search.briefed)
        message.data.brief = hop_brief_of(&circuit->search.request);
    hop_circuit_message_encode(&base, &message);
    if (awaits_admission(circuit, packet))
        packet->since = node->now;
    packet->sent = true;
    packet->peer = to;
    hop_send send = {.to = to,
                     .class = HOP_CLASS_CIRCUIT,
                     .id = hop_packet_name(packet->id, packet->layers),
                     .deadline = deadline_of(circuit)};
    if (hop_stream_is_carrier(circuit->id))
        send.carrier = circuit->id;
    hop_node_send_data(node, send, &base, packet->layers);
}

static bool has_backlog(const hop_circuit *circuit)
{
    const hop_held *first = circuit->packets.first;
    return first && !first->prev->sent && hop_forward_outlet(circuit) != HOP_NOBODY;
}

/* A path with no slots to spare could only queue a source's backlog, until it overflows. */
static bool is_cramped(const hop_circuit *circuit)
{
    int spare =
        circuit->path.length > 2 ? circuit->search.accept.free_slots : circuit->node->free_slots;
    return has_backlog(circuit) && awaits_admission(circuit, circuit->packets.first->prev) &&
           spare < HOP_SLOTS_SCARCE;
}

static double drain_speed(const hop_circuit *own)
{
    if (is_cramped(own))
        return CRAMPED_DRAIN_SPEED;
    const hop_circuits *engine = own->engine;
    int draining = 0;
    for (const hop_circuit *circuit = engine->first; circuit; circuit = circuit->next)
        draining += has_backlog(circuit);
    double share = (double)DRAINS_AT_FULL_SPEED / HOP_MAX(draining, DRAINS_AT_FULL_SPEED);
    return 1 + (DRAIN_SPEED - 1) * share;
}

static bool take_credit(hop_circuit *circuit)
{
    hop_node *node = circuit->node;
    double per_frame =
        drain_speed(circuit) * fmax(1, circuit->demand.rate * hop_to_seconds(node->frame));
    double frames = (double)(node->now - circuit->credited) / (double)node->frame;
    circuit->credit = circuit->credited ? circuit->credit + frames * per_frame : INFINITY;
    circuit->credit = fmin(circuit->credit, DRAIN_BURST * per_frame);
    circuit->credited = node->now;
    if (circuit->credit < 1) {
        hop_node_wake(node, node->now + node->frame / DRAIN_SPEED);
        return false;
    }
    circuit->credit--;
    return true;
}

static void send_waiting(hop_circuit *circuit, hop_node_id outlet, bool doubtful)
{
    for (hop_held *packet = circuit->packets.first; packet; packet = packet->next) {
        if (packet->sent || packet->doubtful != doubtful)
            continue;
        if (!take_credit(circuit))
            return;
        send_packet(circuit, packet, outlet);
        hop_node_wake(circuit->node, packet->since + HOP_FRAMES_KEEP * circuit->node->frame);
    }
}

void hop_forward_tick(hop_circuit *circuit)
{
    hop_held *packet, *next;
    DL_FOREACH_SAFE(circuit->packets.first, packet, next)
        if (has_expired(circuit, packet))
            hop_hold_drop(&circuit->packets, circuit->node, packet, HOP_DROP_NO_ROUTE);
    hop_node_id outlet = hop_forward_outlet(circuit);
    if (outlet == HOP_NOBODY)
        return;
    send_waiting(circuit, outlet, false);
    if (hop_node_due(circuit->node, circuit->doubts_from))
        send_waiting(circuit, outlet, true);
}

void hop_forward_packet(hop_circuit *circuit, uint16_t sequence, hop_layers layers)
{
    hop_packet_id id = {circuit->id, sequence};
    bool is_carrier = hop_stream_is_carrier(circuit->id);
    if (hop_circuit_is_destination(circuit)) {
        if (!is_carrier)
            hop_reorder_on_packet(&circuit->reorder, circuit->node, id, layers);
    } else {
        /* A packet that queues behind a call's first ones may wait as long as they do. */
        if (has_backlog(circuit) && awaits_admission(circuit, circuit->packets.first->prev))
            circuit->admitted = hop_later(circuit->admitted, circuit->node->now);
        hop_hold_add(&circuit->packets, circuit->node, id, layers);
        hop_forward_tick(circuit);
    }
    if (is_carrier && !hop_circuit_is_source(circuit))
        hop_carrier_show(circuit, layers);
}

static void recall(hop_circuit *circuit, hop_held *packet)
{
    packet->sent = packet->doubtful = false;
    hop_node_wake(circuit->node, circuit->node->now);
}

void hop_forward_recall_recent(hop_circuit *circuit, hop_node_id sent_to, int frames)
{
    for (hop_held *packet = circuit->packets.first; packet; packet = packet->next)
        if (packet->peer == sent_to && hop_node_within(circuit->node, packet->since, frames))
            recall(circuit, packet);
}

void hop_forward_rewind(hop_circuit *circuit)
{
    hop_node *node = circuit->node;
    circuit->doubts_from = hop_node_wake(node, hop_node_after(node, 1));
    for (hop_held *packet = circuit->packets.first; packet; packet = packet->next) {
        if (packet->sent && packet->peer == circuit->out &&
            hop_node_within(node, packet->since, HOP_FRAMES_REWIND)) {
            recall(circuit, packet);
            packet->doubtful = true;
        }
    }
}

void hop_forward_recall_from(hop_circuit *circuit, hop_node_id sent_to, uint16_t sequence)
{
    for (hop_held *packet = circuit->packets.first; packet; packet = packet->next)
        if (packet->peer == sent_to && hop_serial_after(packet->id.sequence, sequence) >= 0)
            recall(circuit, packet);
}

bool hop_forward_recall_one(hop_circuit *circuit, hop_node_id sent_to, uint16_t sequence)
{
    hop_held *packet = circuit->packets.first;
    while (packet && packet->id.sequence != sequence)
        packet = packet->next;
    if (packet && packet->peer == sent_to)
        recall(circuit, packet);
    return packet && !packet->sent;
}

void hop_forward_shed(hop_circuit *circuit)
{
    hop_held *packet, *next;
    DL_FOREACH_SAFE(circuit->packets.first, packet, next)
        if (!awaits_admission(circuit, packet) &&
            !hop_node_within(circuit->node, packet->since,
                             hop_node_for_crowd(circuit->node, HOP_FRAMES_HISTORY)))
            hop_hold_drop(&circuit->packets, circuit->node, packet, HOP_DROP_NO_ROUTE);
}

bool hop_forward_is_done(const hop_circuit *circuit)
{
    for (const hop_held *packet = circuit->packets.first; packet; packet = packet->next)
        if (!packet->sent || circuit->broken_ahead ||
            !hop_node_expired(circuit->node, packet->since, HOP_FRAMES_HISTORY))
            return false;
    return true;
}

uint16_t hop_forward_first_waiting(const hop_circuit *circuit)
{
    uint16_t first = (uint16_t)(circuit->seen.newest + 1);
    for (const hop_held *packet = circuit->packets.first; packet; packet = packet->next) {
        /* The MAC may have yet to hand back the last few. */
        bool stopped =
            !packet->sent || (packet->peer == circuit->out &&
                              hop_node_within(circuit->node, packet->since, HOP_FRAMES_REWIND));
        if (stopped && hop_serial_after(packet->id.sequence, first) < 0)
            first = packet->id.sequence;
    }
    return first;
}
