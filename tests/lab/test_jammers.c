/* Jammers as powers and as samples, and the samples of a faded burst. */
#include "lab/channel/iq_channel.h"
#include "tests/lab/scene.h"

#define MS HOP_MILLISECOND

typedef struct {
    double power, frequency_hz;
} measurement;

static measurement measure(hop_iq_channel *channel, size_t node, hop_time from, hop_time until)
{
    hop_device_samples run = hop_iq_channel_receive(channel, node, from, until);
    double energy = 0;
    double complex turn = 0;
    for (size_t i = 1; i < run.count; i++) {
        energy += pow(cabsf(run.samples[i]), 2);
        turn += run.samples[i] * conjf(run.samples[i - 1]);
    }
    return (measurement){energy / (double)(run.count - 1), carg(turn) / (2 * M_PI) * 2e6};
}

static hop_iq_channel *open_channel(scene in)
{
    hop_iq_channel *channel = hop_iq_channel_create(in.flowgraph, in.world, NULL);
    REQUIRE(channel);
    return channel;
}

TEST(a_placed_jammer_follows_the_path_loss_and_jammers_add_by_kind)
{
    scene in = open_scene("nodes: [{id: 1, at: [500, 0]}, 2]",
                          "channel.jammers=[{at: [0, 0]}, {level: 0, nodes: [1]},"
                          " {kind: tone, offset: -500kHz}, {kind: tone, offset: 700kHz}]");
    ASSERT_NEAR(hop_world_jamming(in.world, 0, 0).noise, 100.0 / 8 + 1, 1e-9);
    ASSERT_NEAR(hop_to_db(hop_world_jamming(in.world, 1, 0).noise), 20 + 50 - 4, 1e-9);
    ASSERT_NEAR(hop_world_jamming(in.world, 0, 0).tone, 50, 1e-3); /* the filter's 3 dB point */
    close_scene(in);
}

TEST(noise_raises_the_floor_of_its_targets_while_it_is_on)
{
    scene in = open_scene("nodes: 2",
                          "channel.jammers=[{nodes: [2], level: 30dB, start: 10ms, stop: 30ms}]");
    hop_iq_channel *channel = open_channel(in);
    ASSERT_NEAR(measure(channel, 1, 0, 10 * MS).power, 1, 0.03);
    ASSERT_NEAR(measure(channel, 1, 10 * MS, 30 * MS).power, 1001, 20);
    ASSERT_NEAR(measure(channel, 1, 30 * MS, 40 * MS).power, 1, 0.03);
    ASSERT_NEAR(measure(channel, 0, 10 * MS, 30 * MS).power, 1, 0.03);
    ASSERT_EQUAL(hop_world_jamming(in.world, 1, 30 * MS).noise, 0);
    hop_iq_channel_destroy(channel);
    close_scene(in);
}

TEST(a_tone_lies_at_its_offset_from_the_receivers_own_carrier)
{
    scene in = open_scene("nodes: [{id: 1, ppm: 10}]",
                          "channel.jammers=[{kind: tone, level: 40dB, offset: 123kHz}]");
    hop_iq_channel *channel = open_channel(in);
    measurement got = measure(channel, 0, 0, 20 * MS);
    ASSERT_NEAR(got.power, 10000 / 2.0 + 1, 5);
    ASSERT_NEAR(got.frequency_hz, 123e3 - 9150, 5);
    hop_iq_channel_destroy(channel);
    close_scene(in);
}

TEST(a_jammer_outside_the_band_or_never_on_is_refused)
{
    hop_error error;
    CU_ASSERT_PTR_NULL(parsed("nodes: 1", "channel.jammers=[{offset: 2MHz}]", &error));
    ASSERT_CONTAINS(error.message, "outside the sampled band");
    CU_ASSERT_PTR_NULL(parsed("nodes: 1", "channel.jammers=[{start: 2s, stop: 1s}]", &error));
    ASSERT_CONTAINS(error.message, "after start");
    CU_ASSERT_PTR_NULL(parsed("nodes: 1", "channel.jammers=[{nodes: [7]}]", &error));
    ASSERT_CONTAINS(error.message, "no node 7");
}

/* The taps lie close, so that a bare carrier adds up as a signal that fills the band would. */
TEST(samples_show_the_very_fades_that_the_frame_model_is_told_of)
{
    scene in = open_scene("nodes: [1, {id: 2, at: [9, 0]}]",
                          "channel={fading: rician, doppler: 10, shadowing: 3,"
                          " taps: [{}, {delay: 1ns, level: -3}]}");
    hop_iq_channel *channel = open_channel(in);
    float complex carrier[600];
    for (size_t i = 0; i < HOP_COUNT(carrier); i++)
        carrier[i] = 1;
    for (hop_time time = MS; time < 2000 * MS; time += 50 * MS) {
        int64_t first = hop_clock_reading(hop_world_clock(in.world, 0), time) / 500;
        REQUIRE(hop_iq_channel_transmit(channel, 0, (hop_device_samples){first, 600, carrier}));
        double snr = hop_earshot_find(in.earshot, 0, time + MS / 8).items[0].snr;
        double power = measure(channel, 1, time + MS / 20, time + MS / 5).power;
        ASSERT_NEAR(hop_to_db(2 * (power - 1) / snr), 0, 0.2);
    }
    hop_iq_channel_destroy(channel);
    close_scene(in);
}
