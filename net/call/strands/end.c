#include "net/call/strands/end.h"

static hop_node *node_of(const hop_end *end)
{
    return end->bundle.service->node;
}

static hop_stream stream_of(const hop_end *end)
{
    return (hop_stream){node_of(end)->id, end->port};
}

static bool has_strands(const hop_end *end)
{
    return end->state != HOP_END_UNCALLED && end->state != HOP_END_REFUSED;
}

void hop_end_enter(hop_end *end, hop_end_state state)
{
    hop_node *node = node_of(end);
    end->state = state;
    end->since = hop_node_wake(node, node->now);
    if (state == HOP_END_SEEKING)
        hop_bundle_open(&end->bundle);
}

static void tell(hop_end *end, hop_app_notice_kind verdict)
{
    if (end->told || !end->port)
        return;
    end->told = true;
    hop_node_tell_app(node_of(end), (hop_app_notice){verdict, .id.stream = stream_of(end),
                                                     .refusal = end->refusal});
}

void hop_end_send(hop_end *end, hop_packet_id id, hop_layers layers)
{
    hop_node *node = node_of(end);
    const hop_demand *demand = &end->bundle.demand;
    if (end->state == HOP_END_REFUSED)
        hop_node_drop(node, id, HOP_NOBODY, HOP_DROP_REFUSED);
    else if (layers.base.size > demand->base_bytes || layers.extra.size > demand->extra_bytes)
        hop_node_drop(node, id, HOP_NOBODY, HOP_DROP_TOO_BIG);
    else if (end->state == HOP_END_ADMITTED || end->told)
        hop_spreader_send(&end->spreader, &end->bundle, id, layers);
    else
        hop_hold_add(&end->spreader.waiting, node, id, layers);
    if (has_strands(end))
        hop_bundle_on_offer(&end->bundle);
}

void hop_end_give_up(hop_end *end, hop_refusal reason)
{
    if (end->state == HOP_END_REFUSED)
        return;
    bool was_admitted = end->told;
    hop_bundle_close(&end->bundle);
    hop_hold_drop_all(&end->spreader.waiting, node_of(end),
                      was_admitted ? HOP_DROP_NO_CIRCUIT : HOP_DROP_REFUSED);
    end->refusal = reason;
    hop_end_enter(end, was_admitted ? HOP_END_UNCALLED : HOP_END_REFUSED);
    tell(end, HOP_APP_REFUSED);
}

void hop_end_bid_farewell(hop_call_service *service, hop_node_id to, hop_strand_farewell farewell)
{
    uint8_t buffer[HOP_FAREWELL_BYTES];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_strand_farewell_encode(&writer, &farewell);
    hop_call_write(service, to, hop_written(&writer));
}

static void hang_up(hop_end *end, hop_refusal reason)
{
    hop_bundle *bundle = &end->bundle;
    hop_end_give_up(end, reason);
    if (bundle->label.two_way)
        hop_end_bid_farewell(bundle->service, bundle->to,
                             (hop_strand_farewell){bundle->label, reason});
}

/* The callee speaks only once it is ready, so the caller is the first to know that both are. */
static bool other_end_agrees(const hop_end *end)
{
    const hop_strand_label *label = &end->bundle.label;
    return !label->two_way || (label->back ? end->heard_admission : end->heard != HOP_NEVER);
}

static void seek_admission(hop_end *end)
{
    hop_bundle *bundle = &end->bundle;
    if (end->state == HOP_END_SEEKING && hop_bundle_suffices(bundle))
        hop_end_enter(end, HOP_END_READY);
    if (end->state == HOP_END_SEEKING) {
        /* A callee that has restarted finds the call admitted already, and keeps trying. */
        if (bundle->refusal != HOP_REFUSAL_KINDS && !end->heard_admission)
            hang_up(end, bundle->refusal);
    } else if (other_end_agrees(end)) {
        hop_end_enter(end, HOP_END_ADMITTED);
        if (bundle->label.two_way && !bundle->label.back && !end->spreader.waiting.first)
            hop_spreader_speak(bundle, HOP_WORD_ADMITTED, 0);
    } else if (hop_node_expired(node_of(end), end->since, HOP_FRAMES_OTHER_END)) {
        hang_up(end, HOP_REFUSAL_NO_ROUTE);
    }
}

static void carry(hop_end *end)
{
    hop_bundle *bundle = &end->bundle;
    if (end->state == HOP_END_ADMITTED) {
        tell(end, HOP_APP_ADMITTED);
        hop_spreader_tick(&end->spreader, bundle);
    }
    hop_bundle_improve(bundle);
    if (end->state == HOP_END_READY) {
        hop_spreader_speak(bundle, HOP_WORD_READY, HOP_FRAMES_STRAND_READY);
    } else if (end->state == HOP_END_ADMITTED) {
        hop_spreader_speak(bundle, HOP_WORD_ADMITTED, HOP_FRAMES_STRAND_WORD);
        if (end->port)
            hop_bundle_report(bundle, stream_of(end));
    }
}

/* The call is the caller's. It ends there, once the packets that wait have gone. */
static bool is_over(const hop_end *end)
{
    bool draining = end->spreader.waiting.first && (!end->told || end->bundle.count);
    return !end->bundle.label.back && !end->port && !draining;
}

bool hop_end_tick(hop_end *end)
{
    hop_node *node = node_of(end);
    if (end->state == HOP_END_UNCALLED && !end->told &&
        hop_node_expired(node, end->since, HOP_FRAMES_UNCALLED))
        hop_end_give_up(end, HOP_REFUSAL_NO_ROUTE);
    if (has_strands(end) && end->bundle.label.back &&
        hop_node_expired(node, end->heard, HOP_FRAMES_CIRCUIT_IDLE))
        hop_end_give_up(end, HOP_REFUSAL_NO_ROUTE);
    if (has_strands(end) && is_over(end))
        hang_up(end, HOP_REFUSAL_NO_ROUTE);
    if (has_strands(end)) {
        hop_bundle_review(&end->bundle);
        if (end->state != HOP_END_ADMITTED)
            seek_admission(end);
    }
    if (has_strands(end))
        carry(end);
    return has_strands(end) || end->port;
}
