/* Bursts through the real SoapyHackRF, each against a failure that its users have reported. */
#include "core/numeric.h"
#include "tests/hackrf/cable.h"

#define SLOT (200 * MS)
#define TIMING_ERROR (2 * MS)

static void send_and_expect(test_cable *cable, hop_time delay, hop_mode mode, size_t bytes)
{
    unsigned before = cable->far.bursts;
    hop_time start = cable_send(cable, delay, mode, bytes);
    REQUIRE(cable_run(cable, delay + 80 * MS));
    ASSERT_EQUAL(cable->far.bursts, before + 1);
    ASSERT_NEAR(cable->far.start, start, TIMING_ERROR);
    ASSERT_EQUAL(hackrf_standin.mode, HACKRF_RECEIVING);
}

TEST(a_burst_far_shorter_than_a_buffer_goes_out_at_its_time_and_not_after_the_lead_in)
{
    send_and_expect(cable_opened(), CABLE_LEAD, HOP_MODE_QPSK_1_2, 20);
}

TEST(the_longest_burst_goes_out_to_its_end_with_no_gap)
{
    test_cable *cable = cable_opened();
    send_and_expect(cable, CABLE_LEAD, HOP_MODE_BPSK_1_2, HOP_MODEM_BYTES_MAX);
    double count = (double)hop_burst_samples(HOP_MODE_BPSK_1_2, HOP_MODEM_BYTES_MAX, 0);
    ASSERT_NEAR(cable->energy / count, 1, 0.1);
    ASSERT_EQUAL(hop_soapy_counters_of(cable->device)->underflows, 0);
}

TEST(the_longest_bursts_keep_their_time_in_adjacent_slots_however_long_each_switch_takes)
{
    test_cable *cable = cable_opened();
    hackrf_standin.switch_least = 0;
    hackrf_standin.switch_most = 38 * MS;
    hop_time last = 0;
    for (int slot = 0; slot < 5; slot++)
        last = cable_send(cable, CABLE_LEAD + slot * SLOT, HOP_MODE_BPSK_1_2, HOP_MODEM_BYTES_MAX);
    REQUIRE(cable_run(cable, last + SLOT));
    ASSERT_EQUAL(cable->far.bursts, 5);
    ASSERT_NEAR(cable->far.start, last, TIMING_ERROR);
}

TEST(a_slower_switch_costs_one_burst_and_is_then_allowed_for)
{
    test_cable *cable = cable_opened();
    hackrf_standin.switch_least = hackrf_standin.switch_most = 60 * MS;
    cable_send(cable, CABLE_LEAD, HOP_MODE_QPSK_1_2, 100);
    REQUIRE(cable_run(cable, SLOT));
    ASSERT_EQUAL(hop_soapy_counters_of(cable->device)->late_bursts, 1);
    ASSERT_EQUAL(cable->energy, 0);
    send_and_expect(cable, CABLE_LEAD, HOP_MODE_QPSK_1_2, 100);
}

TEST(a_burst_that_is_too_late_never_keys_the_transmitter)
{
    test_cable *cable = cable_opened();
    cable_send(cable, 50 * MS, HOP_MODE_QPSK_1_2, 100);
    REQUIRE(cable_run(cable, 50 * MS));
    ASSERT_EQUAL(hop_soapy_counters_of(cable->device)->late_bursts, 1);
    ASSERT_EQUAL(hackrf_standin.keyings, 0);
}

TEST(a_sample_beyond_full_scale_is_clamped_and_does_not_wrap)
{
    test_cable *cable = cable_opened();
    size_t count = 20000;
    for (size_t i = 0; i < count; i++)
        cable->samples[i] = 8;
    hop_device_samples burst = {HACKRF_AIR_RATE / 5, count, cable->samples};
    REQUIRE(cable->device->transmit(cable->device, burst, &cable->error));
    REQUIRE(cable_run(cable, 250 * MS));
    /* A sine clipped at half its height keeps 2/3 + sqrt(3)/pi of the limit, here about 4. */
    ASSERT_NEAR(sqrt(cable->energy / (double)count), 4 * (2.0 / 3 + sqrt(3) / M_PI), 0.2);
}

TEST(closing_in_mid_burst_stops_the_transmitter_first)
{
    test_cable *cable = cable_opened();
    cable_send(cable, CABLE_LEAD, HOP_MODE_BPSK_1_2, HOP_MODEM_BYTES_MAX);
    REQUIRE(cable_run(cable, CABLE_LEAD));
    ASSERT_EQUAL(hackrf_standin.mode, HACKRF_SENDING);
    cable_close(cable);
    ASSERT_EQUAL(hackrf_standin.closes_while_streaming, 0);
}

TEST(unplugging_in_mid_burst_is_reported)
{
    test_cable *cable = cable_opened();
    cable_send(cable, CABLE_LEAD, HOP_MODE_QPSK_1_2, 100);
    REQUIRE(cable_run(cable, 100 * MS));
    hackrf_standin.unplugged = true;
    CU_ASSERT_FALSE(cable_run(cable, SLOT));
    ASSERT_CONTAINS(cable->error.message, "unplugged");
}
