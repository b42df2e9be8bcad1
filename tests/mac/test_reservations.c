/* Slots for circuits: capacity, order along the path, clashes, moves and time-outs. */
#include "tests/mac/rig.h"

static void reserve_chain(test_rig *rig)
{
    for (unsigned id = 1; id < rig->count; id++) {
        rig_reserve(rig, id > 1 ? id - 1 : HOP_NOBODY, id, id + 1, 1);
        rig->nodes[id].next_hop = id + 1;
        air_run(rig->air, 20 * MS);
    }
}

static bool within_two_hops(const test_rig *rig, hop_node_id a, hop_node_id b)
{
    for (unsigned middle = 1; middle <= rig->count; middle++)
        if (rig_is_up(rig, a, middle) && (middle == b || rig_is_up(rig, middle, b)))
            return true;
    return false;
}

TEST(slots_needed_follow_the_rate_and_the_sizes)
{
    hop_slot_plan plan = air_plan();
    ASSERT_EQUAL(hop_mac_reservable_slots(&plan), 15);
    ASSERT_EQUAL(hop_mac_slots_needed(&plan, VOICE), 1);
    ASSERT_EQUAL(hop_mac_slots_needed(&plan, (hop_demand){50, 53 + 16, .extra_bytes = 24 + 16}), 1);
    ASSERT_EQUAL(hop_mac_slots_needed(&plan, (hop_demand){101, 53, .extra_bytes = 24}), 3);
    ASSERT_EQUAL(hop_mac_slots_needed(&plan, (hop_demand){200, 10, .extra_bytes = 0}), 1);
    ASSERT_EQUAL(hop_mac_slots_needed(&plan, (hop_demand){50, 10, .extra_bytes = 150}), 4);
    ASSERT_EQUAL(hop_mac_slots_needed(&plan, (hop_demand){50, 1500, .extra_bytes = 0}), 0);
    ASSERT_EQUAL(hop_mac_slots_needed(&plan, (hop_demand){NAN, 10, .extra_bytes = 0}), 0);
}

TEST(a_call_crosses_four_hops_within_sixty_milliseconds)
{
    for (uint64_t seed = 1; seed <= 10; seed++) {
        test_rig *rig = rig_chain(5, seed);
        reserve_chain(rig);
        rig_talk(rig, 1, 2, 4 * HOP_SECOND);
        air_run(rig->air, 100 * MS);
        ASSERT_EQUAL(rig->nodes[5].full_packets, 200);
        ASSERT_RANGE(rig_delay_ms(rig, 5, 0.95), 20, 60);
        ASSERT_EQUAL(rig->nodes[3].outcomes[HOP_RESERVATION_FIRM], 1);
        ASSERT_RANGE(rig->nodes[3].free_slots, 15 - 4, 15 - 3); /* 1 and 4 may share a slot */
        ASSERT_RANGE(rig->nodes[3].control_slots, 0, 50);       /* its acknowledgements ride */
        rig_destroy(rig);
    }
}

TEST(five_control_steps_beside_a_call_take_well_under_a_tenth_of_a_second)
{
    test_rig *rig = rig_chain(6, 1);
    reserve_chain(rig);
    rig_stream(rig, (rig_packet){1, 2, HOP_CLASS_CONTROL, .base_bytes = 30}, 101 * MS,
               10 * HOP_SECOND);
    ASSERT_RANGE(rig_delay_ms(rig, 6, 0.95), 25, 70);
    rig_destroy(rig);
}

TEST(a_call_is_unharmed_by_saturating_datagrams)
{
    test_rig *rig = rig_chain(5, 1);
    reserve_chain(rig);
    rig->nodes[3].next_hop = 0;
    for (int frame = 0; frame < 250; frame++) {
        for (int i = 0; i < 4; i++) {
            rig_send(rig, (rig_packet){2, 3, HOP_CLASS_DATAGRAM, 1500, .port = 2});
            rig_send(rig, (rig_packet){4, 3, HOP_CLASS_DATAGRAM, 1500, .port = 2});
        }
        rig_talk(rig, 1, 2, 20 * MS);
    }
    air_run(rig->air, 50 * MS);
    ASSERT_EQUAL(rig->nodes[3].full_packets, 250);
    ASSERT_RANGE(rig->nodes[3].packets_on_port[2], 300, 1000);
    rig_destroy(rig);
}

TEST(the_excess_is_refused_and_released_slots_are_free_again)
{
    test_rig *rig = rig_chain(3, 1);
    for (uint8_t port = 1; port <= 20; port++)
        rig_reserve(rig, HOP_NOBODY, 1, 2, port);
    air_run(rig->air, 200 * MS);
    ASSERT_EQUAL(rig->nodes[1].outcomes[HOP_RESERVATION_FIRM], 15);
    ASSERT_EQUAL(rig->nodes[1].outcomes[HOP_RESERVATION_REFUSED], 5);
    ASSERT_EQUAL(rig->nodes[3].free_slots, 0);
    for (uint8_t port = 1; port <= 20; port++)
        rig_release(rig, 1, 2, port);
    air_run(rig->air, 300 * MS);
    ASSERT_EQUAL(rig->nodes[1].free_slots, 15);
    ASSERT_EQUAL(rig->nodes[3].free_slots, 15);
    rig_destroy(rig);
}

TEST(a_repeated_request_keeps_its_slot_until_it_is_left_idle)
{
    test_rig *rig = rig_chain(2, 1);
    rig_reserve(rig, HOP_NOBODY, 1, 2, 1);
    air_run(rig->air, 110 * MS);
    hop_slots slots = rig_slots(rig, 1);
    rig_reserve(rig, HOP_NOBODY, 1, 2, 1);
    air_run(rig->air, 7 * HOP_SECOND);
    CU_ASSERT(slots && rig_slots(rig, 1) == slots);
    air_run(rig->air, 2 * HOP_SECOND);
    ASSERT_EQUAL(rig->nodes[1].outcomes[HOP_RESERVATION_LOST], 1);
    ASSERT_EQUAL(rig->nodes[2].free_slots, 15);
    rig_destroy(rig);
}

TEST(a_slot_spoilt_by_an_interferer_moves)
{
    test_rig *rig = rig_chain(2, 1);
    rig_reserve(rig, HOP_NOBODY, 1, 2, 1);
    air_run(rig->air, 100 * MS);
    hop_slots slots = rig_slots(rig, 1);
    for (int frame = 0; frame < 100; frame++) {
        rig->jammed_phase = rig_slot_time(rig, 1, slots);
        for (int i = 0; i < 5; i++)
            rig_send(rig, (rig_packet){1, 2, HOP_CLASS_CIRCUIT, 53, .extra_bytes = 24});
        air_run(rig->air, 21 * MS);
    }
    air_run(rig->air, 100 * MS);
    CU_ASSERT(rig_slots(rig, 1) && rig_slots(rig, 1) != slots);
    ASSERT_EQUAL(rig->nodes[2].packets, 500);
    rig_destroy(rig);
}

TEST(claims_made_at_one_instant_on_random_lossy_networks_end_without_conflict)
{
    for (uint64_t seed = 1; seed <= 100; seed++) {
        test_rig *rig = rig_scatter(20, 7, seed);
        air_set_loss(rig->air, 0.05);
        rig_settle(rig);
        for (unsigned a = 1; a <= 20; a++)
            for (unsigned b = a + 1, port = 1; b <= 20 && port <= 2; b++)
                if (rig_is_up(rig, a, b))
                    rig_reserve(rig, HOP_NOBODY, a, b, port++);
        air_run(rig->air, 3 * HOP_SECOND);
        unsigned holders = 0, conflicts = 0;
        for (unsigned a = 1; a <= 20; a++) {
            holders += rig_slots(rig, a) != 0;
            for (unsigned b = 1; b < a; b++)
                conflicts += (rig_slots(rig, a) & rig_slots(rig, b)) && within_two_hops(rig, a, b);
        }
        ASSERT_EQUAL(conflicts, 0);
        ASSERT_RANGE(holders, 5, 20);
        rig_destroy(rig);
    }
}

#define CROWD 40

/* All hear each other. Nine slots are reserved, one for a call from 1 to 2. */
static test_rig *busy_crowd(void)
{
    test_rig *rig = rig_create(CROWD, 1);
    for (hop_node_id a = 1; a < CROWD; a++)
        for (hop_node_id b = a + 1; b <= CROWD; b++)
            air_link(rig->air, a, b, 20);
    rig_settle(rig);
    air_run(rig->air, 3 * HOP_SECOND);
    for (hop_node_id holder = 3; holder <= 10; holder++) {
        rig_reserve(rig, HOP_NOBODY, holder, CROWD, 1);
        air_run(rig->air, 200 * MS);
    }
    rig_reserve(rig, HOP_NOBODY, 1, 2, 1);
    return rig;
}

/*
 * Four nodes with a backlog draw for the six free slots. As one of 40 in
 * the five open slots, the destination gets 0.12 turns a frame. Its weight of 32 in about 260 adds
 * 0.74, where that of a merely active node would add 0.2.
 */
TEST(a_destination_in_a_busy_crowd_has_turns_to_answer_in)
{
    enum { FRAMES = 150 };
    test_rig *rig = busy_crowd();
    for (int frame = -FRAMES / 2; frame < FRAMES; frame++) {
        if (frame == 0)
            rig->nodes[2].bursts = 0;
        for (hop_node_id from = 11; from <= 14; from++)
            rig_send(rig, (rig_packet){from, CROWD, HOP_CLASS_DATAGRAM, 1000, .port = 2});
        rig_talk(rig, 1, 2, 20 * MS);
    }
    ASSERT_RANGE((double)rig->nodes[2].bursts / FRAMES, 0.45, 1.2);
    ASSERT_EQUAL(rig->nodes[1].failure_count, 0);
    rig_destroy(rig);
}

TEST(half_a_second_without_an_answer_in_a_busy_crowd_costs_a_call_neither_slot_nor_packet)
{
    test_rig *rig = busy_crowd();
    rig_talk(rig, 1, 2, 3 * HOP_SECOND);
    hop_slots slots = rig_slots(rig, 1);
    air_set_snr(rig->air, 2, 1, AIR_SILENT);
    rig_talk(rig, 1, 2, 500 * MS);
    air_set_snr(rig->air, 2, 1, 20);
    rig_talk(rig, 1, 2, 1500 * MS);
    air_run(rig->air, HOP_SECOND);
    ASSERT_EQUAL(rig_slots(rig, 1), slots);
    ASSERT_EQUAL(rig->nodes[2].packets, 250);

    air_switch_off(rig->air, 2);
    rig_talk(rig, 1, 2, 1500 * MS);
    CU_ASSERT(!rig_is_up(rig, 1, 2));
    rig_destroy(rig);
}
