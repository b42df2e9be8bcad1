/* Follows a flow's packets from their offer until they are old enough to be settled. */
#include "core/numeric.h"
#include "lab/results/flow_account.h"

/* A packet is remembered this long, or until half the sequence numbers have passed it. */
#define MEMORY (30 * HOP_SECOND)
#define ENTRIES_MAX 32768
#define BROADCAST_FRAMES 150

hop_flow_account *hop_flow_account_create(const hop_scene *scene, const hop_flow_spec *spec,
                                          bool with_timeline)
{
    hop_flow_account *flow = malloc(sizeof *flow);
    if (!flow)
        return NULL;
    *flow = (hop_flow_account){
        .scene = scene,
        .spec = spec,
        .stop = spec->multipoint.is_part ? hop_earlier(spec->stop, spec->leave) : spec->stop,
        .admitted = hop_flow_is_call(spec) ? HOP_NEVER : 0,
        .narrowed = HOP_NEVER,
        .refusal = HOP_REFUSAL_KINDS,
        .last_delivery = HOP_NEVER,
        .longest_gap = -1};
    if (with_timeline)
        flow->timeline = calloc(1, sizeof *flow->timeline);
    if (flow->timeline || !with_timeline)
        return flow;
    free(flow);
    return NULL;
}

void hop_flow_account_destroy(hop_flow_account *flow)
{
    if (!flow)
        return;
    hop_ledger_clear(&flow->ledger);
    hop_handoffs_clear(&flow->handoffs);
    hop_histogram_clear(&flow->delays);
    json_decref(flow->paths);
    free(flow->timeline);
    free(flow);
}

void hop_flow_account_tell(hop_flow_account *flow, hop_settled_sink sink)
{
    flow->sink = sink;
}

static hop_ending ending_of(const hop_flow_account *flow, const hop_entry *packet, hop_time now)
{
    const hop_flowgraph *flowgraph = flow->scene->flowgraph;
    if (!hop_flow_is_to_many(flow->spec))
        return hop_journey_ending(&packet->journey, flowgraph, flow->scene->world, now);
    /* No node knows that a broadcast has missed a receiver. Only time can tell. */
    const hop_profile *profile = &flowgraph->radio.profile;
    bool overdue =
        now - packet->offered > BROADCAST_FRAMES * profile->slot * profile->slots_per_frame;
    hop_ending ending = packet->journey.loss;
    if (overdue && ending.fate == HOP_FATE_IN_FLIGHT)
        ending.fate = HOP_DROP_NOT_REACHED;
    return ending;
}

static void settle_oldest(hop_flow_account *flow, hop_time now)
{
    const hop_entry *packet = flow->ledger.oldest;
    hop_settled settled = {.spec = flow->spec, .packet = packet};
    if (packet->delivered == HOP_NEVER) {
        settled.ending = ending_of(flow, packet, now);
        flow->fates[settled.ending.fate]++;
        if (flow->timeline && settled.ending.fate != HOP_FATE_IN_FLIGHT)
            hop_series_add(&flow->timeline->lost, packet->offered, 1);
    }
    if (flow->sink.take)
        flow->sink.take(flow->sink.context, &settled);
    hop_handoffs_on_settled(&flow->handoffs, packet);
    hop_ledger_remove_oldest(&flow->ledger);
}

static bool oldest_is_due(const hop_flow_account *flow, hop_time now)
{
    const hop_entry *packet = flow->ledger.oldest;
    if (!packet)
        return false;
    if (flow->ledger.offered - packet->number >= ENTRIES_MAX)
        return true;
    return now - packet->offered > MEMORY &&
           (packet->delivered != HOP_NEVER ||
            ending_of(flow, packet, now).fate != HOP_FATE_IN_FLIGHT);
}

static bool on_offered(hop_flow_account *flow, const hop_event *event)
{
    while (hop_ledger_find(&flow->ledger, event->packet.sequence) ||
           oldest_is_due(flow, event->time))
        settle_oldest(flow, event->time);
    return hop_ledger_add(&flow->ledger, event);
}

/* Bytes that only one of the two has count as wrong in every bit. */
static void compare_bits(hop_bit_total *total, hop_bytes sent, hop_bytes received)
{
    size_t common = HOP_MIN(sent.size, received.size), all = HOP_MAX(sent.size, received.size);
    for (size_t i = 0; i < common; i++)
        total->errors += (unsigned)__builtin_popcount(sent.data[i] ^ received.data[i]);
    total->errors += 8 * (all - common);
    total->bits += 8 * all;
}

static void note_gap_until(hop_flow_account *flow, hop_time time)
{
    if (flow->last_delivery < flow->stop)
        flow->longest_gap =
            hop_later(flow->longest_gap, hop_earlier(time, flow->stop) - flow->last_delivery);
}

static void note_order(hop_flow_account *flow, const hop_entry *packet)
{
    if (packet->number < flow->next_in_order)
        flow->reordered++;
    else
        flow->next_in_order = packet->number + 1;
    note_gap_until(flow, packet->delivered);
    flow->last_delivery = packet->delivered;
}

static bool note_delay(hop_flow_account *flow, const hop_entry *packet)
{
    if (packet->offered < flow->admitted)
        return true;
    hop_time delay = packet->delivered - packet->offered;
    if (flow->timeline)
        hop_series_add(&flow->timeline->delay_ms, packet->offered, hop_to_milliseconds(delay));
    return hop_histogram_add(&flow->delays, delay);
}

static bool deliver(hop_flow_account *flow, hop_entry *packet, hop_time now, bool full)
{
    packet->delivered = now;
    packet->extra_delivered = full && packet->layers.extra.size > 0;
    flow->delivered++;
    flow->delivered_full += full;
    if (flow->timeline)
        hop_series_add(full ? &flow->timeline->full : &flow->timeline->base_only, packet->offered,
                       1);
    if (!hop_flow_is_call(flow->spec) || hop_flow_is_to_many(flow->spec))
        hop_journey_trace(&packet->journey, flow->spec->to, &flow->path);
    note_order(flow, packet);
    return note_delay(flow, packet) &&
           hop_handoffs_on_delivered(&flow->handoffs, flow->scene, packet, flow->spec->to);
}

static bool on_delivered(hop_flow_account *flow, hop_entry *packet, const hop_event *event)
{
    if (!packet || event->node != flow->spec->to) {
        flow->corrupted++;
        return true;
    }
    hop_layers sent = packet->layers, received = event->layers;
    compare_bits(&flow->payload, sent.base, received.base);
    if (received.extra.size)
        compare_bits(&flow->payload, sent.extra, received.extra);
    bool base_right = hop_bytes_equal(sent.base, received.base);
    bool extra_right = hop_bytes_equal(sent.extra, received.extra);
    flow->corrupted += !base_right || (received.extra.size && !extra_right);
    if (!base_right)
        hop_journey_on_corrupted(&packet->journey, event);
    else if (packet->delivered != HOP_NEVER)
        flow->duplicates++;
    else
        return deliver(flow, packet, event->time, extra_right);
    return true;
}

static bool on_packet_event(hop_flow_account *flow, const hop_event *event)
{
    hop_entry *packet = hop_ledger_find(&flow->ledger, event->packet.sequence);
    if (event->kind == HOP_EVENT_DELIVERED)
        return on_delivered(flow, packet, event);
    if (!packet)
        return true;
    switch (event->kind) {
    case HOP_EVENT_PACKET_SENT:
        hop_journey_on_sent(&packet->journey, event);
        return true;
    case HOP_EVENT_PACKET_HEARD:
        return hop_journey_on_heard(&packet->journey, event);
    case HOP_EVENT_DROPPED:
        hop_journey_on_dropped(&packet->journey, event, flow->scene->air);
        return true;
    case HOP_EVENT_REJOINED:
        return hop_handoffs_on_rejoined(&flow->handoffs, event, flow->scene, packet,
                                        flow->spec->to);
    default:
        return true;
    }
}

static void note_path(hop_flow_account *flow, const hop_path *path)
{
    flow->path.length = path->length;
    memcpy(flow->path.nodes, path->nodes, path->length * sizeof(hop_node_id));
}

static bool on_strand(hop_flow_account *flow, const hop_event *event)
{
    if (event->packet.sequence == 0) {
        note_path(flow, &event->path);
        json_decref(flow->paths);
        flow->paths = json_array();
    }
    flow->paths =
        hop_json_append(flow->paths, hop_json_nodes(event->path.nodes, event->path.length));
    return flow->paths != NULL;
}

bool hop_flow_account_on_event(hop_flow_account *flow, const hop_event *event)
{
    switch (event->kind) {
    case HOP_EVENT_OFFERED:
        return on_offered(flow, event);
    case HOP_EVENT_ADMITTED:
        flow->admitted = hop_earlier(flow->admitted, event->time);
        return true;
    case HOP_EVENT_REFUSED:
        flow->refusal = event->refusal;
        return true;
    case HOP_EVENT_NARROWED:
        flow->narrowed = hop_earlier(flow->narrowed, event->time);
        return true;
    case HOP_EVENT_REPORT:
        flow->reports++;
        flow->reported = event->receipt;
        return true;
    case HOP_EVENT_PATH:
        note_path(flow, &event->path);
        return true;
    case HOP_EVENT_OUTLASTED:
        hop_handoffs_on_outlasted(&flow->handoffs, event);
        return true;
    case HOP_EVENT_STRAND:
        return on_strand(flow, event);
    case HOP_EVENT_FAULT:
        return hop_handoffs_on_fault(&flow->handoffs, event, flow->scene, &flow->ledger);
    default:
        return on_packet_event(flow, event);
    }
}

void hop_flow_account_settle(hop_flow_account *flow, hop_time now)
{
    while (oldest_is_due(flow, now))
        settle_oldest(flow, now);
}

void hop_flow_account_stop_at(hop_flow_account *flow, hop_time time)
{
    flow->stop = hop_earlier(flow->stop, time);
}

void hop_flow_account_finish(hop_flow_account *flow, hop_time end)
{
    flow->end = end;
    note_gap_until(flow, end);
    while (flow->ledger.oldest)
        settle_oldest(flow, end);
}

void hop_packet_tally_add(hop_packet_tally *tally, const hop_flow_account *flow)
{
    tally->sent += flow->ledger.offered;
    tally->delivered += flow->delivered;
    for (hop_fate fate = 0; fate < HOP_FATE_KINDS; fate++)
        tally->fates[fate] += flow->fates[fate];
}

bool hop_flow_account_crosses(const hop_flow_account *flow, hop_node_id from, hop_node_id to)
{
    for (size_t i = 1; i < flow->path.length; i++)
        if (flow->path.nodes[i - 1] == from && (to == HOP_NOBODY || flow->path.nodes[i] == to))
            return true;
    return false;
}

uint64_t hop_flow_account_sent(const hop_flow_account *flow)
{
    return flow->ledger.offered;
}

const hop_handoffs *hop_flow_account_handoffs(const hop_flow_account *flow)
{
    return &flow->handoffs;
}
