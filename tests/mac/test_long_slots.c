/* Slot timing on a radio with no time stamps, which misplaces every burst by milliseconds. */
#include "mac/state.h"
#include "tests/mac/rig.h"

enum { NODES = 5 };

#define TOLERANCE_US 20e3 /* a tenth of a slot */

static test_rig *untimed_chain(uint64_t seed, hop_time least_error, hop_time most_error)
{
    test_rig *rig = rig_create(NODES, seed);
    hop_slot_plan *plan = &air_config(rig->air)->plan;
    plan->slot = 200 * MS;
    plan->guard = 160 * MS;
    plan->lead = 150 * MS;
    plan->slots_per_frame = 4;
    air_set_timing_error(rig->air, least_error, most_error);
    for (unsigned id = 1; id < NODES; id++)
        air_link(rig->air, id, id + 1, 20);
    air_switch_all_on(rig->air);
    air_run(rig->air, 120 * HOP_SECOND);
    return rig;
}

static void expect_an_hour_in_step(hop_time least_error, hop_time most_error)
{
    for (uint64_t seed = 1; seed <= 5; seed++) {
        test_rig *rig = untimed_chain(seed, least_error, most_error);
        double worst_us = 0;
        unsigned links_down = 0;
        for (int look = 0; look < 360; look++) {
            air_run(rig->air, 10 * HOP_SECOND);
            for (unsigned id = 1; id < NODES; id++) {
                worst_us = fmax(worst_us, rig_timing_error_us(rig, id, id + 1));
                links_down += !rig_is_up(rig, id, id + 1);
            }
        }
        ASSERT_RANGE(worst_us, 0, TOLERANCE_US);
        ASSERT_EQUAL(links_down, 0);
        rig_destroy(rig);
    }
}

TEST(a_chain_stays_in_step_through_three_milliseconds_of_jitter)
{
    expect_an_hour_in_step(-3 * MS, 3 * MS);
}

TEST(a_chain_stays_in_step_when_every_burst_also_seems_late)
{
    expect_an_hour_in_step(2 * MS, 8 * MS);
}

TEST(a_chain_stays_in_step_when_every_burst_also_seems_early)
{
    expect_an_hour_in_step(-8 * MS, -2 * MS);
}
