/* Clocks, power switches and links. */
#include "core/random.h"
#include "lab/world/world.h"
#include "tests/lab/test_flowgraph.h"

static const char story[] = "nodes:\n"
                            "  - {id: 1, at: [3, 4], ppm: 10}\n"
                            "  - {id: 5, power_on: 4s, power_off: 9s}\n"
                            "  - {id: 9}\n"
                            "channel:\n"
                            "  links:\n"
                            "    - {from: 9, to: 1, snr: [[6s, 20dB], [11s, -5dB]]}\n"
                            "    - {between: [1, 5], snr: 7dB}\n";

static hop_flowgraph *flowgraph;
static hop_world *world;

static void begin(void)
{
    flowgraph = accepted(story, NULL);
    world = hop_world_create(flowgraph, NULL);
    REQUIRE(world);
}

static void end(void)
{
    hop_world_destroy(world);
    hop_flowgraph_destroy(flowgraph);
}

TEST(a_clock_ten_ppm_fast_gains_ten_microseconds_a_second)
{
    hop_clock clock = {.origin = -HOP_SECOND, .error = 10e-6};
    ASSERT_EQUAL(hop_clock_reading(clock, -HOP_SECOND), 0);
    ASSERT_EQUAL(hop_clock_reading(clock, 0), HOP_SECOND + 10 * HOP_MICROSECOND);
    CU_ASSERT(hop_clock_reading(clock, HOP_NEVER) == HOP_NEVER);
    CU_ASSERT(hop_clock_true_time(clock, HOP_NEVER) == HOP_NEVER);
}

TEST(true_time_is_the_first_moment_that_a_clock_shows_a_reading)
{
    hop_random random = {1};
    for (int trial = 0; trial < 100000; trial++) {
        hop_clock clock = {-(hop_time)hop_random_below(&random, UINT32_MAX),
                           hop_random_between(&random, -200e-6, 200e-6)};
        hop_time reading = (hop_time)(hop_random_bits(&random) >> (6 + trial % 40));
        hop_time time = hop_clock_true_time(clock, reading);
        REQUIRE(hop_clock_reading(clock, time) >= reading);
        REQUIRE(hop_clock_reading(clock, time - 1) < reading);
    }
}

TEST(clocks_start_apart_by_no_whole_number_of_samples_and_follow_the_seed)
{
    begin();
    hop_clock first = hop_world_clock(world, 0), second = hop_world_clock(world, 1);
    CU_ASSERT(hop_clock_reading(first, 0) >= 0 && hop_clock_reading(second, 0) >= 0);
    CU_ASSERT((first.origin - second.origin) % 500 != 0);
    ASSERT_NEAR(first.error, 10e-6, 1e-15);
    ASSERT_EQUAL(hop_world_clock(world, 0).origin, first.origin);
    flowgraph->seed++;
    CU_ASSERT(hop_world_clock(world, 0).origin != first.origin);
    end();
}

TEST(a_node_stays_where_it_is_and_is_on_between_its_switches)
{
    begin();
    ASSERT_EQUAL(hop_world_position(world, 0, HOP_SECOND).y, 4);
    CU_ASSERT(!hop_world_is_on(world, 1, 4 * HOP_SECOND - 1));
    CU_ASSERT(hop_world_is_on(world, 1, 4 * HOP_SECOND));
    CU_ASSERT(!hop_world_is_on(world, 1, 9 * HOP_SECOND));
    ASSERT_EQUAL(hop_world_next_switch(world, 1, 0), 4 * HOP_SECOND);
    ASSERT_EQUAL(hop_world_next_switch(world, 1, 4 * HOP_SECOND), 9 * HOP_SECOND);
    CU_ASSERT(hop_world_next_switch(world, 1, 9 * HOP_SECOND) == HOP_NEVER);
    CU_ASSERT(hop_world_next_switch(world, 0, 0) == HOP_NEVER);
    end();
}

TEST(only_listed_directions_are_heard)
{
    begin();
    ASSERT_NEAR(hop_world_snr_db(world, 2, 0, 8 * HOP_SECOND), 10, 1e-9);
    ASSERT_EQUAL(hop_world_snr_db(world, 0, 1, 0), 7);
    ASSERT_EQUAL(hop_world_snr_db(world, 1, 0, 0), 7);
    CU_ASSERT(hop_world_snr_db(world, 0, 2, 0) == -INFINITY);
    CU_ASSERT(hop_world_snr_db(world, 2, 1, 0) == -INFINITY);
    end();
}

TEST(a_link_to_a_missing_node_is_refused)
{
    begin();
    hop_error error;
    flowgraph->channel.links[0].to = 77;
    CU_ASSERT_PTR_NULL(hop_world_create(flowgraph, &error));
    ASSERT_CONTAINS(error.message, "node 77");
    end();
}
