/* The receiver as the MAC sees it. */
#include "core/numeric.h"
#include "tests/phy/air.h"
#include "tests/support/test.h"

#define GUARD 60 /* samples */

TEST(every_mode_carries_the_smallest_and_largest_packets_on_both_kernel_sets)
{
    const size_t sizes[] = {1, 37, 118, HOP_MODEM_BYTES_MAX};
    for (hop_mode mode = 0; mode < HOP_MODE_COUNT; mode++) {
        for (size_t i = 0; i < HOP_COUNT(sizes); i++) {
            test_air *air = air_begin(i);
            size_t extra = mode == HOP_MODE_LAYERED ? sizes[HOP_COUNT(sizes) - 1 - i] : 0;
            air_send(air, 0, 1, mode, sizes[i], extra);
            air_add_noise(air, 22);
            for (int portable = 0; portable < 2; portable++) {
                REQUIRE(air_listen_with(air, portable ? &hop_kernels_portable : hop_kernels_best(),
                                        5000) == 1);
                CU_ASSERT(air->reports[0].mode == mode && air->reports[0].base.passed);
                CU_ASSERT(air->reports[0].extra.passed == (extra > 0));
            }
        }
    }
}

TEST(a_report_gives_the_arrival_the_offset_and_the_snr)
{
    for (unsigned snr_db = 0; snr_db <= 25; snr_db++) {
        test_air *air = air_begin(snr_db);
        air_send(air, 300 + snr_db, 1, HOP_MODE_LAYERED, 88, 40);
        air_add_noise(air, snr_db);
        REQUIRE(air_listen(air) == 1);
        ASSERT_NEAR(air->reports[0].sample, 300 + snr_db, 0.25);
        ASSERT_NEAR(air->reports[0].carrier_offset, 0.015, 2e-4);
        ASSERT_NEAR(air->reports[0].snr_db, (double)snr_db, 1);
    }
}

TEST(a_report_comes_within_the_guard_however_the_stream_is_cut)
{
    test_air *air = air_begin(1);
    size_t end = air_send(air, 777, 1, HOP_MODE_LAYERED, 88, 40);
    air_add_noise(air, 6);
    REQUIRE(air_listen_with(air, hop_kernels_best(), 1) == 1);
    ASSERT_RANGE(air->reported_at[0], end, end + GUARD);
    hop_modem_report first = air->reports[0];
    CU_ASSERT(first.base.passed && !first.extra.passed);
    for (size_t piece = 7; piece < AIR_SAMPLES; piece *= 9) {
        REQUIRE(air_listen_with(air, hop_kernels_best(), piece) == 1);
        ASSERT_EQUAL(air->reports[0].sample, first.sample);
        ASSERT_EQUAL(air->reports[0].snr_db, first.snr_db);
    }
}

TEST(neighbouring_slots_decode_at_any_levels)
{
    const float amplitudes[] = {1, 1e-4f, 1e12f, 1e-12f, 1};
    test_air *air = air_begin(1);
    size_t start = 0;
    for (size_t i = 0; i < HOP_COUNT(amplitudes); i++)
        start = air_send(air, start, amplitudes[i], HOP_MODE_LAYERED, 88, 40) + GUARD;
    REQUIRE(air_listen(air) == HOP_COUNT(amplitudes));
    for (size_t i = 0; i < HOP_COUNT(amplitudes); i++)
        CU_ASSERT(air->reports[i].base.passed && air->reports[i].extra.passed);
}

TEST(a_strong_burst_is_heard_inside_the_one_that_it_ruins)
{
    test_air *air = air_begin(1);
    air_send(air, 0, 1, HOP_MODE_QPSK_3_4, 600, 0);
    air_send(air, 1500, 10, HOP_MODE_QPSK_1_2, 200, 0);
    air_add_noise(air, 15);
    REQUIRE(air_listen(air) == 2);
    CU_ASSERT(!air->reports[0].base.passed && air->reports[1].base.passed);
}

TEST(the_burst_after_rubbish_decodes)
{
    const float rubbish[] = {NAN, INFINITY, 3e38f, 9e15f, 0, 1e-42f, 1};
    for (size_t kind = 0; kind < HOP_COUNT(rubbish); kind++) {
        for (size_t from = 40; from < 700; from += 130) {
            test_air *air = air_begin(kind);
            size_t end = air_send(air, 0, 1e-6f, HOP_MODE_8PSK_1_2, 300, 0);
            for (size_t i = from; i < end; i++)
                air->samples[i] =
                    hop_random_chance(&air->random, 0.5) ? rubbish[kind] : -rubbish[kind];
            air_send(air, end + GUARD, 1, HOP_MODE_QPSK_1_2, 20, 0);
            size_t count = air_listen(air);
            REQUIRE(count > 0);
            CU_ASSERT(air->reports[count - 1].base.passed && isfinite(air->reports[0].snr_db));
        }
    }
}

TEST(a_burst_decodes_after_long_idle_noise)
{
    test_air *air = air_begin(1);
    air_send(air, AIR_SAMPLES - 5000, 1, HOP_MODE_QPSK_1_2, 100, 0);
    air_add_noise(air, 8);
    CU_ASSERT(air_listen(air) == 1 && air->reports[0].base.passed);
}

TEST(a_clipped_burst_decodes)
{
    test_air *air = air_begin(1);
    air_send(air, 0, 1, HOP_MODE_QPSK_1_2, 100, 0);
    for (size_t i = 0; i < air->length; i++)
        air->samples[i] = hop_complex(copysignf(1, crealf(air->samples[i])),
                                      copysignf(1, cimagf(air->samples[i])));
    REQUIRE(air_listen(air) == 1);
    CU_ASSERT(air->reports[0].base.passed);
}

TEST(an_echo_that_would_close_the_eye_is_removed)
{
    test_air *air = air_begin(1);
    air_send(air, 0, 1, HOP_MODE_8PSK, 300, 0);
    for (size_t i = air->length; i-- > 2;)
        air->samples[i] += 0.5f * I * air->samples[i - 2];
    air_add_noise(air, 25);
    REQUIRE(air_listen(air) == 1);
    CU_ASSERT(air->reports[0].base.passed);
}

TEST(noise_holds_no_burst)
{
    test_air *air = air_begin(1);
    air->length = AIR_SAMPLES;
    air_add_noise(air, 0);
    ASSERT_EQUAL(air_listen(air), 0);
}

TEST(bursts_decode_with_any_gap_from_the_first_sample_to_the_last)
{
    const size_t gaps[] = {0, 1, 0, 37, 9000, 0, 255, 0};
    test_air *air = air_begin(1);
    size_t end = 0;
    for (size_t i = 0; i < HOP_COUNT(gaps); i++)
        end = air_send(air, end + gaps[i], 1, (hop_mode)i, i % 2 ? 1 : 90, 0);
    air->length = end;
    REQUIRE(air_listen(air) == HOP_COUNT(gaps));
    for (size_t i = 0; i < HOP_COUNT(gaps); i++)
        CU_ASSERT(air->reports[i].base.passed);
}

TEST(a_burst_outlives_a_few_ruined_samples_in_its_payload)
{
    const float rubbish[] = {NAN, INFINITY, 0, 1e3f, 9e15f};
    for (size_t kind = 0; kind < HOP_COUNT(rubbish); kind++) {
        test_air *air = air_begin(kind);
        air_send(air, 0, 1, HOP_MODE_QPSK_1_2, 256, 0);
        air_add_noise(air, 8);
        for (size_t i = 1000; i < 1040; i++)
            air->samples[i] = rubbish[kind];
        REQUIRE(air_listen(air) == 1);
        CU_ASSERT(air->reports[0].base.passed && isfinite(air->reports[0].snr_db));
    }
}

TEST(a_burst_decodes_straight_after_a_strong_tone)
{
    test_air *air = air_begin(1);
    for (size_t i = 0; i < 5000; i++)
        air->samples[i] = 1e4f * hop_phasor(0.8f * (float)i);
    air_send(air, 5000, 1, HOP_MODE_QPSK_1_2, 100, 0);
    air_add_noise(air, 6);
    REQUIRE(air_listen(air) == 1);
    CU_ASSERT(air->reports[0].base.passed);
}
