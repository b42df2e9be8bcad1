/* How a stage shows time and power to its layer, seen through a layer that only keeps a diary. */
#include <string.h>

#include "lab/node/stage_layer.h"
#include "tests/support/test.h"

#define MS HOP_MILLISECOND

typedef struct {
    hop_stage stage;
    hop_time deadline;
    bool stuck;
    char diary[16]; /* + on, - off, m message, t tick */
    hop_time local[16];
} diarist;

typedef struct {
    hop_flowgraph *flowgraph;
    hop_scenario scenario;
    hop_stage *stage;
    diarist *layer;
    hop_time time;
    hop_event event;
    hop_error error;
} bench;

static bool note(hop_stage *stage, char what)
{
    diarist *layer = (diarist *)stage;
    size_t length = strlen(layer->diary);
    if (length + 1 < sizeof layer->diary) {
        layer->diary[length] = what;
        layer->local[length] = stage->local_now;
    }
    return true;
}

static bool switch_on(hop_stage *stage)
{
    return note(stage, '+');
}

static void switch_off(hop_stage *stage)
{
    note(stage, '-');
}

static bool handle(hop_stage *stage, const hop_message *message)
{
    (void)message;
    return note(stage, 'm');
}

static hop_time deadline(const hop_stage *stage)
{
    return ((const diarist *)stage)->deadline;
}

static void tick(hop_stage *stage)
{
    note(stage, 't');
    if (!((diarist *)stage)->stuck)
        ((diarist *)stage)->deadline = HOP_NEVER;
}

static bool keep_event(void *event, const hop_message *message, hop_error *error)
{
    (void)error;
    hop_reader body = hop_reader_on(message->body);
    return hop_event_decode(&body, event);
}

static void set_up(bench *b)
{
    static const hop_stage_layer layer = {.name = "diarist",
                                          .switch_on = switch_on,
                                          .switch_off = switch_off,
                                          .handle = handle,
                                          .deadline = deadline,
                                          .tick = tick};
    static const char text[] = "nodes: [{id: 7, ppm: 40, power_on: 10ms, power_off: 50ms}]";
    *b = (bench){0};
    hop_bytes bytes = {(const uint8_t *)text, strlen(text)};
    b->flowgraph = hop_flowgraph_parse("test.yaml", bytes, (hop_overrides){0}, &b->error);
    REQUIRE(b->flowgraph && hop_scenario_open(&b->scenario, b->flowgraph, &b->error));
    b->stage = hop_stage_create(sizeof(diarist), &layer, &b->scenario, 0,
                                (hop_message_sink){keep_event, &b->event}, &b->error);
    REQUIRE(b->stage);
    b->layer = (diarist *)b->stage;
    b->layer->deadline = HOP_NEVER;
}

static void tear_down(bench *b)
{
    hop_stage_destroy(b->stage);
    hop_scenario_close(&b->scenario);
    hop_flowgraph_destroy(b->flowgraph);
}

static bool run_until(bench *b, hop_time time)
{
    bool working = true;
    while (working && b->time < time) {
        hop_span block = hop_block_from(&b->scenario, b->time);
        working = hop_stage_advance(b->stage, block, &b->error);
        b->time = block.until;
    }
    return working;
}

static void post_at(bench *b, hop_time time)
{
    hop_message_sink inbox = hop_stage_inbox(b->stage);
    CU_ASSERT(inbox.post(inbox.context, &(hop_message){.time = time}, &b->error));
}

static hop_time reading(const bench *b, hop_time time)
{
    return hop_clock_reading(hop_world_clock(b->scenario.world, 0), time);
}

TEST(a_layer_gets_its_work_at_exact_times_on_its_own_clock_and_only_while_on)
{
    bench b;
    set_up(&b);
    b.layer->deadline = reading(&b, 20 * MS) + 7;
    const hop_time posts[] = {60 * MS, 20 * MS + 100, 20 * MS, 5 * MS};
    for (int i = 0; i < 4; i++)
        post_at(&b, posts[i]);
    CU_ASSERT(run_until(&b, 70 * MS));
    CU_ASSERT_STRING_EQUAL(b.layer->diary, "+mtm-");
    const hop_time expected[] = {reading(&b, 10 * MS), reading(&b, 20 * MS),
                                 reading(&b, 20 * MS) + 7, reading(&b, 20 * MS + 100),
                                 reading(&b, 50 * MS)};
    for (int i = 0; i < 5; i++)
        ASSERT_EQUAL(b.layer->local[i] - expected[i], 0);
    tear_down(&b);
}

TEST(a_late_message_waits_for_the_next_block_and_an_idle_stage_says_so)
{
    bench b;
    set_up(&b);
    CU_ASSERT(run_until(&b, 30 * MS));
    ASSERT_EQUAL(hop_stage_due(b.stage), 50 * MS);
    hop_time block_start = b.time;
    post_at(&b, 29 * MS);
    CU_ASSERT(run_until(&b, 40 * MS));
    ASSERT_EQUAL(b.layer->local[1] - reading(&b, block_start), 0);
    tear_down(&b);
}

TEST(events_leave_in_true_time)
{
    bench b;
    set_up(&b);
    hop_event sent = {.kind = HOP_EVENT_BURST_SENT, .time = reading(&b, 20 * MS)};
    sent.burst.start = reading(&b, 24 * MS);
    sent.burst.duration = MS;
    hop_event_sink events = hop_stage_events(b.stage);
    events.emit(events.context, &sent);
    ASSERT_NEAR(b.event.time, 20 * MS, 1);
    ASSERT_NEAR(b.event.burst.start, 24 * MS, 1);
    ASSERT_NEAR(b.event.burst.duration, MS - 40, 2);
    tear_down(&b);
}

TEST(a_layer_whose_deadline_sticks_is_named_and_hangs_nothing)
{
    bench b;
    set_up(&b);
    b.layer->deadline = reading(&b, 20 * MS);
    b.layer->stuck = true;
    CU_ASSERT(!run_until(&b, 30 * MS));
    ASSERT_CONTAINS(b.error.message, "node 7's diarist at 0.020000 s");
    tear_down(&b);
}
