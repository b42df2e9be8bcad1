/* Hands each event to the accounts that it bears on: the air, the links and its flow. */
#include "lab/results/collection.h"

#define SWEEP_INTERVAL (5 * HOP_SECOND)

static bool add_flow(hop_collector *collector, size_t index, hop_error *error)
{
    const hop_flow_spec *spec = &collector->scene.flowgraph->flows[index];
    hop_collected_flow *flow = &collector->flows[index];
    flow->account =
        hop_flow_account_create(&collector->scene, spec, index < HOP_FLOW_TIMELINES_MAX);
    if (!flow->account)
        return hop_fail_memory(error);
    if (spec->service == HOP_SERVICE_FILE) {
        flow->transfer = hop_transfer_create(&collector->scene, index, error);
        return flow->transfer != NULL;
    }
    if (spec->service != HOP_SERVICE_VOICE)
        return true;
    flow->recording = hop_recording_create(spec, error);
    return flow->recording != NULL;
}

static bool set_up(hop_collector *collector, const hop_flowgraph *flowgraph, const hop_world *world,
                   hop_error *error)
{
    collector->scene = (hop_scene){.flowgraph = flowgraph,
                                   .world = world,
                                   .air = hop_air_create(flowgraph, world),
                                   .links = hop_links_create(flowgraph)};
    collector->flows = calloc(flowgraph->flow_count + 1, sizeof *collector->flows);
    collector->states = calloc(flowgraph->node_count, sizeof(json_t *));
    collector->slot_tables = calloc(flowgraph->node_count, sizeof *collector->slot_tables);
    if (!collector->scene.air || !collector->scene.links || !collector->flows ||
        !collector->states || !collector->slot_tables)
        return hop_fail_memory(error);
    collector->timing = hop_timing_create(flowgraph, world, error);
    if (!collector->timing)
        return false;
    for (size_t i = 0; i < flowgraph->flow_count; i++)
        if (!add_flow(collector, i, error))
            return false;
    return true;
}

hop_collector *hop_collector_create(const hop_flowgraph *flowgraph, const hop_world *world,
                                    hop_error *error)
{
    hop_collector *collector = calloc(1, sizeof *collector);
    if (!collector)
        hop_fail_memory(error);
    else if (set_up(collector, flowgraph, world, error))
        return collector;
    hop_collector_destroy(collector);
    return NULL;
}

bool hop_collector_go_on_air(hop_collector *collector, size_t first, size_t count, hop_error *error)
{
    collector->witness = hop_witness_create(collector->scene.flowgraph, first, count);
    return collector->witness || hop_fail_memory(error);
}

bool hop_collector_capture(hop_collector *collector, const hop_scenario *scenario,
                           hop_capture_wish wish, const char *folder, hop_error *error)
{
    if (hop_capture_wish_is_empty(wish))
        return true;
    collector->captures = hop_captures_create(scenario, wish, folder, error);
    for (size_t i = 0; collector->captures && i < scenario->flowgraph->flow_count; i++)
        hop_flow_account_tell(collector->flows[i].account,
                              hop_captures_packet_sink(collector->captures));
    return collector->captures != NULL;
}

void hop_collector_destroy(hop_collector *collector)
{
    if (!collector)
        return;
    const hop_flowgraph *flowgraph = collector->scene.flowgraph;
    for (size_t i = 0; collector->flows && i < flowgraph->flow_count; i++) {
        hop_flow_account_destroy(collector->flows[i].account);
        hop_recording_destroy(collector->flows[i].recording);
        hop_transfer_destroy(collector->flows[i].transfer);
    }
    for (size_t i = 0; collector->states && i < flowgraph->node_count; i++)
        json_decref(collector->states[i]);
    hop_captures_destroy(collector->captures);
    hop_film_clear(&collector->film);
    hop_signalling_clear(&collector->signalling);
    hop_witness_destroy(collector->witness);
    hop_timing_destroy(collector->timing);
    hop_air_destroy(collector->scene.air);
    hop_links_destroy(collector->scene.links);
    json_decref(collector->result);
    free(collector->flows);
    free(collector->states);
    free(collector->slot_tables);
    free(collector);
}

/* Each receiver's account takes what befalls a packet at the source, and its own deliveries. */
static bool tell_receivers(hop_collector *collector, size_t first, const hop_event *event)
{
    const hop_flow_spec *specs = collector->scene.flowgraph->flows;
    bool at_source = event->node == specs[first].from &&
                     (event->kind == HOP_EVENT_OFFERED || event->kind == HOP_EVENT_DROPPED);
    if (!at_source && event->kind != HOP_EVENT_DELIVERED)
        return true;
    for (size_t i = first; i < first + specs[first].entries; i++)
        if ((at_source || event->node == specs[i].to) &&
            !hop_flow_account_on_event(collector->flows[i].account, event))
            return false;
    return true;
}

/* Whether a receiver in a multipoint call takes an event of the initiator's stream. */
static bool bears_on(const hop_flow_account *account, const hop_flow_spec *spec,
                     const hop_event *event)
{
    switch (event->kind) {
    case HOP_EVENT_DELIVERED:
        return event->node == spec->to;
    case HOP_EVENT_FAULT:
        return event->time < spec->leave &&
               hop_flow_account_crosses(account, event->node, event->peer);
    case HOP_EVENT_DROPPED:
        return event->node == spec->to ||
               hop_flow_account_crosses(account, event->node, event->peer);
    default:
        return true;
    }
}

/* A verdict on a member comes on the stream of whoever asked, and is for that member alone. */
static bool tell_branches(hop_collector *collector, size_t first, const hop_event *event,
                          bool is_verdict)
{
    const hop_flow_spec *specs = collector->scene.flowgraph->flows;
    for (size_t i = first; i < first + specs[first].entries; i++) {
        hop_collected_flow *flow = &collector->flows[i];
        if (is_verdict ? event->peer != specs[i].to : !bears_on(flow->account, &specs[i], event))
            continue;
        if (flow->recording && event->kind == HOP_EVENT_DELIVERED)
            hop_recording_on_delivered(flow->recording, event);
        if (!hop_flow_account_on_event(flow->account, event))
            return false;
    }
    return true;
}

static bool is_verdict_on_member(const hop_event *event)
{
    return (event->kind == HOP_EVENT_ADMITTED || event->kind == HOP_EVENT_REFUSED) &&
           event->peer != HOP_NOBODY;
}

/* A member that sends is admitted with its own circuit, but may be refused before it has one. */
static bool tell_source(hop_collector *collector, size_t first, const hop_event *verdict)
{
    const hop_flowgraph *flowgraph = collector->scene.flowgraph;
    for (size_t i = first; verdict->kind == HOP_EVENT_REFUSED && i < flowgraph->flow_count; i++) {
        const hop_multipoint_spec *call = &flowgraph->flows[i].multipoint;
        if (call->is_up && call->first == first && call->member == verdict->peer)
            return hop_flow_account_on_event(collector->flows[i].account, verdict);
    }
    return true;
}

static bool tell_flow(hop_collector *collector, const hop_event *event)
{
    const hop_flowgraph *flowgraph = collector->scene.flowgraph;
    hop_stream stream = event->packet.stream;
    size_t index = (size_t)stream.port - 1;
    if (index >= flowgraph->flow_count)
        return true;
    hop_collected_flow *flow = &collector->flows[index];
    if (flow->transfer && stream.source == flowgraph->flows[index].to)
        return hop_flow_account_on_event(hop_transfer_receipts(flow->transfer), event);
    const hop_multipoint_spec *call = &flowgraph->flows[index].multipoint;
    if (call->is_part && is_verdict_on_member(event))
        return tell_branches(collector, call->first, event, true) &&
               tell_source(collector, call->first, event);
    if (stream.source != flowgraph->flows[index].from)
        return true;
    if (call->is_part && !call->is_up)
        return tell_branches(collector, index, event, false);
    if (hop_flow_is_to_many(&flowgraph->flows[index]))
        return tell_receivers(collector, index, event);
    /* A two-way call has one verdict, which a callee out of reach never hears. */
    const hop_call_form *form = &flowgraph->flows[index].form;
    if (event->kind == HOP_EVENT_REFUSED && form->two_way && !form->answers)
        hop_flow_account_on_event(flow[1].account, event);
    if (flow->transfer) {
        hop_transfer_on_event(flow->transfer, event);
        hop_flow_account_stop_at(flow->account, hop_transfer_completed(flow->transfer));
    }
    if (flow->recording && event->kind == HOP_EVENT_DELIVERED)
        hop_recording_on_delivered(flow->recording, event);
    return hop_flow_account_on_event(flow->account, event);
}

static bool take(hop_collector *collector, const hop_event *event)
{
    hop_scene *scene = &collector->scene;
    switch (event->kind) {
    case HOP_EVENT_BURST_SENT:
        hop_timing_on_sent(collector->timing, event);
        return hop_air_on_sent(scene->air, event);
    case HOP_EVENT_BURST_HEARD:
        return hop_links_on_heard(scene->links, event, hop_air_on_heard(scene->air, event));
    case HOP_EVENT_LINK_WEAK:
        return hop_links_on_weak(scene->links, event);
    case HOP_EVENT_PACKET_SENT:
        return hop_links_on_try(scene->links, event) && tell_flow(collector, event);
    default:
        return tell_flow(collector, event) &&
               (!collector->watched || hop_signalling_on_event(&collector->signalling, event));
    }
}

static void sweep(hop_collector *collector, hop_time now)
{
    collector->next_sweep = now + SWEEP_INTERVAL;
    for (size_t i = 0; i < collector->scene.flowgraph->flow_count; i++) {
        const hop_collected_flow *flow = &collector->flows[i];
        hop_flow_account_settle(flow->account, now);
        if (flow->transfer)
            hop_flow_account_settle(hop_transfer_receipts(flow->transfer), now);
    }
}

void hop_collector_on_event(hop_collector *collector, const hop_event *event)
{
    if (event->time >= collector->next_sweep)
        sweep(collector, event->time);
    if (collector->captures)
        hop_captures_on_event(collector->captures, event);
    if (collector->witness)
        hop_witness_on_event(collector->witness, event);
    else if (!take(collector, event))
        collector->out_of_memory = true;
}

void hop_collector_on_counters(hop_collector *collector, hop_node_id node, const uint64_t *counters)
{
    if (hop_flowgraph_node_index(collector->scene.flowgraph, node) < 0)
        return;
    for (size_t i = 0; i < HOP_COUNTER_KINDS; i++)
        collector->counters[i] += counters[i];
}

void hop_collector_on_state(hop_collector *collector, const hop_node_state *state)
{
    int node = hop_flowgraph_node_index(collector->scene.flowgraph, state->id);
    if (node < 0)
        return;
    json_decref(collector->states[node]);
    collector->states[node] = hop_node_state_json(collector->scene.flowgraph, state);
    if (!collector->states[node])
        collector->out_of_memory = true;
}

void hop_collector_on_slots(hop_collector *collector, hop_node_id id, const hop_slot_table *table)
{
    int node = hop_flowgraph_node_index(collector->scene.flowgraph, id);
    if (node >= 0)
        collector->slot_tables[node] = *table;
}

void hop_collector_settle(hop_collector *collector, hop_time end)
{
    collector->end = end;
    hop_timing_finish(collector->timing, end);
    hop_links_finish(collector->scene.links);
    for (size_t i = 0; i < collector->scene.flowgraph->flow_count; i++) {
        hop_collected_flow *flow = &collector->flows[i];
        hop_flow_account_finish(flow->account, end);
        if (flow->transfer)
            hop_flow_account_finish(hop_transfer_receipts(flow->transfer), end);
    }
}

bool hop_collector_finish(hop_collector *collector, hop_time end, hop_error *error)
{
    if (collector->out_of_memory)
        return hop_fail_memory(error);
    hop_collector_settle(collector, end);
    for (size_t i = 0; i < collector->scene.flowgraph->flow_count; i++) {
        hop_collected_flow *flow = &collector->flows[i];
        uint64_t sent = hop_flow_account_sent(flow->account);
        if (flow->recording && !hop_recording_finish(flow->recording, sent, end, error))
            return false;
    }
    collector->result = hop_result_json(collector);
    if (collector->witness && collector->result)
        collector->result = hop_witness_result_json(collector->witness, collector->result);
    return collector->result || hop_fail_memory(error);
}
