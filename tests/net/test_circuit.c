#include "tests/net/mesh.h"
#include "tests/support/test.h"

TEST_EACH_ROUTER(a_call_holds_one_reservation_a_hop_and_frees_them_when_it_ends)
{
    mesh *m = mesh_settled(5, "1-2-3-4-5");
    mesh_flow *call = mesh_call(m, 1, 5);
    mesh_run(m, 2);
    CU_ASSERT(call->admitted && mesh_path_is(call, "1-2-3-4-5"));
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 4);
    mesh_finish(m);
    ASSERT_EQUAL(call->delivered_full, 100); /* those offered during set-up too */
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 0);
    ASSERT_EQUAL(mesh_circuits(m), 0);
    mesh_destroy(m);
}

/* Gives node 1 a downstream link to both 2 and 3 before a call needs one. */
static void learn_routes(mesh *m, hop_node_id to)
{
    mesh_flow *probe = mesh_datagrams(m, 1, to);
    mesh_run(m, 0.5);
    mesh_end(m, probe);
}

TEST_EACH_ROUTER(a_request_takes_the_link_with_the_most_room)
{
    for (hop_node_id roomy = 2; roomy <= 3; roomy++) {
        mesh *m = mesh_settled(4, "1-2-4 1-3-4");
        mesh_set_room(m, (hop_node_id)(5 - roomy), 3);
        learn_routes(m, 4);
        mesh_flow *call = mesh_call(m, 1, 4);
        mesh_run(m, 1);
        ASSERT_EQUAL(call->path.nodes[1], roomy);
        mesh_destroy(m);
    }
}

TEST(an_accept_tells_of_a_bottleneck_further_on)
{
    mesh *m = mesh_settled(6, "1-2-4-6 1-3-5-6");
    mesh_set_room(m, 4, 2);
    mesh_set_room(m, 3, 8);
    learn_routes(m, 6);
    mesh_flow *first = mesh_call(m, 1, 6);
    mesh_run(m, 0.5);
    mesh_flow *second = mesh_call(m, 1, 6);
    mesh_run(m, 0.5);
    CU_ASSERT(mesh_path_is(first, "1-2-4-6"));
    CU_ASSERT(mesh_path_is(second, "1-3-5-6"));
    mesh_destroy(m);
}

TEST(a_refusal_backtracks_and_blocks_the_link)
{
    mesh *m = mesh_settled(6, "1-2-4-6 1-3-5-6");
    mesh_set_room(m, 4, 0);
    mesh_set_room(m, 3, 8);
    learn_routes(m, 6);
    mesh_flow *first = mesh_call(m, 1, 6);
    mesh_run(m, 0.5);
    CU_ASSERT(mesh_path_is(first, "1-3-5-6"));
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_CIRCUIT_REFUSALS), 2); /* by node 4, then node 2 */
    ASSERT_EQUAL(mesh_reservations(m, 2), 0);

    mesh_flow *second = mesh_call(m, 1, 6);
    mesh_run(m, 0.5);
    CU_ASSERT(second->admitted);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_CIRCUIT_REFUSALS), 2);
    mesh_destroy(m);
}

TEST_EACH_ROUTER(a_full_path_refuses_a_call_until_there_is_room_again)
{
    mesh *m = mesh_settled(4, "1-2-3-4");
    mesh_set_room(m, 3, 1);
    mesh_flow *first = mesh_call(m, 1, 4);
    mesh_run(m, 0.5);
    mesh_flow *second = mesh_call(m, 1, 4);
    mesh_run(m, 1);
    CU_ASSERT(first->admitted && second->refused && !second->admitted);
    ASSERT_EQUAL(second->refusal, HOP_REFUSAL_NO_CAPACITY);
    ASSERT_EQUAL(mesh_drops(m, HOP_DROP_REFUSED), second->sent);

    mesh_end(m, first);
    mesh_run(m, 1);
    mesh_flow *third = mesh_call(m, 1, 4);
    mesh_run(m, 1);
    CU_ASSERT(third->admitted);
    ASSERT_EQUAL(second->delivered, 0);
    mesh_destroy(m);
}

TEST(a_call_across_a_partition_is_refused)
{
    mesh *m = mesh_settled(4, "1-2 3-4");
    mesh_flow *call = mesh_call(m, 1, 4);
    mesh_run(m, 4.5);
    CU_ASSERT(call->refused);
    ASSERT_EQUAL(call->refusal, HOP_REFUSAL_NO_ROUTE);
    ASSERT_EQUAL(mesh_circuits(m), 0);
    mesh_destroy(m);
}

TEST(a_call_is_not_refused_on_the_strength_of_a_search_older_than_itself)
{
    for (int tenths = 20; tenths < 36; tenths++) {
        mesh *m = mesh_settled(3, "1-2");
        mesh_app(m, 1, (hop_app_request){HOP_APP_DATAGRAM, 9, .to = 3});
        mesh_run(m, tenths / 10.0);
        mesh_join(m, "2-3");
        mesh_run(m, 0.1);
        mesh_flow *call = mesh_call(m, 1, 3);
        mesh_run(m, 3);
        CU_ASSERT(call->admitted);
        mesh_destroy(m);
    }
}

TEST(senseless_calls_and_packets_are_turned_down)
{
    mesh *m = mesh_settled(2, "1-2");
    mesh_app(m, 1, (hop_app_request){HOP_APP_OPEN, 9, .to = 1, .demand = {50, 10, 0}});
    ASSERT_EQUAL(mesh_last_verdict(m)->refusal, HOP_REFUSAL_BAD_REQUEST);

    uint8_t bytes[11] = {0};
    hop_app_request packet = {HOP_APP_SEND, 9, .layers.base = {bytes, sizeof bytes}};
    mesh_app(m, 1, packet);
    ASSERT_EQUAL(mesh_drops(m, HOP_DROP_NO_CIRCUIT), 1);
    mesh_app(m, 1, (hop_app_request){HOP_APP_OPEN, 9, .to = 2, .demand = {50, 10, 0}});
    mesh_app(m, 1, packet);
    ASSERT_EQUAL(mesh_drops(m, HOP_DROP_TOO_BIG), 1);
    mesh_destroy(m);
}

TEST(a_circuit_whose_source_vanishes_expires)
{
    mesh *m = mesh_settled(4, "1-2-3-4");
    mesh_flow *call = mesh_call(m, 1, 4);
    mesh_run(m, 1);
    call->running = false;
    mesh_restart(m, 1);
    mesh_run(m, 6);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_CIRCUITS_EXPIRED), 3);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 0);
    mesh_destroy(m);
}

TEST_EACH_ROUTER(a_call_that_speaks_again_after_a_long_silence_is_rebuilt)
{
    mesh *m = mesh_settled(4, "1-2-3-4");
    mesh_flow *call = mesh_call(m, 1, 4);
    mesh_run(m, 1);
    call->running = false;
    mesh_run(m, 15);
    call->running = true;
    mesh_run(m, 1);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 3);
    mesh_finish(m);
    ASSERT_EQUAL(call->delivered, 100);
    mesh_destroy(m);
}
