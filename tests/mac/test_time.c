/* Slot timing with no master: joining, merging and staying in step. */
#include "mac/state.h"
#include "tests/mac/rig.h"

static const double tenth_of_guard_us = 3;

static double worst_error_us(const test_rig *rig, unsigned first, unsigned last, hop_time duration)
{
    double worst = 0;
    for (hop_time elapsed = 0; elapsed < duration; elapsed += 50 * MS) {
        for (unsigned id = first; id < last; id++)
            worst = fmax(worst, rig_timing_error_us(rig, id, id + 1));
        air_run(rig->air, 50 * MS);
    }
    return worst;
}

TEST(a_chain_switched_on_at_random_is_in_step_within_three_seconds)
{
    for (uint64_t seed = 1; seed <= 20; seed++) {
        test_rig *rig = rig_create(10, seed);
        for (unsigned id = 1; id < 10; id++)
            air_link(rig->air, id, id + 1, 20);
        for (unsigned i = 0; i < 10; i++) {
            air_run(rig->air, (hop_time)(hop_hash(seed, i) % (400 * MS)));
            air_switch_on(rig->air, 1 + (i * 3 + seed) % 10);
        }
        air_run(rig->air, 3 * HOP_SECOND);
        ASSERT_RANGE(worst_error_us(rig, 1, 10, 10 * HOP_SECOND), 0, tenth_of_guard_us);
        rig_destroy(rig);
    }
}

TEST(a_chain_switched_on_at_one_instant_is_in_step_within_three_seconds)
{
    for (uint64_t seed = 1; seed <= 20; seed++) {
        test_rig *rig = rig_chain(10, seed);
        air_run(rig->air, HOP_SECOND);
        ASSERT_RANGE(worst_error_us(rig, 1, 10, 5 * HOP_SECOND), 0, tenth_of_guard_us);
        rig_destroy(rig);
    }
}

TEST(two_groups_that_formed_apart_merge_when_they_meet)
{
    for (uint64_t seed = 1; seed <= 10; seed++) {
        test_rig *rig = rig_create(10, seed);
        for (unsigned id = 1; id <= 10; id++) {
            air_switch_on(rig->air, id);
            air_run(rig->air, 123456789);
            if (id % 5 != 0)
                air_link(rig->air, id, id + 1, 20);
        }
        air_run(rig->air, 3 * HOP_SECOND);
        air_link(rig->air, 5, 6, 20);
        air_run(rig->air, 3 * HOP_SECOND);
        ASSERT_RANGE(worst_error_us(rig, 1, 10, HOP_SECOND), 0, tenth_of_guard_us);
        CU_ASSERT(rig_is_up(rig, 5, 6) && rig_is_up(rig, 6, 5));
        rig_destroy(rig);
    }
}

TEST(neither_a_death_nor_a_newcomer_disturbs_the_rest)
{
    test_rig *rig = rig_chain(5, 1);
    air_run(rig->air, 3 * HOP_SECOND);
    uint64_t adoptions = rig_counter(rig, 2, HOP_COUNTER_TIME_ADOPTIONS);
    air_switch_off(rig->air, 1);
    ASSERT_RANGE(worst_error_us(rig, 2, 5, 3 * HOP_SECOND), 0, tenth_of_guard_us);
    air_set_clock(rig->air, 1, 0, 50);
    air_switch_on(rig->air, 1);
    ASSERT_RANGE(worst_error_us(rig, 2, 5, 3 * HOP_SECOND), 0, tenth_of_guard_us);
    ASSERT_EQUAL(rig_counter(rig, 2, HOP_COUNTER_TIME_ADOPTIONS), adoptions);
    ASSERT_RANGE(rig_timing_error_us(rig, 1, 2), 0, tenth_of_guard_us);
    rig_destroy(rig);
}

TEST(propagation_delay_does_not_run_the_clocks_apart)
{
    test_rig *rig = rig_chain(3, 1);
    air_run(rig->air, 600 * HOP_SECOND);
    ASSERT_RANGE(worst_error_us(rig, 1, 3, HOP_SECOND), 0, 1);
    ASSERT_EQUAL(rig->nodes[2].downs, 0);
    rig_destroy(rig);
}

TEST(long_links_put_no_lag_between_the_ends_of_a_chain)
{
    for (uint64_t seed = 1; seed <= 10; seed++) {
        test_rig *rig = rig_create(10, seed);
        air_set_delay(rig->air, 10 * HOP_MICROSECOND);
        for (unsigned id = 1; id < 10; id++)
            air_link(rig->air, id, id + 1, 20);
        air_switch_all_on(rig->air);
        air_run(rig->air, 3 * HOP_SECOND);
        ASSERT_RANGE(worst_error_us(rig, 1, 10, 5 * HOP_SECOND), 0, tenth_of_guard_us);
        ASSERT_RANGE(rig_timing_error_us(rig, 1, 10), 0, tenth_of_guard_us);
        rig_destroy(rig);
    }
}

/* Hellos are rare in a crowd, so a rate that is passed on from source to source comes late. */
TEST(a_long_crowd_takes_up_one_rate_along_with_one_time)
{
    enum { NODES = 120, REACH = 12 };
    test_rig *rig = calloc(1, sizeof *rig); /* only its air, since a rig records few nodes */
    REQUIRE(rig);
    for (uint64_t seed = 1; seed <= 3; seed++) {
        rig->air = air_create(NODES, seed, (air_hooks){0});
        for (unsigned a = 1; a < NODES; a++)
            for (unsigned b = a + 1; b <= a + REACH && b <= NODES; b++)
                air_link(rig->air, a, b, 20);
        air_switch_all_on(rig->air);
        air_run(rig->air, 3 * HOP_SECOND);
        ASSERT_RANGE(worst_error_us(rig, 1, NODES, 3 * HOP_SECOND), 0, tenth_of_guard_us);
        for (unsigned id = 1; id + REACH <= NODES; id++)
            ASSERT_RANGE(rig_timing_error_us(rig, id, id + REACH), 0, tenth_of_guard_us);
        air_destroy(rig->air);
    }
    free(rig);
}

TEST(an_echo_gives_half_the_round_trip_unless_it_is_of_another_clock)
{
    hop_slot_plan plan = air_plan();
    hop_slot_clock clock = {.plan = &plan};
    hop_peer_clock peer = {0};
    hop_time wrap = (hop_time)HOP_ECHO_STEP_NS << 16;
    hop_slot_clock_range(&clock, &peer, UINT16_MAX, wrap + 200 * HOP_MICROSECOND);
    hop_slot_clock_range(&clock, &peer, UINT16_MAX, wrap - 200 * HOP_MICROSECOND);
    ASSERT_EQUAL(peer.delay.samples, 0);
    hop_slot_clock_range(&clock, &peer, UINT16_MAX, wrap + 6 * HOP_MICROSECOND);
    ASSERT_NEAR(peer.delay.ns, 3000, HOP_ECHO_STEP_NS);
    ASSERT_NEAR(clock.usual_delay.ns, 3000, HOP_ECHO_STEP_NS);
}

/* Gives a pulse to each of two nodes, which may be one, as each second begins. */
static void run_with_pulses(test_rig *rig, hop_node_id a, hop_node_id b, unsigned seconds)
{
    for (unsigned i = 0; i < seconds; i++) {
        air_run(rig->air, HOP_SECOND - air_now(rig->air) % HOP_SECOND);
        uint32_t second = (uint32_t)(air_now(rig->air) / HOP_SECOND);
        air_pulse(rig->air, a, second);
        if (b != a)
            air_pulse(rig->air, b, second);
    }
}

TEST(two_nodes_with_pulses_are_in_step_without_having_met)
{
    test_rig *rig = rig_create(2, 1);
    air_switch_all_on(rig->air);
    run_with_pulses(rig, 1, 2, 3);
    ASSERT_RANGE(worst_error_us(rig, 1, 2, HOP_SECOND), 0, 0.5);
    rig_destroy(rig);
}

/* These pulses count from the start of the run, so the chain's own time is ahead of them. */
TEST(a_chain_goes_over_to_a_pulse_that_is_behind_it_and_cannot_drag_it)
{
    for (uint64_t seed = 1; seed <= 5; seed++) {
        test_rig *rig = rig_create(13, seed);
        for (unsigned id = 1; id < 12; id++)
            air_link(rig->air, id, id + 1, 20);
        air_switch_all_on(rig->air);
        run_with_pulses(rig, 1, 13, 20);
        ASSERT_RANGE(rig_timing_error_us(rig, 1, 13), 0, 0.5);
        ASSERT_RANGE(worst_error_us(rig, 1, 12, HOP_SECOND), 0, tenth_of_guard_us);
        rig_destroy(rig);
    }
}

TEST(a_pulse_is_passed_over_long_links_without_lag)
{
    test_rig *rig = rig_create(7, 1);
    air_set_delay(rig->air, 5 * HOP_MICROSECOND);
    for (unsigned id = 1; id < 6; id++)
        air_link(rig->air, id, id + 1, 20);
    air_switch_all_on(rig->air);
    run_with_pulses(rig, 1, 7, 10);
    ASSERT_RANGE(rig_timing_error_us(rig, 6, 7), 0, 1);
    rig_destroy(rig);
}

TEST(losing_the_pulse_disturbs_no_one_and_its_mark_lapses)
{
    test_rig *rig = rig_chain(6, 1);
    run_with_pulses(rig, 1, 1, 10);
    uint64_t adoptions = rig_counter(rig, 6, HOP_COUNTER_TIME_ADOPTIONS);
    ASSERT_RANGE(worst_error_us(rig, 1, 6, 20 * HOP_SECOND), 0, tenth_of_guard_us);
    ASSERT_EQUAL(rig_counter(rig, 6, HOP_COUNTER_TIME_ADOPTIONS), adoptions);
    const hop_slot_clock *clock = &air_mac(rig->air, 6)->clock;
    int64_t slot = hop_slot_from(clock, air_clock(rig->air, 6));
    CU_ASSERT(!hop_slot_clock_stamp(clock, slot).disciplined);
    rig_destroy(rig);
}

TEST(a_stray_pulse_is_ignored)
{
    test_rig *rig = rig_create(2, 1);
    air_switch_all_on(rig->air);
    run_with_pulses(rig, 1, 2, 3);
    air_run(rig->air, HOP_SECOND + 200 * HOP_MICROSECOND);
    air_pulse(rig->air, 1, 4);
    ASSERT_RANGE(rig_timing_error_us(rig, 1, 2), 0, 0.5);
    rig_destroy(rig);
}
