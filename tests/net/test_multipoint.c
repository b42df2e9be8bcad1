#include "core/numeric.h"
#include "net/call/multipoint/message.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

#define GROUP 7
/* A trunk of three links from node 1, and two arms of two links: seven in all, or ten for calls. */
#define FORK "1-2-3-4-5-6 4-7-8"

static const char *router = "reversal";

/* Every router in the table, with time for the slowest to settle. */
#define TEST_EVERY_ROUTER(name)                                                                    \
    static void story_##name(void);                                                                \
    TEST(name)                                                                                     \
    {                                                                                              \
        for (size_t i = 0; (router = hop_router_name(i)); i++)                                     \
            story_##name();                                                                        \
        router = "reversal";                                                                       \
    }                                                                                              \
    static void story_##name(void)

static mesh *settled(int nodes, const char *chains, uint64_t seed)
{
    mesh *m = mesh_routed_by(router, nodes, seed);
    mesh_join(m, chains);
    mesh_run(m, 25);
    return m;
}

static void name_receivers(mesh *m, const mesh_flow *call, hop_node_id a, hop_node_id b)
{
    mesh_name(m, call, a, HOP_DIRECTION_DOWN);
    mesh_name(m, call, b, HOP_DIRECTION_DOWN);
}

static mesh_flow *call_two(mesh *m, hop_node_id a, hop_node_id b)
{
    mesh_flow *call = mesh_host(m, 1, GROUP);
    name_receivers(m, call, a, b);
    mesh_run(m, 4);
    return call;
}

static void finish_and_expect_nothing_left(mesh *m, double seconds)
{
    mesh_finish(m);
    mesh_run(m, seconds);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 0);
    ASSERT_EQUAL(mesh_circuits(m), 0);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_BAD_MESSAGES), 0);
}

static void finish_and_expect_every_packet(mesh *m, const mesh_flow *call, int a, int b)
{
    finish_and_expect_nothing_left(m, 6);
    ASSERT_EQUAL(call->received[a], call->sent);
    ASSERT_EQUAL(call->received[b], call->sent);
    mesh_destroy(m);
}

TEST_EVERY_ROUTER(a_tree_holds_one_slot_for_each_link_and_a_packet_crosses_each_once)
{
    mesh *m = settled(8, FORK, 1);
    mesh_flow *call = call_two(m, 6, 8);
    mesh_name(m, call, 3, HOP_DIRECTION_DOWN);
    int before = mesh_packets_sent(m, 2);
    mesh_run(m, 2);
    ASSERT_EQUAL(mesh_packets_sent(m, 2) - before, 100);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 7);
    CU_ASSERT(call->admissions[3] == 1 && call->admissions[6] == 1 && call->admissions[8] == 1);
    mesh_finish(m);
    ASSERT_EQUAL(call->received[3], 100);
    finish_and_expect_every_packet(m, call, 6, 8);
}

TEST_EVERY_ROUTER(a_receiver_joins_a_group_at_the_nearest_point_and_is_pruned_when_it_leaves)
{
    mesh *m = settled(8, FORK, 1);
    mesh_flow *call = mesh_host(m, 1, GROUP);
    mesh_name(m, call, 6, HOP_DIRECTION_DOWN);
    mesh_run(m, 2);
    mesh_flow *seat = mesh_enter(m, 8, GROUP, HOP_DIRECTION_DOWN);
    mesh_run(m, 3);
    ASSERT_EQUAL(seat->admissions[8], 1);
    ASSERT_EQUAL(mesh_reservations(m, 4), 2);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 7);
    mesh_end(m, seat);
    int received = call->received[8];
    CU_ASSERT(received > 125 && received <= 150);
    mesh_run(m, 2);
    ASSERT_EQUAL(call->received[8], received);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 5);
    finish_and_expect_every_packet(m, call, 6, 6);
}

TEST_EVERY_ROUTER(the_trunk_stays_when_the_target_that_it_was_built_for_is_dismissed)
{
    mesh *m = settled(8, FORK, 1);
    mesh_flow *call = call_two(m, 6, 8);
    mesh_name(m, call, 6, HOP_DIRECTION_NONE);
    mesh_run(m, 3);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 5);
    CU_ASSERT(call->received[6] < 210);
    finish_and_expect_every_packet(m, call, 8, 8);
}

TEST_EVERY_ROUTER(branches_that_were_grafted_side_by_side_are_merged)
{
    mesh *m = settled(8, FORK, 1);
    mesh_host(m, 1, GROUP);
    mesh_enter(m, 6, GROUP, HOP_DIRECTION_DOWN);
    mesh_enter(m, 8, GROUP, HOP_DIRECTION_DOWN);
    mesh_run(m, 8);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 7);
    finish_and_expect_nothing_left(m, 2);
    mesh_destroy(m);
}

TEST_EVERY_ROUTER(members_may_be_sources_or_receivers_or_both)
{
    mesh *m = settled(8, FORK, 1);
    mesh_flow *call = mesh_host(m, 1, GROUP);
    mesh_flow *both = mesh_enter(m, 6, GROUP, HOP_DIRECTION_NONE);
    mesh_name(m, call, 6, HOP_DIRECTION_BOTH);
    mesh_flow *source = mesh_enter(m, 8, GROUP, HOP_DIRECTION_UP);
    mesh_run(m, 6);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 5 + 5 + 5);
    both->running = source->running = false;
    mesh_run(m, 0.5);
    mesh_end(m, call);
    mesh_run(m, 7);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 0);
    ASSERT_EQUAL(both->received[1], both->sent);
    ASSERT_EQUAL(source->received[1], source->sent);
    ASSERT_EQUAL(call->received[8], 0);
    finish_and_expect_every_packet(m, call, 6, 6);
}

static void survive(mesh_link fault)
{
    mesh *m = settled(9, FORK, 1);
    mesh_flow *call = call_two(m, 6, 8);
    mesh_join(m, "4-9-8 9-7");
    mesh_run(m, 2);
    mesh_set_link(m, 7, 8, fault);
    mesh_run(m, 3);
    ASSERT_EQUAL(mesh_reservations(m, 9), 1);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_GRAFTS), 2);
    finish_and_expect_every_packet(m, call, 6, 8);
}

TEST_EVERY_ROUTER(the_ladder_mends_soft_and_hard_faults_on_a_branch)
{
    survive(MESH_WEAK);
    survive(MESH_DOWN);
}

TEST_EVERY_ROUTER(the_death_of_a_branch_point_loses_no_packet)
{
    mesh *m = settled(9, FORK, 1);
    mesh_flow *call = call_two(m, 6, 8);
    mesh_join(m, "3-9-5 9-7");
    mesh_run(m, 3);
    mesh_cut_off(m, 4);
    mesh_run(m, 8);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 7);
    finish_and_expect_every_packet(m, call, 6, 8);
}

TEST_EVERY_ROUTER(a_branch_is_grafted_anew_when_the_trunk_leaves_its_point)
{
    mesh *m = settled(9, FORK, 1);
    mesh_flow *call = call_two(m, 6, 8);
    mesh_join(m, "3-9-5 9-7");
    mesh_run(m, 3);
    mesh_set_link(m, 3, 4, MESH_WEAK);
    mesh_set_link(m, 4, 5, MESH_WEAK);
    mesh_set_link(m, 4, 7, MESH_WEAK);
    mesh_run(m, 5);
    ASSERT_EQUAL(mesh_reservations(m, 4), 0);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 7);
    finish_and_expect_every_packet(m, call, 6, 8);
}

TEST_EVERY_ROUTER(endpoints_may_initiate_and_join)
{
    mesh *m = mesh_routed_by(router, 8, 1);
    mesh_make_endpoint(m, 1, 0);
    mesh_make_endpoint(m, 6, 0);
    mesh_make_endpoint(m, 8, 0);
    mesh_join(m, FORK);
    mesh_run(m, 25);
    mesh_flow *call = mesh_host(m, 1, GROUP);
    mesh_name(m, call, 6, HOP_DIRECTION_DOWN);
    mesh_run(m, 4);
    mesh_flow *seat = mesh_enter(m, 8, GROUP, HOP_DIRECTION_DOWN);
    mesh_run(m, 5);
    ASSERT_EQUAL(seat->admissions[8], 1);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 7);
    int before = call->received[8];
    mesh_run(m, 1);
    ASSERT_EQUAL(call->received[8] - before, 50);
    finish_and_expect_every_packet(m, call, 6, 6);
}

/* With waits that double from half a second, 20 s hold six offers. */
TEST(a_shortcut_that_has_no_room_is_offered_ever_less_often)
{
    mesh *m = settled(8, FORK, 1);
    mesh_set_room(m, 4, 2);
    mesh_host(m, 1, GROUP);
    mesh_enter(m, 6, GROUP, HOP_DIRECTION_DOWN);
    mesh_enter(m, 8, GROUP, HOP_DIRECTION_DOWN);
    mesh_run(m, 1);
    int before = mesh_messages(m, HOP_MULTIPOINT_OFFER);
    mesh_run(m, 20);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 10);
    int hops = 2;
    CU_ASSERT(mesh_messages(m, HOP_MULTIPOINT_OFFER) - before <= 6 * hops);
    mesh_destroy(m);
}

TEST(a_preempted_member_searches_ever_less_often_and_comes_back)
{
    mesh *m = settled(8, FORK, 1);
    mesh_flow *call = call_two(m, 6, 8);
    mesh_set_room(m, 7, 1);
    mesh_flow *urgent = mesh_urgent_call(m, 7, 8, 1);
    mesh_run(m, 30);
    int before = mesh_counter(m, HOP_COUNTER_GRAFTS);
    mesh_run(m, 20);
    int tries = mesh_counter(m, HOP_COUNTER_GRAFTS) - before;
    CU_ASSERT(urgent->admitted && tries > 0 && tries <= 7); /* 144 frames apart */
    mesh_end(m, urgent);
    mesh_run(m, 10);
    before = call->received[8];
    mesh_run(m, 1);
    ASSERT_EQUAL(call->received[8] - before, 50);
    finish_and_expect_every_packet(m, call, 6, 6);
}

TEST(a_silent_call_keeps_its_tree)
{
    mesh *m = settled(8, FORK, 1);
    mesh_flow *call = call_two(m, 6, 8);
    call->running = false;
    mesh_run(m, 15);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 7);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_GRAFTS), 2);
    call->running = true;
    mesh_run(m, 1);
    finish_and_expect_every_packet(m, call, 6, 8);
}

TEST(each_target_has_a_verdict_of_its_own)
{
    mesh *m = settled(9, FORK, 1);
    mesh_set_room(m, 7, 0);
    mesh_flow *call = mesh_host(m, 1, GROUP);
    name_receivers(m, call, 6, 8);
    mesh_run(m, 9);
    ASSERT_EQUAL(call->refusals[8], 1);
    ASSERT_EQUAL(call->refusal, HOP_REFUSAL_NO_CAPACITY);
    name_receivers(m, call, 1, 9);
    mesh_flow *stranger = mesh_enter(m, 5, GROUP + 1, HOP_DIRECTION_DOWN);
    mesh_run(m, 10);
    CU_ASSERT(call->refusals[1] == 1 && call->refusals[9] == 1 && stranger->refusals[5] == 1);
    CU_ASSERT(call->admissions[6] == 1 && call->admissions[8] == 0 && call->received[5] == 0);
    finish_and_expect_every_packet(m, call, 6, 6);
}

TEST(a_target_that_restarts_is_named_again_and_gets_nothing_twice)
{
    mesh *m = settled(8, FORK, 1);
    mesh_flow *call = call_two(m, 6, 8);
    mesh_restart(m, 8);
    mesh_run(m, 4);
    int before = call->received[8];
    mesh_run(m, 1);
    ASSERT_EQUAL(call->received[8] - before, 50);
    finish_and_expect_every_packet(m, call, 6, 6);
}

TEST(a_multicast_manager_finds_the_tree_for_a_distant_newcomer)
{
    mesh *m = mesh_routed_by("hierarchy", 16, 1);
    mesh_join(m, "1-2-3-4-5-6-7-8-9-10-11-12-13-14-15-16");
    mesh_run(m, 30);
    mesh_flow *call = mesh_host(m, 1, GROUP);
    mesh_name(m, call, 7, HOP_DIRECTION_DOWN);
    mesh_run(m, 6);
    mesh_flow *seat = mesh_enter(m, 16, GROUP, HOP_DIRECTION_DOWN);
    mesh_run(m, 7);
    ASSERT_EQUAL(seat->admissions[16], 1);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_MANAGED_JOINS), 1);
    ASSERT_EQUAL(mesh_reservations(m, 1), 1);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 15);
    finish_and_expect_every_packet(m, call, 7, 7);
}

#define SIDE 4
#define GRID "1-2-3-4 5-6-7-8 9-10-11-12 13-14-15-16 1-5-9-13 2-6-10-14 3-7-11-15 4-8-12-16"

static void upset(mesh *m, hop_random *random, const mesh_flow *call)
{
    hop_node_id node = (hop_node_id)(1 + hop_random_below(random, SIDE * (SIDE - 1)));
    hop_node_id other = node % SIDE && hop_random_chance(random, 0.5) ? node + 1 : node + SIDE;
    mesh_set_link(m, node, other, (mesh_link)hop_random_below(random, 3));
    mesh_name(m, call, (hop_node_id)(2 + hop_random_below(random, SIDE * SIDE - 1)),
              hop_random_chance(random, 0.5) ? HOP_DIRECTION_DOWN : HOP_DIRECTION_NONE);
    mesh_run(m, 0.4);
}

/*
 * The harness checks every delivery for duplicates and for order. With a tenth of the messages lost
 * on each hop, a set-up over six hops may fairly be refused, as a plain call's may.
 */
TEST_EVERY_ROUTER(mishaps_and_churn_end_with_every_admitted_member_fed_and_then_nothing_left)
{
    int admitted = 0;
    for (uint64_t seed = 1; seed <= 6; seed++) {
        hop_random random = hop_random_stream(seed, "multipoint", 0);
        mesh *m = settled(SIDE * SIDE, GRID, seed);
        mesh_set_mishaps(m, (mesh_mishaps){.loss = 0.1, .repeat = 0.1, .delay = 0.1});
        mesh_flow *call = mesh_host(m, 1, GROUP);
        mesh_flow *seats[] = {mesh_enter(m, 16, GROUP, HOP_DIRECTION_DOWN),
                              mesh_enter(m, 13, GROUP, HOP_DIRECTION_BOTH)};
        mesh_run(m, 5);
        for (int step = 0; step < 25; step++)
            upset(m, &random, call);
        mesh_join(m, GRID);
        mesh_set_mishaps(m, (mesh_mishaps){0});
        mesh_run(m, 10);
        mesh_flow before = *call;
        mesh_run(m, 1);
        for (size_t i = 0; i < HOP_COUNT(seats); i++) {
            hop_node_id id = seats[i]->from;
            ASSERT_EQUAL(seats[i]->admissions[id] + seats[i]->refusals[id], 1);
            CU_ASSERT(seats[i]->refusals[id] || call->received[id] - before.received[id] >= 45);
            admitted += seats[i]->admissions[id];
        }
        CU_ASSERT(mesh_reservations(m, HOP_EVERYONE) <= 2 * (SIDE * SIDE - 1));
        mesh_set_mishaps(m, (mesh_mishaps){.loss = 0.3, .repeat = 0.1, .delay = 0.1});
        finish_and_expect_nothing_left(m, 15);
        mesh_destroy(m);
    }
    CU_ASSERT(admitted >= 6);
}

TEST(every_message_survives_the_air_and_none_is_taken_when_cut_short)
{
    for (int type = HOP_MULTIPOINT_SEEK; type < HOP_MULTIPOINT_TYPES_END; type++) {
        hop_multipoint_message sent = {type,          {{1, 2}, 3, 4},
                                       {2, {5, 6}},   .progress = {true, true, 7, 8},
                                       .cost = 9,     .seeker = 10,
                                       .carrier = 11, .serial = 12,
                                       .wait = 13},
                               heard;
        uint8_t bytes[64], again[64];
        hop_writer first = hop_writer_on(bytes, sizeof bytes),
                   second = hop_writer_on(again, sizeof again);
        hop_multipoint_encode(&first, &sent);
        REQUIRE(hop_multipoint_decode(hop_written(&first), &heard));
        hop_multipoint_encode(&second, &heard);
        CU_ASSERT(hop_bytes_equal(hop_written(&first), hop_written(&second)));
        for (size_t size = 0; size < first.size; size++)
            CU_ASSERT(!hop_multipoint_decode((hop_bytes){bytes, size}, &heard));
    }
}
