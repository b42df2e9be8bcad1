/* The frame channel against the IQ channel: the same bursts go into both, at the MAC's edge. */
#include <stdio.h>

#include "core/numeric.h"
#include "core/random.h"
#include "lab/run/air.h"
#include "phy/modem.h"
#include "tests/lab/test_flowgraph.h"

#define ROUND (6 * HOP_MILLISECOND)
#define FIRST (2 * HOP_MILLISECOND) /* into a round, when the first sender starts */
#define ROUNDS 60
#define LISTENER 2 /* node 3 */

/* What a node sends in each round. The two senders' bursts differ in length, which names them. */
typedef struct {
    size_t node;
    hop_mode mode;
    size_t base_size, extra_size;
    hop_time after; /* the first sender's start */
} shot;

typedef struct {
    double sum, squares;
} moments;

/* What node 3 made of one sender's bursts, as shares of the rounds. */
typedef struct {
    double heard, base, extra;
    moments snr_db, lateness_ns, cfo_hz, base_errors, extra_errors; /* where the base passed */
} tally;

typedef struct {
    const shot *shots;
    hop_clock clock;
    tally of[2];
} watch;

static void add(moments *to, double value)
{
    to->sum += value;
    to->squares += value * value;
}

static double mean(const tally *in, moments of)
{
    return of.sum / (in->base * ROUNDS);
}

static double deviation(const tally *in, moments of)
{
    return sqrt(of.squares / (in->base * ROUNDS) - pow(mean(in, of), 2));
}

static void count(tally *into, const hop_reception *got, hop_time lateness)
{
    into->heard += 1.0 / ROUNDS;
    if (!got->layers.base.size)
        return;
    into->base += 1.0 / ROUNDS;
    into->extra += got->layers.extra.size ? 1.0 / ROUNDS : 0;
    add(&into->snr_db, got->snr_db);
    add(&into->lateness_ns, (double)lateness);
    add(&into->cfo_hz, got->cfo_hz);
    add(&into->base_errors, got->base_count.errors);
    add(&into->extra_errors, got->extra_count.errors);
}

static bool on_reception(void *context, const hop_message *message, hop_error *error)
{
    (void)error;
    watch *seen = context;
    hop_reader body = hop_reader_on(message->body);
    hop_reception got;
    REQUIRE(hop_reception_decode(&body, &got));
    hop_time in_round = hop_clock_true_time(seen->clock, got.start) % ROUND - FIRST;
    for (size_t i = 0; i < 2 && message->node == LISTENER; i++) {
        const shot *sent = &seen->shots[i];
        if (got.duration ==
            500 * (hop_time)hop_burst_samples(sent->mode, sent->base_size, sent->extra_size))
            count(&seen->of[i], &got, in_round - sent->after);
    }
    return true;
}

static void fire(hop_air *air, const hop_world *world, const shot *what, hop_time round)
{
    uint8_t data[512], buffer[HOP_MESSAGE_BODY_MAX];
    for (size_t i = 0; i < sizeof data; i++)
        data[i] = (uint8_t)hop_hash(hop_hash(what->node, (uint64_t)round), i);
    hop_burst burst = {
        hop_clock_reading(hop_world_clock(world, what->node), round + FIRST + what->after),
        what->mode,
        {{data, what->base_size}, {data + what->base_size, what->extra_size}},
        0};
    hop_writer body = hop_writer_on(buffer, sizeof buffer);
    hop_burst_encode(&body, &burst);
    hop_message message = {HOP_MESSAGE_BURST, round, what->node, hop_written(&body)};
    REQUIRE(air->transmit(air, &message, NULL));
}

typedef hop_air *air_maker(const hop_scenario *, hop_message_sink, hop_error *);

typedef struct {
    const char *yaml;
    shot shots[2]; /* one with no bytes is not sent */
    bool second_handed_over_first;
} scene;

static watch play(air_maker *make, const scene *what)
{
    hop_flowgraph *flowgraph = accepted(what->yaml, NULL);
    hop_scenario scenario;
    REQUIRE(hop_scenario_open(&scenario, flowgraph, NULL));
    watch seen = {what->shots, .clock = hop_world_clock(scenario.world, LISTENER)};
    hop_air *air = make(&scenario, (hop_message_sink){on_reception, &seen}, NULL);
    REQUIRE(air);
    for (hop_time now = 0; now < ROUNDS * ROUND; now += ROUND / 4) {
        for (size_t i = 0; i < 2 && now % ROUND == 0; i++)
            if (what->shots[i ^ what->second_handed_over_first].base_size)
                fire(air, scenario.world, &what->shots[i ^ what->second_handed_over_first], now);
        REQUIRE(air->advance(air, (hop_span){now, now + ROUND / 4}, NULL));
    }
    air->destroy(air);
    hop_scenario_close(&scenario);
    hop_flowgraph_destroy(flowgraph);
    return seen;
}

/* Two shares of 60 differ by up to 0.09 by chance, as one deviation. */
static watch expect_agreement(const scene *what)
{
    watch iq = play(hop_iq_air_create, what), frame = play(hop_frame_air_create, what);
    for (size_t i = 0; i < 2; i++) {
        ASSERT_NEAR(frame.of[i].heard, iq.of[i].heard, 0.25);
        ASSERT_NEAR(frame.of[i].base, iq.of[i].base, 0.25);
        ASSERT_NEAR(frame.of[i].extra, iq.of[i].extra, 0.25);
    }
    return frame;
}

static const shot voice = {0, HOP_MODE_LAYERED, 80, 40, 0}; /* 900 microseconds */

/* Node 1 arrives at 20 dB, and node 2 at that level. The text lasts until the next call. */
static scene collision(double second_db, hop_time after, size_t second_size)
{
    static char yaml[160];
    snprintf(yaml, sizeof yaml,
             "{nodes: [{id: 1}, {id: 2, ppm: 1}, {id: 3}], channel: {links: "
             "[{from: 1, to: 3, snr: 20}, {from: 2, to: 3, snr: %g}]}}",
             second_db);
    return (scene){yaml, .shots = {voice, {1, HOP_MODE_QPSK_1_2, second_size, 0, after}}};
}

static void expect_between(double share, double one, double other)
{
    ASSERT_RANGE(share, fmin(one, other) - 0.25, fmax(one, other) + 0.25);
}

static void expect_collision_alike(double level_db, hop_time after)
{
    const double slack_db = 1.5;
    scene both = collision(level_db, after, 72);
    watch iq = play(hop_iq_air_create, &both);
    both = collision(level_db - slack_db, after, 72);
    watch under = play(hop_frame_air_create, &both);
    both = collision(level_db + slack_db, after, 72);
    watch over = play(hop_frame_air_create, &both);
    for (size_t i = 0; i < 2; i++) {
        expect_between(iq.of[i].base, under.of[i].base, over.of[i].base);
        expect_between(iq.of[i].extra, under.of[i].extra, over.of[i].extra);
    }
}

TEST(collisions_end_alike_to_a_decibel_and_a_half_at_every_level_and_overlap)
{
    static const double levels_db[] = {6, 14, 20, 23, 32};
    static const hop_time starts_us[] = {-800, -300, 0, 100, 400, 780, 870};
    for (size_t level = 0; level < HOP_COUNT(levels_db); level++)
        for (size_t start = 0; start < HOP_COUNT(starts_us); start++)
            expect_collision_alike(levels_db[level], starts_us[start] * HOP_MICROSECOND);
}

TEST(a_burst_under_one_that_survives_is_missed_however_strong)
{
    scene both = collision(35, 450 * HOP_MICROSECOND, 1);
    both.shots[0] = (shot){0, HOP_MODE_LAYERED, 20, 100, 0};
    watch frame = expect_agreement(&both);
    ASSERT_NEAR(frame.of[0].base, 1, 0.05);
    ASSERT_EQUAL(frame.of[1].heard, 0);
}

TEST(a_burst_that_destroys_the_one_before_it_is_found)
{
    scene both = collision(35, 250 * HOP_MICROSECOND, 72);
    watch frame = expect_agreement(&both);
    ASSERT_NEAR(frame.of[0].heard - frame.of[0].base, 1, 0.01);
    ASSERT_NEAR(frame.of[1].base, 1, 0.01);
}

TEST(the_order_of_handing_over_changes_nothing)
{
    scene both = collision(19.5, 0, 72);
    watch one_way = play(hop_frame_air_create, &both);
    both.second_handed_over_first = true;
    watch other_way = play(hop_frame_air_create, &both);
    ASSERT_RANGE(one_way.of[0].base, 0.05, 0.95);
    ASSERT_EQUAL(one_way.of[0].snr_db.sum, other_way.of[0].snr_db.sum);
    ASSERT_EQUAL(one_way.of[1].heard, other_way.of[1].heard);
}

#define LINK(nodes, link, rest)                                                                    \
    "{nodes: " nodes ", channel: {links: [{from: 1, to: 3, " link "}]" rest "}}"

TEST(a_node_misses_what_comes_while_it_sends)
{
    scene own = {LINK("3", "snr: 20", ""),
                 .shots = {voice, {LISTENER, HOP_MODE_QPSK_1_2, 72, 0, -HOP_MILLISECOND / 2}}};
    ASSERT_EQUAL(expect_agreement(&own).of[0].heard, 0);
    own.shots[1].after = HOP_MILLISECOND / 4;
    watch cut_off = expect_agreement(&own);
    ASSERT_NEAR(cut_off.of[0].heard - cut_off.of[0].base, 1, 0.01);
}

/* Round 30's burst begins at 182 ms. */
TEST(switching_off_cuts_a_burst_short_or_ends_the_listening)
{
    scene sender = {LINK("[{id: 1, power_off: 182.3ms}, {id: 2}, {id: 3}]", "snr: 20", ""),
                    .shots = {voice}};
    watch frame = expect_agreement(&sender);
    ASSERT_NEAR(frame.of[0].heard * ROUNDS, 31, 0.01);
    ASSERT_NEAR(frame.of[0].base * ROUNDS, 30, 0.01);
    scene listener = {LINK("[{id: 1}, {id: 2}, {id: 3, power_off: 182.3ms}]", "snr: 20", ""),
                      .shots = {voice}};
    ASSERT_NEAR(expect_agreement(&listener).of[0].heard * ROUNDS, 30, 0.01);
}

TEST(a_carrier_beyond_the_search_is_missed)
{
    scene within = {LINK("3", "snr: 15, carrier_offset: -49kHz", ""), .shots = {voice}};
    scene beyond = {LINK("3", "snr: 15, carrier_offset: -56kHz", ""), .shots = {voice}};
    ASSERT_NEAR(expect_agreement(&within).of[0].base, 1, 0.01);
    ASSERT_EQUAL(expect_agreement(&beyond).of[0].heard, 0);
}

TEST(a_reception_reports_what_the_modem_would)
{
    scene link = {LINK("[{id: 1, ppm: 3}, {id: 2}, {id: 3, ppm: -2}]", "snr: 11, delay: 2.7us", ""),
                  .shots = {voice}};
    tally iq = play(hop_iq_air_create, &link).of[0];
    tally frame = play(hop_frame_air_create, &link).of[0];
    ASSERT_NEAR(mean(&frame, frame.snr_db), mean(&iq, iq.snr_db), 0.1);
    ASSERT_NEAR(deviation(&frame, frame.snr_db) / deviation(&iq, iq.snr_db), 1, 0.4);
    ASSERT_NEAR(mean(&frame, frame.lateness_ns), mean(&iq, iq.lateness_ns), 10);
    ASSERT_NEAR(mean(&frame, frame.cfo_hz), 5 * 915, 5);
    ASSERT_NEAR(mean(&frame, frame.base_errors) / mean(&iq, iq.base_errors), 1, 0.25);
    ASSERT_NEAR(mean(&frame, frame.extra_errors) / mean(&iq, iq.extra_errors), 1, 0.1);
}

TEST(the_snr_estimate_has_the_modems_ceiling)
{
    scene link = {LINK("3", "snr: 60, carrier_offset: 9kHz", ""), .shots = {voice}};
    tally iq = play(hop_iq_air_create, &link).of[0];
    tally frame = play(hop_frame_air_create, &link).of[0];
    ASSERT_NEAR(mean(&frame, frame.snr_db), mean(&iq, iq.snr_db), 5);
    ASSERT_RANGE(mean(&frame, frame.snr_db), 30, 45);
}

/* The jammer leaves an SINR of about 6 dB: between the two layers' needs. */
TEST(noise_and_a_tone_each_take_the_extra_layer_alone)
{
    static const char *const jammed[] = {
        LINK("3", "snr: 20", ", jammers: [{kind: noise, level: 14}]"),
        LINK("3", "snr: 20", ", jammers: [{kind: tone, level: 14, offset: 150kHz}]"),
    };
    for (size_t i = 0; i < HOP_COUNT(jammed); i++) {
        watch frame = expect_agreement(&(scene){jammed[i], .shots = {voice}});
        ASSERT_NEAR(frame.of[0].base - frame.of[0].extra, 1, 0.01);
        ASSERT_NEAR(mean(&frame.of[0], frame.of[0].snr_db), 20 - hop_to_db(1 + hop_from_db(14)),
                    0.2);
    }
}
