/* The stage that drives a node's network layer, and the traffic above it. */
#include "lab/node/net_stage.h"

#include <stdlib.h>

#include "lab/node/net_glimpse.h"
#include "lab/node/node_state.h"
#include "lab/node/stage_layer.h"
#include "lab/position/locator.h"
#include "lab/traffic/traffic.h"

typedef struct {
    hop_stage stage;
    hop_net *net; /* NULL while the node is off */
    hop_traffic *traffic;
    hop_locator locator;
    hop_net_watcher watcher;
} net_stage;

static hop_net *net_of(const hop_stage *stage)
{
    return ((const net_stage *)stage)->net;
}

static hop_traffic *traffic_of(const hop_stage *stage)
{
    return ((const net_stage *)stage)->traffic;
}

static const hop_net_watcher *watcher_of(const hop_stage *stage)
{
    return &((const net_stage *)stage)->watcher;
}

static void give_request(void *context, const hop_request *request)
{
    hop_stage *stage = context;
    uint8_t buffer[HOP_MESSAGE_BODY_MAX];
    hop_writer body = hop_writer_on(buffer, sizeof buffer);
    if (stage->watched)
        hop_net_glimpse_request(stage, request);
    hop_request_encode(&body, request);
    hop_stage_give(stage, HOP_MESSAGE_REQUEST, stage->now + stage->scenario->pipe_delay, &body);
}

static hop_event event_about(const hop_stage *stage, hop_event_kind kind, hop_packet_id packet)
{
    return (hop_event){.kind = kind,
                       .time = stage->local_now,
                       .node = stage->id,
                       .peer = HOP_NOBODY,
                       .packet = packet};
}

static void emit(void *context, const hop_event *event)
{
    hop_stage *stage = context;
    const hop_net_watcher *watcher = watcher_of(stage);
    if (watcher->context)
        watcher->on_event(watcher->context, stage->now, event);
    hop_event_sink events = hop_stage_events(stage);
    events.emit(events.context, event);
}

static void on_app_notice(void *context, const hop_app_notice *notice)
{
    hop_event event = event_about(context, HOP_EVENT_ADMITTED, notice->id);
    if (notice->kind == HOP_APP_DELIVERED) {
        event.kind = HOP_EVENT_DELIVERED;
        event.layers = notice->layers;
    } else if (notice->kind == HOP_APP_REFUSED || notice->kind == HOP_APP_MEMBER_REFUSED) {
        event.kind = HOP_EVENT_REFUSED;
        event.refusal = notice->refusal;
    } else if (notice->kind == HOP_APP_NARROWED) {
        event.kind = HOP_EVENT_NARROWED;
    }
    if (notice->kind == HOP_APP_MEMBER_ADMITTED || notice->kind == HOP_APP_MEMBER_REFUSED)
        event.peer = notice->member;
    emit(context, &event);
    hop_time now = ((hop_stage *)context)->now;
    hop_traffic_on_notice(traffic_of(context), now, notice);
    const hop_net_watcher *watcher = watcher_of(context);
    if (watcher->context)
        watcher->on_notice(watcher->context, now, notice);
}

static void note_offer(hop_stage *stage, const hop_app_request *request)
{
    hop_packet_id packet = {{stage->id, request->port}, request->sequence};
    hop_event offered = event_about(stage, HOP_EVENT_OFFERED, packet);
    offered.peer = request->to;
    offered.layers = request->layers;
    emit(stage, &offered);
    if (net_of(stage))
        return;
    hop_event dropped = event_about(stage, HOP_EVENT_DROPPED, packet);
    dropped.drop = HOP_DROP_POWER_OFF;
    emit(stage, &dropped);
}

static void on_app_request(void *context, const hop_app_request *request)
{
    hop_stage *stage = context;
    if (hop_app_offers_packet(request->kind))
        note_offer(stage, request);
    if (net_of(stage))
        hop_net_on_app(net_of(stage), stage->local_now, request);
}

static bool switch_on(hop_stage *stage)
{
    const hop_flowgraph *flowgraph = stage->scenario->flowgraph;
    const hop_node_spec *spec = &flowgraph->nodes[hop_flowgraph_node_index(flowgraph, stage->id)];
    hop_net_config config = {
        .id = stage->id,
        .seed = flowgraph->seed,
        .frame = hop_frame_length(&stage->scenario->plan),
        .settings = flowgraph->network,
        .endpoint = spec->role == HOP_ROLE_ENDPOINT,
        .roaming_level = spec->roaming_level,
        .slot_room = stage->scenario->plan.room[HOP_MODE_LAYERED][0],
        .predictor = ((net_stage *)stage)->locator.predictor,
    };
    hop_net_outputs outputs = {stage, give_request, on_app_notice, {emit, stage}};
    ((net_stage *)stage)->net = hop_net_create(&config, outputs, stage->local_now);
    if (!net_of(stage))
        return false;
    hop_traffic_on_restart(traffic_of(stage), stage->now);
    const hop_net_watcher *watcher = watcher_of(stage);
    if (watcher->context)
        watcher->on_restart(watcher->context, stage->now);
    return true;
}

static void switch_off(hop_stage *stage)
{
    hop_stage_give_counters(stage, hop_net_counters(net_of(stage)));
    hop_net_destroy(net_of(stage));
    ((net_stage *)stage)->net = NULL;
}

static bool handle(hop_stage *stage, const hop_message *message)
{
    hop_reader body = hop_reader_on(message->body);
    hop_notice notice;
    if (message->kind != HOP_MESSAGE_NOTICE || !hop_notice_decode(&body, &notice))
        return false;
    if (!hop_stage_is_fresh(stage, message))
        return true;
    const hop_net_watcher *watcher = watcher_of(stage);
    if (watcher->context && notice.kind == HOP_NOTICE_LINK)
        watcher->on_link(watcher->context, stage->now, &notice.link);
    if (stage->watched)
        hop_net_glimpse_notice(stage, &notice);
    hop_net_on_notice(net_of(stage), stage->local_now, &notice);
    return true;
}

static hop_time deadline(const hop_stage *stage)
{
    return hop_net_deadline(net_of(stage));
}

static void tick(hop_stage *stage)
{
    hop_net_tick(net_of(stage), stage->local_now);
}

static void give_glimpse(hop_stage *stage, hop_time time)
{
    hop_net_give_glimpse(stage, net_of(stage), time);
}

static hop_time traffic_deadline(const hop_stage *stage)
{
    return hop_earlier(hop_traffic_deadline(traffic_of(stage)),
                       ((const net_stage *)stage)->locator.due);
}

static void traffic_tick(hop_stage *stage)
{
    hop_position fix;
    if (hop_locator_take_fix(&((net_stage *)stage)->locator, stage->now, &fix) && net_of(stage))
        hop_net_on_fix(net_of(stage), stage->local_now, fix);
    hop_traffic_tick(traffic_of(stage), stage->now);
}

static void give_state(hop_stage *stage)
{
    hop_writer body;
    if (hop_node_state_encode(&body, net_of(stage), stage->scenario->flowgraph->node_count))
        hop_stage_give(stage, HOP_MESSAGE_STATE, stage->now, &body);
    else
        hop_stage_fail(stage, "out of memory");
    free(body.data);
}

static void release(hop_stage *stage)
{
    if (traffic_of(stage))
        hop_traffic_destroy(traffic_of(stage));
    hop_locator_close(&((net_stage *)stage)->locator);
}

hop_stage *hop_net_stage_create(const hop_scenario *scenario, size_t node, hop_message_sink output,
                                hop_error *error)
{
    static const hop_stage_layer layer = {
        .name = "network layer",
        .event_kind = HOP_MESSAGE_NET_EVENT,
        .switch_on = switch_on,
        .switch_off = switch_off,
        .handle = handle,
        .deadline = deadline,
        .tick = tick,
        .give_glimpse = give_glimpse,
        .traffic_deadline = traffic_deadline,
        .traffic_tick = traffic_tick,
        .give_state = give_state,
        .release = release,
    };
    hop_stage *stage = hop_stage_create(sizeof(net_stage), &layer, scenario, node, output, error);
    if (!stage)
        return NULL;
    stage->ahead = scenario->pipe_delay;
    ((net_stage *)stage)->traffic =
        hop_traffic_create(scenario->flowgraph, stage->id, on_app_request, stage, error);
    if (traffic_of(stage) &&
        hop_locator_open(&((net_stage *)stage)->locator, scenario, node, error))
        return stage;
    hop_stage_destroy(stage);
    return NULL;
}

void hop_net_stage_watch(hop_stage *stage, hop_net_watcher watcher)
{
    ((net_stage *)stage)->watcher = watcher;
}

hop_time hop_net_stage_time(const hop_stage *stage)
{
    return stage->now;
}

const hop_net *hop_net_stage_net(const hop_stage *stage)
{
    return net_of(stage);
}

static void catch_up(hop_stage *stage, hop_time now)
{
    stage->now = hop_later(stage->now, now);
    stage->local_now = hop_later(stage->local_now, hop_clock_reading(stage->clock, stage->now));
}

bool hop_net_stage_request(hop_stage *stage, hop_time now, const hop_app_request *request)
{
    if (!net_of(stage))
        return false;
    catch_up(stage, now);
    hop_net_on_app(net_of(stage), stage->local_now, request);
    hop_stage_replan(stage);
    return true;
}

void hop_net_stage_fix(hop_stage *stage, hop_time now, hop_position at)
{
    if (!net_of(stage))
        return;
    catch_up(stage, now);
    hop_net_on_fix(net_of(stage), stage->local_now, at);
    hop_stage_replan(stage);
}

struct hop_predictor *hop_net_stage_predictor(hop_stage *stage)
{
    return ((net_stage *)stage)->locator.predictor;
}

void hop_net_stage_count(hop_stage *stage, hop_counter counter)
{
    if (net_of(stage))
        hop_net_count(net_of(stage), counter);
}
