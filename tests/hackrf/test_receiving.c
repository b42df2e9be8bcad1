/* Samples and settings through the real SoapyHackRF. */
#include "tests/hackrf/cable.h"

#define TIMING_ERROR (2 * MS)

/* The burst is the densest that there is, and this delay lays it across two buffers. */
static void expect_to_hear(test_cable *cable, hop_time delay)
{
    unsigned before = cable->near.bursts;
    hop_time start = cable_send_from_afar(cable, delay);
    REQUIRE(cable_run(cable, delay + 50 * MS));
    ASSERT_EQUAL(cable->near.bursts, before + 1);
    ASSERT_NEAR(cable->near.start, start, TIMING_ERROR);
}

TEST(it_tunes_beside_the_dc_spike_and_hears_a_burst_across_two_buffers)
{
    test_cable *cable = cable_opened();
    ASSERT_EQUAL(hackrf_standin.rate, 8e6);
    ASSERT_RANGE(fabs(hackrf_standin.frequency_hz - 915e6), 1e6, 2e6);
    expect_to_hear(cable, 13 * MS);
}

TEST(reads_that_time_out_in_mid_burst_lose_no_sample)
{
    test_cable *cable = cable_opened();
    cable_send_from_afar(cable, 13 * MS);
    REQUIRE(cable_run(cable, 10 * MS));
    hackrf_standin.holdup = 100 * MS;
    REQUIRE(cable_run(cable, 150 * MS));
    ASSERT_EQUAL(cable->near.bursts, 1);
}

TEST(time_is_right_in_the_slots_on_either_side_of_a_transmission)
{
    test_cable *cable = cable_opened();
    cable_send(cable, 230 * MS, HOP_MODE_BPSK_1_2, HOP_MODEM_BYTES_MAX);
    expect_to_hear(cable, 30 * MS);
    expect_to_hear(cable, 430 * MS - cable->now);
    ASSERT_EQUAL(cable->far.bursts, 1);
}

TEST(time_is_right_after_an_overflow)
{
    test_cable *cable = cable_opened();
    hackrf_model_pass(400 * MS);
    expect_to_hear(cable, 50 * MS);
    const hop_soapy_counters *counters = hop_soapy_counters_of(cable->device);
    ASSERT_EQUAL(counters->overflows, 1);
    ASSERT_RANGE((double)counters->lost_samples / 8e6, 0.4, 0.432);
}

TEST(time_comes_right_after_a_loss_that_the_radio_does_not_report)
{
    test_cable *cable = cable_opened();
    hackrf_standin.wedged = true;
    hackrf_model_pass(25 * MS);
    hackrf_standin.wedged = false;
    expect_to_hear(cable, 200 * MS);
}

TEST(a_crystal_40_ppm_away_is_heard_both_ways_as_it_drifts)
{
    test_cable *cable = cable_opened();
    for (int ppm = 38; ppm <= 42; ppm += 2) {
        hackrf_standin.ppm = ppm;
        cable_send(cable, CABLE_LEAD, HOP_MODE_8PSK_5_6, HOP_MODEM_BYTES_MAX);
        expect_to_hear(cable, 250 * MS);
        ASSERT_NEAR(cable->near.offset_hz, -915 * ppm, 200);
        ASSERT_NEAR(cable->far.offset_hz, 915 * ppm, 200);
    }
    ASSERT_EQUAL(cable->far.bursts, 3);
}

TEST(gains_go_by_name_and_never_switch_the_amplifier_on)
{
    test_cable *cable = cable_lay();
    cable->settings.options.rx.gains = (hop_gains){{{"LNA", 32}, {NULL, 60}}, 2};
    cable->settings.options.tx.gains = (hop_gains){{{NULL, 40}}, 1};
    REQUIRE(cable_open(cable));
    cable_send(cable, CABLE_LEAD, HOP_MODE_QPSK_1_2, 20);
    REQUIRE(cable_run(cable, 220 * MS));
    ASSERT_EQUAL(hackrf_standin.lna_db, 32);
    ASSERT_EQUAL(hackrf_standin.vga_db, 60);
    ASSERT_EQUAL(hackrf_standin.tx_vga_db, 40);
    ASSERT_EQUAL(hackrf_standin.amplifier_requests, 0);
}

static void expect_refusal(test_cable *cable, const char *words)
{
    CU_ASSERT_FALSE(cable_open(cable));
    ASSERT_CONTAINS(cable->error.message, words);
    ASSERT_EQUAL(hackrf_standin.keyings, 0);
}

TEST(what_a_hackrf_cannot_do_is_refused_with_the_remedy)
{
    test_cable *cable = cable_lay();
    cable->settings.options.tx.gains = (hop_gains){{{"AMP", 14}}, 1};
    expect_refusal(cable, "amplifier stays off");
    cable_lay()->settings.lead = 12 * MS;
    expect_refusal(cable, "set radio.profile to hackrf");
    cable_lay()->settings.options.device_rate = 2e6;
    expect_refusal(cable, "choose from 4 to 20");
    cable_lay()->settings.wants_pulses = true;
    expect_refusal(cable, "no input for a pulse");
}

TEST(a_missing_radio_is_reported)
{
    test_cable *cable = cable_lay();
    hackrf_standin.unplugged = true;
    expect_refusal(cable, "plugged in");
}

TEST(an_unplugged_radio_is_reported_within_two_seconds)
{
    test_cable *cable = cable_opened();
    hackrf_standin.unplugged = true;
    CU_ASSERT_FALSE(cable_run(cable, 2 * HOP_SECOND));
    ASSERT_CONTAINS(cable->error.message, "unplugged");
}

TEST(a_silent_radio_is_restarted_once_and_then_reported)
{
    test_cable *cable = cable_opened();
    hackrf_standin.wedged = true;
    CU_ASSERT_FALSE(cable_run(cable, 3 * HOP_SECOND));
    ASSERT_CONTAINS(cable->error.message, "delivers no samples");
    ASSERT_EQUAL(hop_soapy_counters_of(cable->device)->restarts, 1);
}
