/* The receiver at the end of hard radio paths. */
#include "tests/phy/path.h"
#include "tests/support/test.h"

#define BURSTS 30

static path_tally hear(test_path path)
{
    return path_try(&path, hop_kernels_best(), BURSTS);
}

static double snr_bias_db(path_tally tally)
{
    return tally.snr_error_db / (double)tally.headers;
}

TEST(echoes_early_late_and_between_symbols_are_removed)
{
    const double delays[] = {-1, 0.5, 1, 1.5, 2, 5};
    test_path path = {HOP_MODE_8PSK_2_3, 256, .snr_db = 14, .carrier = 0.04, .echo = 0.5};
    for (size_t i = 0; i < HOP_COUNT(delays); i++) {
        path.echo_symbols = delays[i];
        ASSERT_EQUAL(hear(path).bases, BURSTS);
    }
}

TEST(the_longest_bursts_keep_the_clock_and_the_carrier_in_every_mode)
{
    test_path path = {
        .base_size = HOP_MODEM_BYTES_MAX, .carrier = 0.04, .ppm = 100, .drift_hz_a_second = 1000};
    for (path.mode = 0; path.mode < HOP_MODE_COUNT; path.mode++) {
        path.snr_db = hop_base_snr_db(path.mode, HOP_THETA_DEFAULT) + 3;
        ASSERT_EQUAL(path_try(&path, hop_kernels_best(), 2).bases, 2);
    }
}

TEST(a_cheap_radios_faults_lose_nothing)
{
    const test_path paths[] = {
        {HOP_MODE_QPSK_1_2, 256, .snr_db = 4, .dc = 3.16, .steps = 2},
        {HOP_MODE_QPSK_1_2, 256, .snr_db = 4, .dc = 300},
        {HOP_MODE_QPSK_1_2, 256, .snr_db = 10, .tone = 0.5},
        {HOP_MODE_8PSK_5_6, 256, .snr_db = 13, .imbalance = 0.07},
        {HOP_MODE_8PSK_5_6, 256, .snr_db = 13, .linewidth_hz = 10},
    };
    for (size_t i = 0; i < HOP_COUNT(paths); i++)
        ASSERT_EQUAL(hear(paths[i]).bases, BURSTS);
}

TEST(a_level_that_moves_within_a_burst_is_not_taken_for_noise)
{
    for (int ramp_db = -10; ramp_db <= 10; ramp_db += 20) {
        path_tally tally =
            hear((test_path){HOP_MODE_8PSK_2_3, 256, .snr_db = 15, .ramp_db = ramp_db});
        ASSERT_EQUAL(tally.bases, BURSTS);
        ASSERT_NEAR(snr_bias_db(tally), 0, 0.6);
    }
}

TEST(a_voice_burst_keeps_both_layers_through_fast_fading)
{
    test_path path = {HOP_MODE_LAYERED, 88, 40, .snr_db = 14, .doppler_hz = 200};
    path_tally tally = path_try(&path, hop_kernels_best(), 200);
    ASSERT_RANGE(tally.extras, 180, 200); /* the rest meet a null */
    ASSERT_NEAR(snr_bias_db(tally), 0, 1);
}

TEST(the_snr_is_within_a_decibel_in_every_mode)
{
    test_path path = {.base_size = 128, .carrier = 0.04, .ppm = 40};
    for (path.mode = 0; path.mode < HOP_MODE_COUNT; path.mode++) {
        size_t misses = 0;
        for (int snr_db = 0; snr_db <= 25; snr_db += 5) {
            path.snr_db = snr_db;
            path_tally tally = path_try(&path, hop_kernels_best(), 10);
            ASSERT_NEAR(snr_bias_db(tally), 0, 0.6);
            misses += tally.snr_misses;
        }
        ASSERT_RANGE(misses, 0, 3);
    }
}

TEST(the_header_outlasts_the_most_robust_payload)
{
    const size_t sizes[] = {1, 117};
    for (size_t i = 0; i < HOP_COUNT(sizes); i++) {
        test_path path = {HOP_MODE_BPSK_1_2, sizes[i], .snr_db = -2};
        path_tally tally = path_try(&path, hop_kernels_best(), 300);
        ASSERT_RANGE(tally.headers, 285, 300);
    }
}

TEST(both_kernel_sets_give_the_same_packets_near_each_modes_limit)
{
    test_path path = {.base_size = 64, .ppm = 40};
    for (path.mode = 0; path.mode < HOP_MODE_COUNT; path.mode++) {
        path.snr_db = hop_base_snr_db(path.mode, HOP_THETA_DEFAULT) + 0.5;
        path_tally best = hear(path), portable = path_try(&path, &hop_kernels_portable, BURSTS);
        ASSERT_EQUAL(portable.bases, best.bases);
        ASSERT_NEAR(snr_bias_db(portable), snr_bias_db(best), 0.01);
    }
}
