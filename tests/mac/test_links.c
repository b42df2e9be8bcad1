/* Hellos, two-hop state, warnings, and links that come and go. */
#include <string.h>

#include "tests/mac/rig.h"

TEST(five_nodes_switched_on_together_know_two_hops_within_half_a_second)
{
    for (uint64_t seed = 1; seed <= 100; seed++) {
        test_rig *rig = rig_create(5, seed);
        for (unsigned id = 1; id < 5; id++)
            air_link(rig->air, id, id + 1, 20);
        air_switch_all_on(rig->air);
        air_run(rig->air, 500 * MS);
        for (unsigned id = 1; id < 5; id++)
            CU_ASSERT(rig_is_up(rig, id, id + 1) && rig_is_up(rig, id + 1, id));
        ASSERT_EQUAL(rig->nodes[1].beacon.link_count, 2);
        ASSERT_EQUAL(rig->nodes[5].beacon.link_count, 2);
        rig_destroy(rig);
    }
}

TEST(a_list_too_long_for_one_hello_arrives_in_turns_beside_the_fields)
{
    test_rig *rig = rig_create(31, 1);
    for (unsigned id = 2; id <= 31; id++)
        air_link(rig->air, 1, id, 20);
    rig_settle(rig);
    uint8_t fields[HOP_BEACON_FIELDS_MAX];
    memset(fields, 7, sizeof fields);

    air_request(rig->air, 1,
                &(hop_request){.kind = HOP_REQUEST_FIELDS, .fields = {fields, sizeof fields}});
    air_run(rig->air, 2 * HOP_SECOND);
    ASSERT_EQUAL(rig->nodes[2].beacon.link_count, 30);
    ASSERT_EQUAL(rig->nodes[2].beacon.fields.size, HOP_BEACON_FIELDS_MAX);
    CU_ASSERT(memcmp(rig->nodes[2].fields, fields, HOP_BEACON_FIELDS_MAX) == 0);

    air_switch_off(rig->air, 17);
    air_run(rig->air, 8 * HOP_SECOND); /* six hellos missed, 0.75 s apart, and three to say so */
    ASSERT_EQUAL(rig->nodes[1].links[17].state, HOP_LINK_GONE);
    ASSERT_EQUAL(rig->nodes[2].beacon.link_count, 29);
    rig_destroy(rig);
}

TEST(hellos_slow_down_in_a_crowd_and_none_collide)
{
    test_rig *rig = rig_scatter(50, 16, 1);
    rig_settle(rig);
    air_run(rig->air, 2 * HOP_SECOND);
    uint64_t collisions = air_collisions(rig->air);
    for (unsigned id = 1; id <= 50; id++)
        rig->nodes[id].control_slots = 0;
    air_run(rig->air, 10 * HOP_SECOND);
    for (unsigned id = 1; id <= 50; id++) {
        unsigned neighbours = 0;
        for (unsigned other = 1; other <= 50; other++)
            neighbours += rig->nodes[id].links[other].state == HOP_LINK_UP;
        double frames = fmax(12, 1.25 * neighbours);
        /* Each waits for a turn after it falls due. */
        ASSERT_RANGE(rig->nodes[id].control_slots * frames / 500, 0.72, 1.08);
    }
    ASSERT_EQUAL(air_collisions(rig->air), collisions);
    rig_destroy(rig);
}

TEST(a_link_at_three_decibels_comes_up_weak)
{
    test_rig *rig = rig_create(2, 1);
    air_set_snr(rig->air, 1, 2, 3);
    air_set_snr(rig->air, 2, 1, 18.7f);
    rig_settle(rig);
    hop_link link = rig->nodes[1].links[2];
    CU_ASSERT(link.state == HOP_LINK_UP && link.out.weak && !link.in.weak);
    ASSERT_RANGE(link.out.quality, 1, 2);
    ASSERT_EQUAL(link.in.quality, 12);
    rig_destroy(rig);
}

TEST(a_one_way_link_is_never_used_for_unicast)
{
    test_rig *rig = rig_create(2, 1);
    air_set_snr(rig->air, 1, 2, 20);
    rig_settle(rig);
    rig_send(rig, (rig_packet){1, 2, HOP_CLASS_DATAGRAM, .base_bytes = 20});
    rig_send(rig, (rig_packet){2, 1, HOP_CLASS_DATAGRAM, .base_bytes = 20});
    air_run(rig->air, HOP_SECOND);
    ASSERT_EQUAL(rig->nodes[2].links[1].state, HOP_LINK_HEARD);
    ASSERT_EQUAL(rig->nodes[1].failures[HOP_DROP_NO_LINK], 1);
    ASSERT_EQUAL(rig->nodes[2].failures[HOP_DROP_NO_LINK], 1);
    rig_destroy(rig);
}

TEST(a_link_that_turns_one_way_goes_down_once_and_comes_back_when_mended)
{
    test_rig *rig = rig_chain(2, 1);
    air_set_snr(rig->air, 1, 2, AIR_SILENT);
    rig_talk(rig, 1, 2, 600 * MS);
    ASSERT_EQUAL(rig->nodes[1].links[2].state, HOP_LINK_HEARD);
    ASSERT_EQUAL(rig->nodes[1].downs, 1);
    air_set_snr(rig->air, 1, 2, 20);
    air_run(rig->air, 350 * MS);
    CU_ASSERT(rig_is_up(rig, 1, 2));
    rig_destroy(rig);
}

TEST(a_dead_neighbour_on_a_busy_link_is_given_up_within_three_frames_of_the_first_loss)
{
    double total_ms = 0;
    for (uint64_t seed = 1; seed <= 20; seed++) {
        test_rig *rig = rig_chain(4, seed);
        rig_reserve(rig, HOP_NOBODY, 2, 3, 1);
        rig_talk(rig, 2, 3, 3 * HOP_SECOND);
        air_run(rig->air, 30 * MS);
        air_switch_off(rig->air, 3);
        rig->nodes[2].tries = 0;
        rig_talk(rig, 2, 3, 200 * MS);
        total_ms += hop_to_milliseconds(rig->nodes[2].down_at - rig->nodes[2].first_try_at);
        ASSERT_EQUAL(rig->nodes[2].links[3].state, HOP_LINK_HEARD);
        ASSERT_EQUAL(rig->nodes[2].failure_count, 10);
        rig_destroy(rig);
    }
    ASSERT_RANGE(total_ms / 20, 20, 60);
}

TEST(a_neighbour_that_has_missed_four_hellos_gets_a_single_try)
{
    test_rig *rig = rig_chain(2, 1);
    air_switch_off(rig->air, 2);
    air_run(rig->air, 4 * 240 * MS);
    REQUIRE(rig_is_up(rig, 1, 2));
    rig_send(rig, (rig_packet){1, 2, HOP_CLASS_DATAGRAM, .base_bytes = 20});
    air_run(rig->air, 100 * MS);
    ASSERT_EQUAL(rig->nodes[1].tries, 1);
    ASSERT_EQUAL(rig->nodes[1].failures[HOP_DROP_UNANSWERED], 1);
    rig_destroy(rig);
}

TEST(random_loss_of_one_burst_in_ten_does_not_flap_a_busy_link)
{
    for (uint64_t seed = 1; seed <= 10; seed++) {
        test_rig *rig = rig_chain(4, seed);
        air_set_loss(rig->air, 0.1);
        rig_reserve(rig, HOP_NOBODY, 1, 2, 1);
        rig_reserve(rig, 1, 2, 3, 1);
        rig->nodes[2].next_hop = 3;
        rig_talk(rig, 1, 2, 60 * HOP_SECOND);
        air_run(rig->air, 200 * MS);
        ASSERT_EQUAL(rig->nodes[1].downs + rig->nodes[2].downs + rig->nodes[3].downs, 0);
        ASSERT_EQUAL(rig->nodes[3].full_packets, 3000);
        rig_destroy(rig);
    }
}

TEST(the_sender_is_warned_of_a_fast_fade_while_both_layers_still_pass)
{
    for (uint64_t seed = 1; seed <= 20; seed++) {
        test_rig *rig = rig_chain(3, seed);
        rig_reserve(rig, HOP_NOBODY, 1, 2, 1);
        rig_talk(rig, 1, 2, HOP_SECOND);
        hop_time crossing = air_now(rig->air) + 280 * MS; /* 20 dB to 13 dB at 25 dB/s */
        for (int step = 0; step < 24; step++) {
            air_link(rig->air, 1, 2, 20 - 0.5f * (float)step);
            rig_talk(rig, 1, 2, 20 * MS);
        }
        ASSERT_EQUAL(rig->nodes[2].warnings, 1);
        ASSERT_RANGE(rig->nodes[2].warning_at - crossing, 0, 80 * MS);
        ASSERT_RANGE(rig->nodes[1].warned_at - rig->nodes[2].warning_at, 0, 25 * MS);
        rig_destroy(rig);
    }
}

TEST(lost_extra_layers_raise_the_warning_and_a_recovery_clears_it)
{
    test_rig *rig = rig_create(2, 1);
    air_config(rig->air)->warning_snr_db = 5;
    air_link(rig->air, 1, 2, 20);
    rig_settle(rig);
    air_link(rig->air, 1, 2, 10.5f);
    CU_ASSERT_FALSE(rig->nodes[1].links[2].out.weak);
    rig_talk(rig, 1, 2, 100 * MS);
    CU_ASSERT(rig->nodes[1].links[2].out.weak);
    air_link(rig->air, 1, 2, 12);
    rig_talk(rig, 1, 2, 300 * MS);
    CU_ASSERT_FALSE(rig->nodes[1].links[2].out.weak);
    rig_destroy(rig);
}
