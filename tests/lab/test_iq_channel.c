/* What a receiver gets, against a signal whose value is known at every instant. */
#include "core/numeric.h"
#include "core/random.h"
#include "lab/channel/iq_channel.h"
#include "phy/modem.h"
#include "tests/lab/test_flowgraph.h"

#define PERIOD_NS 500.0
#define BURST 20000
#define START (2 * HOP_MILLISECOND)
#define SPAN (16 * HOP_MILLISECOND)
#define TONES 9

typedef struct {
    hop_flowgraph *flowgraph;
    hop_world *world;
    hop_iq_channel *channel;
} air;

static air open_air(const char *yaml)
{
    air made = {.flowgraph = accepted(yaml, NULL)};
    made.world = hop_world_create(made.flowgraph, NULL);
    REQUIRE(made.world);
    made.channel = hop_iq_channel_create(made.flowgraph, made.world, NULL);
    REQUIRE(made.channel);
    return made;
}

static void close_air(air used)
{
    hop_iq_channel_destroy(used.channel);
    hop_world_destroy(used.world);
    hop_flowgraph_destroy(used.flowgraph);
}

/* Tones of total power 1, out to 0.34 cycles a sample: the edge of a 35% root-raised cosine. */
static double complex wave(double position)
{
    double complex sum = 0;
    for (int tone = 0; tone < TONES; tone++)
        sum += cexp(I * (2 * M_PI * (tone - 4) * 0.085 * position + tone * tone));
    return sum / sqrt(TONES);
}

static int64_t sample_at(air in, size_t node, hop_time time)
{
    return (int64_t)ceil((double)hop_clock_reading(hop_world_clock(in.world, node), time) /
                         PERIOD_NS);
}

static bool send_burst(air in, size_t node, hop_time start, size_t count)
{
    static float complex samples[BURST];
    for (size_t i = 0; samples[BURST - 1] == 0; i++)
        samples[i] = (float complex)wave((double)i);
    return hop_iq_channel_transmit(
        in.channel, node, (hop_device_samples){sample_at(in, node, start), count, samples});
}

static double power_between(air in, size_t node, hop_time from, hop_time until)
{
    hop_device_samples run = hop_iq_channel_receive(in.channel, node, from, until);
    double sum = 0;
    for (size_t i = 0; i < run.count; i++)
        sum += pow(cabsf(run.samples[i]), 2);
    return sum / (double)run.count;
}

typedef struct {
    hop_time start;
    double delay_ns, offset_hz, snr_db, fade_db_per_s;
} expectation;

/* Sends from node 0 to node 1, and compares with theory in all but the seeded phase. */
static double error_db(const char *yaml, expectation link)
{
    air in = open_air(yaml);
    REQUIRE(send_burst(in, 0, link.start, BURST));
    hop_device_samples run = hop_iq_channel_receive(in.channel, 1, link.start, link.start + SPAN);
    hop_clock sender = hop_world_clock(in.world, 0), receiver = hop_world_clock(in.world, 1);
    double first = (double)sample_at(in, 0, link.start), got_energy = 0, ideal_energy = 0;
    double complex cross = 0;
    for (size_t i = 0; i < run.count; i++) {
        double ns = (double)receiver.origin +
                    ((double)run.first + (double)i) * PERIOD_NS / (1 + receiver.error);
        double position =
            (ns - link.delay_ns - (double)sender.origin) * (1 + sender.error) / PERIOD_NS - first;
        if (position < 8 || position > BURST - 9)
            continue;
        double snr = hop_from_db(link.snr_db - link.fade_db_per_s * ns * 1e-9);
        double complex ideal =
            sqrt(snr / 2) * wave(position) * cexp(2 * M_PI * I * link.offset_hz * ns * 1e-9);
        cross += run.samples[i] * conj(ideal);
        got_energy += pow(cabs(run.samples[i]), 2);
        ideal_energy += pow(cabs(ideal), 2);
    }
    close_air(in);
    return hop_to_db((got_energy + ideal_energy - 2 * cabs(cross)) / ideal_energy);
}

TEST(a_burst_arrives_after_a_delay_that_is_no_whole_sample)
{
    const char *yaml = "nodes: 2\n"
                       "channel: {links: [{between: [1, 2], snr: 90dB, delay: 3.21us}]}";
    ASSERT_RANGE(error_db(yaml, (expectation){START, 3210, 0, 90, 0}), -95, -50);
    ASSERT_RANGE(error_db(yaml, (expectation){START, 3260, 0, 90, 0}), -20, -15);
}

TEST(crystals_move_both_the_carrier_and_the_sample_clock)
{
    const char *yaml = "nodes: [{id: 1, ppm: 25}, {id: 2, ppm: -15}]\n"
                       "channel: {links: [{between: [1, 2], snr: 90dB}]}";
    ASSERT_RANGE(error_db(yaml, (expectation){START, 0, 40 * 915, 90, 0}), -95, -50);
    ASSERT_RANGE(error_db(yaml, (expectation){86400 * HOP_SECOND, 0, 40 * 915, 90, 0}), -95, -50);
}

TEST(the_worst_crystals_and_a_links_own_offset_add_at_the_given_frequency)
{
    const char *yaml = "radio: {frequency: 144MHz}\n"
                       "nodes: [{id: 1, ppm: -200}, {id: 2, ppm: 200}]\n"
                       "channel: {links: [{from: 1, to: 2, snr: 90dB, carrier_offset: 7kHz}]}";
    ASSERT_RANGE(error_db(yaml, (expectation){START, 0, 7000 - 400 * 144, 90, 0}), -95, -50);
}

TEST(a_fade_is_followed_within_a_burst)
{
    const char *yaml = "nodes: 2\n"
                       "channel: {links: [{between: [1, 2], snr: [[0s, 90dB], [20ms, 10dB]]}]}";
    ASSERT_RANGE(error_db(yaml, (expectation){START, 0, 0, 90, 4000}), -95, -50);
}

TEST(the_noise_lies_at_the_links_snr)
{
    /* Es/N0 is the ratio in the symbol rate's bandwidth, which is half the sample rate. */
    const char *yaml = "nodes: 2\nchannel: {links: [{between: [1, 2], snr: 10dB}]}";
    ASSERT_NEAR(error_db(yaml, (expectation){START, 0, 0, 10, 0}), -10 + hop_to_db(2), 0.1);
}

static const char crossing[] = "nodes: [{id: 1, ppm: 9}, {id: 2}, {id: 3, ppm: -30}, {id: 4}]\n"
                               "channel:\n"
                               "  links:\n"
                               "    - {between: [1, 2], snr: 20dB, delay: 1.3us}\n"
                               "    - {between: [3, 2], snr: 23dB}\n"
                               "    - {from: 4, to: 2, snr: 5dB, delay: 2ms}\n";

TEST(overlapping_bursts_add_and_reach_only_those_who_hear_them)
{
    air in = open_air(crossing);
    const hop_time ms = HOP_MILLISECOND;
    REQUIRE(send_burst(in, 0, 2 * ms, BURST) && send_burst(in, 2, 7 * ms, BURST));
    ASSERT_NEAR(power_between(in, 1, 0, 2 * ms), 1, 0.06);
    ASSERT_NEAR(power_between(in, 1, 2 * ms, 7 * ms), 1 + 50, 1);
    ASSERT_NEAR(power_between(in, 1, 7 * ms, 12 * ms), 1 + 50 + 100, 3);
    ASSERT_NEAR(power_between(in, 1, 12 * ms, 17 * ms), 1 + 100, 2);
    ASSERT_NEAR(power_between(in, 1, 18 * ms, 20 * ms), 1, 0.06);
    ASSERT_NEAR(power_between(in, 3, 0, 20 * ms), 1, 0.02);
    close_air(in);
}

TEST(a_node_is_deaf_while_it_sends)
{
    air in = open_air(crossing);
    const hop_time ms = HOP_MILLISECOND;
    REQUIRE(send_burst(in, 0, 2 * ms, BURST) && send_burst(in, 1, 4 * ms, 8000));
    ASSERT_NEAR(power_between(in, 1, 4 * ms, 8 * ms), 1, 0.05);
    ASSERT_NEAR(power_between(in, 1, 8 * ms, 12 * ms), 51, 1);
    close_air(in);
}

TEST(switching_off_cuts_a_burst_short)
{
    air in = open_air("nodes: [{id: 1, power_off: 6ms}, {id: 2}]\n"
                      "channel: {links: [{between: [1, 2], snr: 20dB}]}");
    const hop_time ms = HOP_MILLISECOND;
    REQUIRE(send_burst(in, 0, 2 * ms, BURST) && send_burst(in, 0, 14 * ms, BURST));
    ASSERT_NEAR(power_between(in, 1, 2 * ms, 6 * ms), 51, 1);
    ASSERT_NEAR(power_between(in, 1, 6 * ms + 5000, 20 * ms), 1, 0.03);
    close_air(in);
}

TEST(samples_depend_neither_on_how_time_is_cut_nor_on_the_order_of_sending)
{
    static const struct {
        size_t node, count;
        hop_time start;
    } bursts[] = {{3, 9000, 1000000}, {0, 9000, 3100100}, {2, 9000, 3100100},
                  {1, 333, 5000000},  {0, 1, 9000000},    {2, 4000, 11000777}};
    const size_t count = HOP_COUNT(bursts);
    air whole = open_air(crossing), cut = open_air(crossing);
    for (size_t i = count; i-- > 0;)
        REQUIRE(send_burst(whole, bursts[i].node, bursts[i].start, bursts[i].count));
    hop_device_samples all = hop_iq_channel_receive(whole.channel, 1, 0, SPAN);

    hop_random random = {7};
    size_t sent = 0, seen = 0;
    for (hop_time now = 0, until; now < SPAN; now = until) {
        until = hop_earlier(now + hop_random_below(&random, 6000), SPAN);
        for (; sent < count && bursts[sent].start < until; sent++)
            REQUIRE(send_burst(cut, bursts[sent].node, bursts[sent].start, bursts[sent].count));
        hop_device_samples piece = hop_iq_channel_receive(cut.channel, 1, now, until);
        REQUIRE(piece.first == all.first + (int64_t)seen);
        for (size_t i = 0; i < piece.count; i++)
            REQUIRE(piece.samples[i] == all.samples[seen++]);
        hop_iq_channel_advance(cut.channel, until);
    }
    ASSERT_EQUAL(seen, SPAN / PERIOD_NS);
    close_air(whole);
    close_air(cut);
}

TEST(a_burst_for_time_already_received_is_refused_whole)
{
    air in = open_air(crossing);
    hop_iq_channel_receive(in.channel, 2, 0, 2 * START);
    CU_ASSERT_FALSE(send_burst(in, 2, START, BURST));
    CU_ASSERT_FALSE(send_burst(in, 1, START, BURST));
    ASSERT_NEAR(power_between(in, 0, 0, SPAN), 1, 0.03);
    hop_iq_channel_advance(in.channel, SPAN);
    CU_ASSERT_FALSE(send_burst(in, 3, START, BURST));
    close_air(in);
}

TEST(waiting_bursts_are_bounded_and_make_room_as_time_passes)
{
    air in = open_air(crossing);
    int accepted = 0;
    while (accepted < 1000 && send_burst(in, 0, START + accepted * 10000, 10))
        accepted++;
    ASSERT_EQUAL(accepted, 256);
    hop_iq_channel_advance(in.channel, SPAN);
    CU_ASSERT(send_burst(in, 0, 2 * SPAN, BURST));
    close_air(in);
}

static void keep_report(void *context, const hop_modem_report *report)
{
    *(hop_modem_report *)context = *report;
}

TEST(the_modem_measures_what_the_flowgraph_says)
{
    air in = open_air("nodes: [{id: 1, ppm: 12}, {id: 2, ppm: -8}]\n"
                      "channel: {links: [{between: [1, 2], snr: 14dB, delay: 10.2us}]}");
    hop_modem_report report = {0};
    hop_transmitter *transmitter = hop_transmitter_create();
    hop_receiver *receiver = hop_receiver_create(keep_report, &report);
    REQUIRE(transmitter && receiver);
    static const uint8_t bytes[256];
    static float complex samples[BURST];
    const hop_modem_packet packet = {HOP_MODE_QPSK_1_2, .base = bytes, .base_size = sizeof bytes};
    hop_device_samples burst = {sample_at(in, 0, START),
                                hop_transmitter_execute(transmitter, &packet, samples), samples};
    REQUIRE(hop_iq_channel_transmit(in.channel, 0, burst));

    hop_device_samples run = hop_iq_channel_receive(in.channel, 1, 0, SPAN);
    hop_receiver_execute(receiver, run.samples, run.count);
    CU_ASSERT(report.base.passed);
    ASSERT_NEAR(report.snr_db, 14, 1);
    ASSERT_NEAR(report.carrier_offset * 2e6, 20 * 915, 200);
    ASSERT_NEAR(report.sample, (START + 10200) / PERIOD_NS, 1.5);
    hop_transmitter_destroy(transmitter);
    hop_receiver_destroy(receiver);
    close_air(in);
}
