/* The part of a stage that is the same for every layer: time, power and the order of work. */
#include <stdlib.h>

#include "lab/node/stage_layer.h"
#include "lab/results/glimpse.h"

#define TICKS_IN_PLACE_MAX 10000 /* beyond this a layer is stuck, and would hang the run */

hop_stage *hop_stage_create(size_t size, const hop_stage_layer *layer, const hop_scenario *scenario,
                            size_t node, hop_message_sink output, hop_error *error)
{
    hop_stage *stage = calloc(1, size);
    if (!stage) {
        hop_fail_memory(error);
        return NULL;
    }
    stage->layer = layer;
    stage->scenario = scenario;
    stage->node = node;
    stage->id = scenario->flowgraph->nodes[node].id;
    stage->clock = hop_scenario_clock(scenario, node);
    stage->output = output;
    stage->deadline = stage->tick_at = stage->glimpse_at = HOP_NEVER;
    return stage;
}

void hop_stage_destroy(hop_stage *stage)
{
    if (!stage)
        return;
    stage->failed = true; /* so that it gives nothing more */
    if (stage->on)
        stage->layer->switch_off(stage);
    if (stage->layer->release)
        stage->layer->release(stage);
    hop_mailbox_clear(&stage->inbox);
    free(stage);
}

void hop_stage_fail(hop_stage *stage, const char *reason)
{
    if (!stage->failed)
        hop_fail(&stage->error, HOP_FAILED, "%s", reason);
    stage->failed = true;
}

void hop_stage_give(hop_stage *stage, hop_message_kind kind, hop_time time, const hop_writer *body)
{
    if (body->failed)
        hop_stage_fail(stage, "it gave a message too large for a pipe");
    hop_message message = {kind, time, stage->node, hop_written(body)};
    if (!stage->failed)
        stage->failed = !stage->output.post(stage->output.context, &message, &stage->error);
}

void hop_stage_give_counters(hop_stage *stage, const uint64_t *counters)
{
    uint8_t buffer[HOP_COUNTER_KINDS * sizeof *counters];
    hop_writer body = hop_writer_on(buffer, sizeof buffer);
    for (int i = 0; i < HOP_COUNTER_KINDS; i++)
        hop_write_u64(&body, counters[i]);
    hop_stage_give(stage, HOP_MESSAGE_COUNTERS, stage->now, &body);
}

static void give_event(void *context, const hop_event *local)
{
    hop_stage *stage = context;
    hop_event event = *local;
    event.time = hop_later(stage->now, hop_clock_true_time(stage->clock, local->time));
    if (hop_event_has_burst(event.kind)) {
        hop_time end = local->burst.start + local->burst.duration;
        event.burst.start = hop_clock_true_time(stage->clock, local->burst.start);
        event.burst.duration = hop_clock_true_time(stage->clock, end) - event.burst.start;
        if (!hop_capture_wants_layers(stage->scenario->capture))
            event.burst.layers = (hop_layers){0};
    }
    uint8_t buffer[HOP_MESSAGE_BODY_MAX];
    hop_writer body = hop_writer_on(buffer, sizeof buffer);
    hop_event_encode(&body, &event);
    hop_stage_give(stage, stage->layer->event_kind, event.time, &body);
}

hop_event_sink hop_stage_events(hop_stage *stage)
{
    return (hop_event_sink){give_event, stage};
}

bool hop_stage_is_fresh(const hop_stage *stage, const hop_message *message)
{
    return message->time - stage->scenario->pipe_delay >= stage->on_since;
}

static bool post(void *context, const hop_message *message, hop_error *error)
{
    hop_stage *stage = context;
    stage->due = hop_earlier(stage->due, message->time);
    return hop_mailbox_post(&stage->inbox, message, error);
}

hop_message_sink hop_stage_inbox(hop_stage *stage)
{
    return (hop_message_sink){post, stage};
}

hop_time hop_stage_due(const hop_stage *stage)
{
    return stage->due - stage->ahead;
}

static void plan_glimpse(hop_stage *stage, hop_time from)
{
    hop_time interval = hop_glimpse_interval(stage->scenario->flowgraph);
    stage->glimpse_at = stage->watched ? (from + interval - 1) / interval * interval : HOP_NEVER;
}

static void follow_power(hop_stage *stage)
{
    const hop_world *world = stage->scenario->world;
    stage->next_switch = hop_world_next_switch(world, stage->node, stage->now);
    if (hop_world_is_on(world, stage->node, stage->now) == stage->on)
        return;
    if (stage->on) {
        stage->layer->switch_off(stage);
        stage->on = false;
        return;
    }
    stage->on_since = stage->now;
    stage->watched = hop_scenario_is_watched(stage->scenario);
    plan_glimpse(stage, stage->now);
    stage->on = stage->layer->switch_on(stage);
    if (!stage->on)
        hop_stage_fail(stage, "out of memory");
}

static bool handle(void *context, const hop_message *message, hop_error *error)
{
    hop_stage *stage = context;
    return !stage->on || stage->layer->handle(stage, message) || hop_message_fail(message, error);
}

/* A fast clock skips readings, so the layer is given the very one that it asked for. */
static void tick(hop_stage *stage)
{
    hop_time deadline = stage->deadline;
    stage->ticks_in_place = deadline > stage->local_now ? 0 : stage->ticks_in_place + 1;
    stage->local_now = hop_later(stage->local_now, deadline);
    if (stage->ticks_in_place > TICKS_IN_PLACE_MAX)
        hop_stage_fail(stage, "its deadline never moves on");
    else
        stage->layer->tick(stage);
}

/* In the order in which work of the same instant is done. */
typedef enum { WORK_POWER, WORK_TICK, WORK_MESSAGE, WORK_TRAFFIC, WORK_GLIMPSE, WORK_KINDS } work;

/* Only the layer's own work moves its deadlines, so it is asked just once after each piece. */
static void note_deadlines(hop_stage *stage)
{
    const hop_stage_layer *layer = stage->layer;
    hop_time deadline = stage->on ? layer->deadline(stage) : HOP_NEVER;
    if (deadline != stage->deadline)
        stage->tick_at = hop_clock_true_time(stage->clock, hop_later(deadline, 0));
    stage->deadline = deadline;
}

/* Sets `due`, and returns what is due then. */
static work find_work(hop_stage *stage)
{
    const hop_stage_layer *layer = stage->layer;
    hop_time times[WORK_KINDS] = {
        [WORK_POWER] = stage->next_switch,
        [WORK_TICK] = stage->tick_at,
        [WORK_MESSAGE] = hop_mailbox_due(&stage->inbox),
        [WORK_TRAFFIC] = layer->traffic_deadline ? layer->traffic_deadline(stage) : HOP_NEVER,
        [WORK_GLIMPSE] = stage->on ? stage->glimpse_at : HOP_NEVER,
    };
    work first = WORK_POWER;
    for (work other = WORK_TICK; other < WORK_KINDS; other++)
        if (times[other] < times[first])
            first = other;
    stage->due = times[first];
    return first;
}

void hop_stage_replan(hop_stage *stage)
{
    note_deadlines(stage);
    find_work(stage);
}

static void do_work(hop_stage *stage, work next)
{
    if (next == WORK_TICK) {
        tick(stage);
        return;
    }
    if (next == WORK_GLIMPSE) { /* the layer is not told the time, so the run goes as it would */
        stage->layer->give_glimpse(stage, stage->glimpse_at);
        plan_glimpse(stage, stage->now + 1);
        return;
    }
    stage->local_now = hop_later(stage->local_now, hop_clock_reading(stage->clock, stage->now));
    if (next == WORK_POWER)
        follow_power(stage);
    else if (next == WORK_TRAFFIC)
        stage->layer->traffic_tick(stage);
    else if (!hop_mailbox_deliver(&stage->inbox, (hop_message_sink){handle, stage}, &stage->error))
        stage->failed = true;
}

static bool check(const hop_stage *stage, hop_error *error)
{
    return !stage->failed ||
           hop_fail(error, stage->error.kind, "node %u's %s at %.6f s: %s", stage->id,
                    stage->layer->name, hop_to_seconds(stage->now), stage->error.message);
}

bool hop_stage_advance(hop_stage *stage, hop_span block, hop_error *error)
{
    hop_time until = hop_earlier(block.until + stage->ahead, stage->scenario->flowgraph->duration);
    while (stage->due < until && !stage->failed) {
        work next = find_work(stage);
        if (stage->due >= until)
            break;
        stage->now = hop_later(hop_later(stage->now, block.from), stage->due);
        do_work(stage, next);
        note_deadlines(stage);
    }
    return check(stage, error);
}

void hop_stage_power_cycle(hop_stage *stage, hop_time time)
{
    if (stage->on)
        stage->layer->switch_off(stage);
    stage->on = false;
    note_deadlines(stage);
    stage->next_switch = time;
    stage->due = hop_earlier(stage->due, time);
}

static bool discard(void *context, const hop_message *message, hop_error *error)
{
    (void)context, (void)message, (void)error;
    return true;
}

void hop_stage_skip_traffic(hop_stage *stage, hop_time reported, hop_time now)
{
    hop_message_sink output = stage->output;
    stage->output = (hop_message_sink){discard, NULL};
    stage->now = reported - 1;
    stage->layer->traffic_tick(stage);
    stage->output = output;
    stage->now = hop_later(stage->now, now);
    stage->layer->traffic_tick(stage);
}

bool hop_stage_finish(hop_stage *stage, hop_error *error)
{
    if (stage->layer->give_state)
        stage->layer->give_state(stage);
    if (stage->on)
        stage->layer->switch_off(stage);
    stage->on = false;
    return check(stage, error);
}
