/* Power and repeats on a failing link under a call. The air passes an extra layer from 11 dB. */
#include "tests/mac/rig.h"

/* A call from 1 to 2 at 20 dB. */
static test_rig *call_with_limit(unsigned nodes, unsigned boost_limit_db)
{
    test_rig *rig = rig_create(nodes, 1);
    air_config(rig->air)->boost_limit_db = boost_limit_db;
    air_link(rig->air, 1, 2, 20);
    rig_settle(rig);
    rig_reserve(rig, HOP_NOBODY, 1, 2, 1);
    rig_talk(rig, 1, 2, 500 * MS);
    return rig;
}

static void fade(test_rig *rig, int from_db, int to_db)
{
    for (int snr_db = from_db; snr_db >= to_db; snr_db--) {
        air_link(rig->air, 1, 2, (float)snr_db);
        rig_talk(rig, 1, 2, 100 * MS);
    }
}

static unsigned loudest_db(test_rig *rig, hop_node_id node, hop_time duration)
{
    rig->nodes[node].loudest_db = 0;
    rig_talk(rig, 1, 2, duration);
    return rig->nodes[node].loudest_db;
}

TEST(power_rises_as_far_as_a_call_needs_and_falls_again)
{
    test_rig *rig = call_with_limit(2, 12);
    ASSERT_EQUAL(rig_counter(rig, 1, HOP_COUNTER_BURSTS_BOOSTED), 0);
    fade(rig, 20, 8);
    rig_talk(rig, 1, 2, 500 * MS);
    /* 11 dB, and 3 of margin, less 8; rounded up. */
    ASSERT_RANGE(loudest_db(rig, 1, HOP_SECOND), 6, 7);
    ASSERT_EQUAL(rig_counter(rig, 2, HOP_COUNTER_BURSTS_BOOSTED), 0);
    ASSERT_EQUAL(rig->nodes[2].full_packets, rig->nodes[2].packets);
    CU_ASSERT(rig->nodes[1].links[2].out.weak);
    ASSERT_EQUAL(rig->nodes[1].links[2].out.quality, 5); /* 7.5 to 9 dB */

    air_link(rig->air, 1, 2, 20);
    rig_talk(rig, 1, 2, 500 * MS);
    ASSERT_EQUAL(loudest_db(rig, 1, HOP_SECOND), 0);
    rig_destroy(rig);
}

TEST(no_burst_is_louder_than_the_limit)
{
    for (unsigned limit_db = 0; limit_db <= 4; limit_db += 4) {
        test_rig *rig = call_with_limit(2, limit_db);
        fade(rig, 20, -10);
        ASSERT_EQUAL(rig->nodes[1].loudest_db, limit_db);
        CU_ASSERT(rig->nodes[2].loudest_db <= limit_db);
        rig_destroy(rig);
    }
}

TEST(both_ends_hold_a_link_that_no_mode_could)
{
    test_rig *rig = call_with_limit(2, 12);
    fade(rig, 20, -4);
    rig_talk(rig, 1, 2, 4 * HOP_SECOND);
    air_run(rig->air, 100 * MS);
    ASSERT_EQUAL(rig->nodes[1].downs, 0);
    ASSERT_EQUAL(rig->nodes[2].packets, rig->next_sequence);
    rig_destroy(rig);
}

TEST(a_sudden_fade_is_met_with_the_whole_limit)
{
    test_rig *rig = call_with_limit(2, 12);
    air_link(rig->air, 1, 2, -2);
    rig_talk(rig, 1, 2, HOP_SECOND);
    air_run(rig->air, 100 * MS);
    ASSERT_EQUAL(rig->nodes[1].downs, 0);
    ASSERT_EQUAL(rig->nodes[2].packets, rig->next_sequence);
    rig_destroy(rig);
}

TEST(a_link_without_a_call_is_never_boosted)
{
    test_rig *rig = call_with_limit(2, 12);
    rig_release(rig, 1, 2, 1);
    fade(rig, 20, 3);
    ASSERT_EQUAL(rig->nodes[1].loudest_db + rig->nodes[2].loudest_db, 0);
    rig_destroy(rig);
}

TEST(overheard_boosts_make_no_link_and_flatter_none)
{
    test_rig *rig = call_with_limit(4, 12);
    air_link(rig->air, 1, 3, 8);
    fade(rig, 20, 5);
    air_link(rig->air, 1, 4, -4);
    rig_talk(rig, 1, 2, 2 * HOP_SECOND);
    CU_ASSERT(rig->nodes[1].loudest_db >= 9);
    ASSERT_EQUAL(rig->nodes[3].links[1].in.quality, 5);
    ASSERT_EQUAL(rig->nodes[4].links[1].state, HOP_LINK_GONE);
    rig_destroy(rig);
}

TEST(a_lossy_link_repeats_a_call_early_and_delivers_it_once)
{
    test_rig *rig = call_with_limit(2, 0);
    ASSERT_EQUAL(rig_counter(rig, 1, HOP_COUNTER_EARLY_REPEATS), 0);
    air_set_loss(rig->air, 0.2);
    rig_talk(rig, 1, 2, 2 * HOP_SECOND);
    air_set_loss(rig->air, 0);
    rig_talk(rig, 1, 2, HOP_SECOND);
    uint64_t repeats = rig_counter(rig, 1, HOP_COUNTER_EARLY_REPEATS);
    CU_ASSERT(repeats > 0);
    rig_talk(rig, 1, 2, HOP_SECOND);
    ASSERT_EQUAL(rig_counter(rig, 1, HOP_COUNTER_EARLY_REPEATS), repeats);
    ASSERT_EQUAL(rig->nodes[2].duplicates, 0);
    rig_destroy(rig);
}
