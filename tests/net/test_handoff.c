#include "tests/net/mesh.h"
#include "tests/support/test.h"

/* Starts a call over the first chains, and only then brings up the others. */
static mesh_flow *call_then_join(mesh *m, hop_node_id to, const char *later)
{
    mesh_flow *call = mesh_call(m, 1, to);
    mesh_run(m, 1);
    mesh_join(m, later);
    mesh_run(m, 0.5);
    return call;
}

/* The call is on this path, holds nothing else, and in the end has lost nothing. */
static void expect_moved(mesh *m, mesh_flow *call, const char *path)
{
    mesh_run(m, 2);
    CU_ASSERT(mesh_path_is(call, path));
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), call->path.length - 1);
    ASSERT_EQUAL(mesh_circuits(m), call->path.length);
    mesh_finish(m);
    ASSERT_EQUAL(call->delivered, call->sent);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 0);
    mesh_destroy(m);
}

TEST_EACH_ROUTER(a_weak_link_is_bypassed_through_a_common_neighbour)
{
    mesh *m = mesh_settled(5, "1-2-4-5");
    mesh_flow *call = call_then_join(m, 5, "2-3-4");
    mesh_set_link(m, 2, 4, MESH_WEAK);
    mesh_run(m, 0.2);
    ASSERT_EQUAL(call->faults[HOP_CAUSE_SOFT], 1);
    ASSERT_EQUAL(call->rejoins, 1);
    expect_moved(m, call, "1-2-3-4-5");
}

TEST_EACH_ROUTER(the_old_branch_is_held_until_the_new_one_carries_traffic)
{
    mesh *m = mesh_settled(5, "1-2-4-5");
    mesh_flow *call = call_then_join(m, 5, "2-3-4");
    call->running = false;
    mesh_set_link(m, 2, 4, MESH_WEAK);
    mesh_run(m, 2);
    ASSERT_EQUAL(mesh_reservations(m, 2), 2);
    call->running = true;
    mesh_run(m, 0.1);
    ASSERT_EQUAL(mesh_reservations(m, 2), 1);
    expect_moved(m, call, "1-2-3-4-5");
}

TEST_EACH_ROUTER(a_longer_bypass_is_found_by_the_router)
{
    mesh *m = mesh_settled(7, "1-2-4-5");
    mesh_flow *call = call_then_join(m, 5, "2-3-6-7-4");
    mesh_set_link(m, 2, 4, MESH_WEAK);
    expect_moved(m, call, "1-2-3-6-7-4-5");
}

TEST_EACH_ROUTER(the_search_climbs_upstream_when_a_node_has_no_other_way)
{
    mesh *m = mesh_settled(7, "1-2-3-4-5");
    mesh_flow *call = call_then_join(m, 5, "1-6-4");
    mesh_set_link(m, 3, 4, MESH_WEAK);
    expect_moved(m, call, "1-6-4-5");
}

TEST_EACH_ROUTER(a_climb_finds_a_long_bypass_too)
{
    mesh *m = mesh_settled(8, "1-2-3-4");
    mesh_flow *call = call_then_join(m, 4, "1-5-6-7-8-4");
    mesh_outlast_damping(m);
    mesh_set_link(m, 3, 4, MESH_WEAK);
    expect_moved(m, call, "1-5-6-7-8-4");
}

TEST_EACH_ROUTER(a_bypass_may_not_rejoin_before_the_bad_link)
{
    mesh *m = mesh_settled(5, "1-2-3-4");
    mesh_flow *call = call_then_join(m, 4, "1-5-3");
    mesh_set_link(m, 3, 4, MESH_WEAK);
    mesh_run(m, 2);
    ASSERT_EQUAL(call->rejoins, 0);
    mesh_set_link(m, 3, 4, MESH_STRONG);
    expect_moved(m, call, "1-2-3-4");
}

TEST_EACH_ROUTER(with_no_way_round_the_base_layer_goes_on)
{
    mesh *m = mesh_settled(2, "1-2");
    mesh_flow *call = mesh_call(m, 1, 2);
    mesh_run(m, 1);
    mesh_set_link(m, 1, 2, MESH_WEAK);
    mesh_run(m, 2);
    mesh_set_link(m, 1, 2, MESH_STRONG);
    mesh_run(m, 0.1);
    ASSERT_EQUAL(call->delivered - call->delivered_full, 100);
    expect_moved(m, call, "1-2");
}

TEST_EACH_ROUTER(a_bypass_that_appears_later_is_taken)
{
    mesh *m = mesh_settled(3, "1-2");
    mesh_flow *call = mesh_call(m, 1, 2);
    mesh_run(m, 1);
    mesh_set_link(m, 1, 2, MESH_WEAK);
    mesh_run(m, 6);
    mesh_join(m, "1-3-2");
    mesh_run(m, 0.4);
    ASSERT_EQUAL(call->rejoins, 1);
    expect_moved(m, call, "1-3-2");
}

TEST_EACH_ROUTER(packets_sent_down_a_bypass_that_refuses_go_again)
{
    mesh *m = mesh_settled(5, "1-2-4");
    mesh_flow *call = call_then_join(m, 4, "2-3-4 2-5-4");
    mesh_set_room(m, 5, 1);
    mesh_run(m, 0.41);
    mesh_set_room(m, 3, 0); /* its last beacon still promises the most room */
    mesh_set_link(m, 2, 4, MESH_WEAK);
    mesh_run(m, 0.2);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_CIRCUIT_REFUSALS), 1);
    expect_moved(m, call, "1-2-5-4");
}

TEST_EACH_ROUTER(a_dead_relay_is_replaced_and_what_it_held_is_sent_again)
{
    mesh *m = mesh_settled(4, "1-2-4");
    mesh_flow *call = call_then_join(m, 4, "1-3-4");
    mesh_cut_off(m, 2);
    mesh_restart(m, 2);
    mesh_run(m, 0.2);
    ASSERT_EQUAL(call->faults[HOP_CAUSE_HARD], 1);
    /* Two frames to notice, and at most one more until the next packet. */
    ASSERT_RANGE(call->longest_gap, MESH_FRAME, 3 * MESH_FRAME + HOP_MILLISECOND);
    expect_moved(m, call, "1-3-4");
}

TEST_EACH_ROUTER(a_hard_break_far_downstream_is_mended_from_the_source)
{
    mesh *m = mesh_settled(8, "1-2-3-4");
    mesh_flow *call = call_then_join(m, 4, "1-5-6-7-8-4");
    mesh_outlast_damping(m);
    mesh_set_link(m, 3, 4, MESH_DOWN);
    expect_moved(m, call, "1-5-6-7-8-4");
}

TEST_EACH_ROUTER(a_link_that_comes_back_carries_the_call_again)
{
    mesh *m = mesh_settled(3, "1-2-3");
    mesh_flow *call = call_then_join(m, 3, "1-2");
    mesh_set_link(m, 2, 3, MESH_DOWN);
    mesh_run(m, 0.3);
    mesh_set_link(m, 2, 3, MESH_STRONG);
    mesh_run(m, 0.3);
    ASSERT_EQUAL(call->rejoins, 0);
    expect_moved(m, call, "1-2-3");
}

TEST_EACH_ROUTER(a_relay_that_restarts_is_recruited_again)
{
    mesh *m = mesh_settled(4, "1-2-3-4");
    mesh_flow *call = call_then_join(m, 4, "1-2");
    mesh_restart(m, 3);
    expect_moved(m, call, "1-2-3-4");
}

TEST_EACH_ROUTER(slots_that_the_mac_takes_away_are_reserved_again)
{
    mesh *m = mesh_settled(4, "1-2-3-4");
    mesh_flow *call = call_then_join(m, 4, "1-2");
    mesh_take_slots_away(m, 2);
    expect_moved(m, call, "1-2-3-4");
}

TEST_EACH_ROUTER(two_handoffs_at_once_agree_on_the_path)
{
    for (int lag_ms = 0; lag_ms <= 40; lag_ms += 4) {
        mesh *m = mesh_settled(6, "1-2-3-4");
        mesh_flow *call = call_then_join(m, 4, "1-5-2 3-6-4");
        mesh_set_link(m, 1, 2, MESH_WEAK);
        mesh_run(m, lag_ms / 1000.0);
        mesh_set_link(m, 3, 4, MESH_WEAK);
        expect_moved(m, call, "1-5-2-3-6-4");
    }
}

TEST_EACH_ROUTER(a_bypass_that_fades_before_it_is_used_leaves_the_rest_of_the_call_standing)
{
    mesh *m = mesh_settled(6, "1-2-4-5-6");
    mesh_flow *call = call_then_join(m, 6, "2-3-4");
    call->running = false;
    mesh_set_link(m, 2, 4, MESH_WEAK);
    mesh_run(m, 0.5);
    mesh_set_link(m, 2, 3, MESH_WEAK);
    mesh_run(m, 0.5);
    ASSERT_EQUAL(mesh_reservations(m, 4), 1);
    call->running = true;
    expect_moved(m, call, "1-2-3-4-5-6");
}

TEST_EACH_ROUTER(a_node_told_of_a_break_takes_a_way_round_as_soon_as_it_hears_of_one)
{
    mesh *m = mesh_settled(5, "1-2-3-4");
    mesh_flow *call = call_then_join(m, 4, "1-2");
    mesh_set_link(m, 3, 4, MESH_DOWN);
    mesh_run(m, 0.8); /* node 3 now climbs only every 40 frames or so */
    mesh_join(m, "1-4");
    mesh_run(m, 0.1);
    CU_ASSERT(mesh_path_is(call, "1-4"));
    mesh_destroy(m);
}

TEST_EACH_ROUTER(no_data_follows_a_request_for_which_there_are_no_slots)
{
    mesh *m = mesh_settled(3, "1-2");
    call_then_join(m, 2, "1-3-2");
    mesh_take_slots_away(m, 1);
    mesh_set_room(m, 1, 0);
    mesh_set_link(m, 1, 2, MESH_DOWN);
    mesh_run(m, 1);
    ASSERT_EQUAL(mesh_drops(m, HOP_DROP_NO_CIRCUIT), 0);
    mesh_destroy(m);
}

TEST_EACH_ROUTER(what_has_waited_half_a_second_for_its_link_is_not_sent)
{
    mesh *m = mesh_settled(2, "1-2");
    mesh_flow *call = call_then_join(m, 2, "1-2");
    mesh_set_link(m, 1, 2, MESH_DOWN);
    mesh_run(m, 2);
    mesh_set_link(m, 1, 2, MESH_STRONG);
    mesh_run(m, 1);
    mesh_finish(m);
    /* 100 packets fall in the outage, and 2 more before it is known to be over; 25 are kept. */
    ASSERT_NEAR(call->sent - call->delivered, 102 - 25, 1);
    mesh_destroy(m);
}
