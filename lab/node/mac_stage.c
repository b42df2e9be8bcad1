/* The stage that drives a node's MAC. */
#include "core/random.h"
#include "hw/wall_clock.h"
#include "lab/node/device_news.h"
#include "lab/node/mac_glimpse.h"
#include "lab/node/stage_layer.h"
#include "mac/mac.h"

/* How much of the lead time a burst may lack. Blocks leave twice as much to spare. */
#define LEAD_TOLERANCE_PERCENT 1

#define PULSE_JITTER_NS 50.0        /* rms */
#define FIRST_PULSE_SECOND 31536000 /* a run begins a year after the pulses' epoch */

typedef struct {
    hop_stage stage;
    hop_mac *mac;
    uint32_t pulse_second; /* the next pulse, in true seconds ... */
    hop_time pulse_edge;   /* ... and on the node's clock; HOP_NEVER without a receiver */
    hop_mac_diary diary;
} mac_stage;

static hop_mac *mac_of(const hop_stage *stage)
{
    return ((const mac_stage *)stage)->mac;
}

static hop_mac_diary *diary_of(hop_stage *stage)
{
    return &((mac_stage *)stage)->diary;
}

static void give_burst(void *context, const hop_burst *burst)
{
    hop_stage *stage = context;
    hop_time least_lead = stage->scenario->plan.lead * (100 - LEAD_TOLERANCE_PERCENT) / 100;
    if (burst->start - stage->local_now < least_lead)
        hop_stage_fail(stage, "it gave the radio a burst less than the lead time ahead");
    uint8_t buffer[HOP_MESSAGE_BODY_MAX];
    hop_writer body = hop_writer_on(buffer, sizeof buffer);
    hop_burst_encode(&body, burst);
    hop_stage_give(stage, HOP_MESSAGE_BURST, stage->now, &body);
}

static void give_notice(void *context, const hop_notice *notice)
{
    hop_stage *stage = context;
    uint8_t buffer[HOP_MESSAGE_BODY_MAX];
    hop_writer body = hop_writer_on(buffer, sizeof buffer);
    if (stage->watched)
        hop_mac_diary_on_notice(diary_of(stage), notice);
    hop_notice_encode(&body, notice);
    hop_stage_give(stage, HOP_MESSAGE_NOTICE, stage->now + stage->scenario->pipe_delay, &body);
}

static void emit_watched(void *context, const hop_event *event)
{
    hop_stage *stage = context;
    hop_mac_diary_on_event(diary_of(stage), &stage->scenario->plan, event);
    hop_event_sink events = hop_stage_events(stage);
    events.emit(events.context, event);
}

static void await_pulse(mac_stage *self, uint32_t second)
{
    const hop_stage *stage = &self->stage;
    const hop_flowgraph *flowgraph = stage->scenario->flowgraph;
    hop_random random =
        hop_random_stream(flowgraph->seed, "pulse", (uint64_t)stage->id << 32 | second);
    hop_time edge = second * HOP_SECOND + llround(PULSE_JITTER_NS * hop_random_normal(&random));
    self->pulse_second = second;
    bool simulated = flowgraph->nodes[stage->node].pps && !stage->scenario->on_air;
    self->pulse_edge = simulated ? hop_clock_reading(stage->clock, edge) : HOP_NEVER;
}

static bool switch_on(hop_stage *stage)
{
    const hop_flowgraph *flowgraph = stage->scenario->flowgraph;
    hop_mac_config config = {
        .id = stage->id,
        .seed = flowgraph->seed,
        .plan = stage->scenario->plan,
        .merging = flowgraph->radio.merging,
        .adapt = flowgraph->radio.adapt,
        .mode_is_fixed = flowgraph->radio.mode_is_fixed,
        .fixed_mode = flowgraph->radio.mode,
        .warning_snr_db = (float)flowgraph->radio.warning_snr_db,
        .boost_limit_db = (unsigned)flowgraph->radio.power_boost_db,
        .key = flowgraph->key,
        .date = stage->scenario->on_air ? hop_wall_date() : stage->local_now,
    };
    hop_mac_outputs outputs = {stage, give_burst, give_notice, hop_stage_events(stage)};
    if (stage->watched)
        outputs.events = (hop_event_sink){emit_watched, stage};
    *diary_of(stage) = (hop_mac_diary){.latest.from = HOP_NOBODY};
    ((mac_stage *)stage)->mac = hop_mac_create(&config, outputs, stage->local_now);
    await_pulse((mac_stage *)stage, (uint32_t)((stage->now + HOP_SECOND - 1) / HOP_SECOND));
    return mac_of(stage) != NULL;
}

static void switch_off(hop_stage *stage)
{
    hop_stage_give_counters(stage, hop_mac_counters(mac_of(stage)));
    hop_mac_destroy(mac_of(stage));
}

static bool handle_reception(hop_stage *stage, const hop_message *message)
{
    hop_reader body = hop_reader_on(message->body);
    hop_reception reception;
    if (!hop_reception_decode(&body, &reception))
        return false;
    if (reception.start >= hop_clock_reading(stage->clock, stage->on_since))
        hop_mac_on_reception(mac_of(stage), stage->local_now, &reception);
    return true;
}

static bool handle_request(hop_stage *stage, const hop_message *message)
{
    hop_reader body = hop_reader_on(message->body);
    hop_request request;
    if (!hop_request_decode(&body, &request))
        return false;
    if (hop_stage_is_fresh(stage, message))
        hop_mac_on_request(mac_of(stage), stage->local_now, &request);
    return true;
}

static bool handle_device_news(hop_stage *stage, const hop_message *message)
{
    hop_reader body = hop_reader_on(message->body);
    hop_device_news news;
    if (!hop_device_news_decode(&body, &news))
        return false;
    if (news.pulse.second)
        hop_mac_on_pulse(mac_of(stage), stage->local_now, news.pulse.edge, news.pulse.second);
    const uint64_t counters[HOP_COUNTER_KINDS] = {
        [HOP_COUNTER_LATE_BURSTS] = news.late_bursts,
        [HOP_COUNTER_UNDERFLOWS] = news.underflows,
        [HOP_COUNTER_OVERFLOWS] = news.overflows,
        [HOP_COUNTER_STALLS] = news.stalls,
    };
    hop_stage_give_counters(stage, counters);
    return true;
}

static bool handle(hop_stage *stage, const hop_message *message)
{
    if (message->kind == HOP_MESSAGE_DEVICE)
        return handle_device_news(stage, message);
    if (message->kind == HOP_MESSAGE_RECEPTION)
        return handle_reception(stage, message);
    if (message->kind == HOP_MESSAGE_SYMBOLS)
        return hop_mac_diary_on_symbols(diary_of(stage), message);
    return message->kind == HOP_MESSAGE_REQUEST && handle_request(stage, message);
}

static hop_time deadline(const hop_stage *stage)
{
    return hop_earlier(hop_mac_deadline(mac_of(stage)), ((const mac_stage *)stage)->pulse_edge);
}

static void tick(hop_stage *stage)
{
    mac_stage *self = (mac_stage *)stage;
    if (stage->local_now >= self->pulse_edge) {
        hop_mac_on_pulse(self->mac, stage->local_now, self->pulse_edge,
                         FIRST_PULSE_SECOND + self->pulse_second);
        await_pulse(self, self->pulse_second + 1);
    }
    hop_mac_tick(self->mac, stage->local_now);
}

static void give_glimpse(hop_stage *stage, hop_time time)
{
    hop_mac_give_glimpse(diary_of(stage), stage, mac_of(stage), time);
}

static void give_state(hop_stage *stage)
{
    if (!stage->on)
        return;
    hop_slot_table table = hop_mac_slot_table(mac_of(stage));
    uint8_t buffer[HOP_MESSAGE_BODY_MAX];
    hop_writer body = hop_writer_on(buffer, sizeof buffer);
    hop_slot_table_encode(&body, &table);
    hop_stage_give(stage, HOP_MESSAGE_SLOTS, stage->now, &body);
}

void hop_mac_stage_tell(hop_stage *stage, hop_message_sink sink)
{
    if (!stage->on)
        return;
    hop_message_sink output = stage->output;
    stage->output = sink;
    give_state(stage);
    hop_stage_give_counters(stage, hop_mac_counters(mac_of(stage)));
    stage->output = output;
}

hop_stage *hop_mac_stage_create(const hop_scenario *scenario, size_t node, hop_message_sink output,
                                hop_error *error)
{
    static const hop_stage_layer layer = {
        .name = "MAC",
        .event_kind = HOP_MESSAGE_MAC_EVENT,
        .switch_on = switch_on,
        .switch_off = switch_off,
        .handle = handle,
        .deadline = deadline,
        .tick = tick,
        .give_glimpse = give_glimpse,
        .give_state = give_state,
    };
    return hop_stage_create(sizeof(mac_stage), &layer, scenario, node, output, error);
}
