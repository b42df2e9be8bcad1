/* Nodes and links that fail at random. */
#include "tests/lab/scene.h"

TEST(a_node_works_and_rests_for_exponential_times_with_the_means_given)
{
    scene in = open_scene("nodes: [{id: 1, power_on: 3s, power_off: 1e5s}, 2]",
                          "channel.node_failures={rate: 0.1, duration: 2s, nodes: [1]}");
    double seconds[2] = {0}, spells[2] = {0}, long_spells = 0;
    bool on = true;
    hop_time time = hop_world_next_switch(in.world, 0, 0), next;
    for (; (next = hop_world_next_switch(in.world, 0, time)) != HOP_NEVER; time = next, on = !on) {
        REQUIRE(hop_world_is_on(in.world, 0, time) == on);
        REQUIRE(hop_world_is_on(in.world, 0, next - 1) == on);
        seconds[on] += hop_to_seconds(next - time);
        spells[on]++;
        long_spells += on && next - time > 20 * HOP_SECOND;
    }
    CU_ASSERT(!on && time <= 100000 * HOP_SECOND);
    ASSERT_NEAR(seconds[true] / spells[true], 10, 0.35);
    ASSERT_NEAR(seconds[false] / spells[false], 2, 0.07);
    ASSERT_NEAR(long_spells / spells[true], exp(-2), 0.012);
    CU_ASSERT(hop_world_next_switch(in.world, 1, 0) == HOP_NEVER);
    close_scene(in);
}

TEST(a_vanishing_rate_leaves_a_node_on)
{
    scene in = open_scene("nodes: 1", "channel.node_failures={rate: 1e-300, duration: 1ms}");
    CU_ASSERT(hop_world_next_switch(in.world, 0, 0) > 1000000 * HOP_SECOND);
    CU_ASSERT(hop_world_is_on(in.world, 0, 1000000 * HOP_SECOND));
    close_scene(in);
}

TEST(a_link_fails_both_ways_at_the_rate_given)
{
    scene in = open_scene("nodes: 2", "channel.link_failures={rate: 0.5, duration: 1s}");
    double failures = 0, working_s = 0;
    bool worked = true;
    for (hop_time time = 0; time < 8000 * HOP_SECOND; time += HOP_SECOND / 50) {
        bool works = hop_world_snr_db(in.world, 0, 1, time) == 50;
        REQUIRE(hop_earshot_find(in.earshot, 1, time).count == works);
        failures += worked && !works;
        working_s += works / 50.0;
        worked = works;
    }
    ASSERT_NEAR(failures / working_s, 0.5, 0.035);
    ASSERT_NEAR(working_s / 8000, 2.0 / 3, 0.02);
    close_scene(in);
}

TEST(a_link_sinks_to_the_depth_given_and_never_faster_than_its_ramp)
{
    scene in = open_scene("nodes: 2\nchannel: {links: [{between: [1, 2]}]}",
                          "channel.link_degradations={rate: 0.25, duration: 2s, depth: 12dB}");
    double before = 20, lowest = 20, mean = 0;
    for (hop_time time = 0; time < 10000 * HOP_SECOND; time += HOP_SECOND / 10) {
        double snr_db = hop_world_snr_db(in.world, 0, 1, time);
        REQUIRE(fabs(snr_db - before) <= 1.2 + 1e-6);
        lowest = fmin(lowest, snr_db);
        mean += snr_db / 100000;
        before = snr_db;
    }
    ASSERT_EQUAL(lowest, 8);
    ASSERT_NEAR(mean, 20 - 12.0 / 3, 0.3);
    close_scene(in);
}
