#include "tests/net/mesh.h"
#include "tests/support/test.h"

TEST(a_query_directs_every_link_toward_the_destination)
{
    mesh *m = mesh_settled(6, "1-2-3-4-5 2-6");
    mesh_flow *flow = mesh_datagrams(m, 1, 5);
    mesh_run(m, 1);
    for (hop_node_id node = 1; node < 5; node++)
        ASSERT_EQUAL(mesh_next_hop(m, node, 5), node + 1);
    ASSERT_EQUAL(mesh_next_hop(m, 6, 5), 2);
    /* Nodes 1, 2, 3 and 6 flood it once each, and node 4 hands it to the destination. */
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_ROUTE_QUERIES), 5);
    mesh_finish(m);
    ASSERT_EQUAL(flow->delivered_full, 50);
    mesh_destroy(m);
}

TEST(a_neighbour_needs_no_query)
{
    mesh *m = mesh_settled(2, "1-2");
    mesh_flow *flow = mesh_datagrams(m, 1, 2);
    mesh_run(m, 1);
    ASSERT_EQUAL(flow->delivered, 50);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_ROUTE_QUERIES), 0);
    mesh_destroy(m);
}

TEST(losing_one_of_two_downstream_links_costs_no_message_there)
{
    mesh *m = mesh_settled(4, "1-2-4 1-3-4");
    mesh_flow *flow = mesh_datagrams(m, 1, 4);
    mesh_run(m, 1);
    hop_node_id used = mesh_next_hop(m, 1, 4);
    mesh_set_link(m, 1, used, MESH_DOWN);
    mesh_run(m, 1);
    ASSERT_EQUAL(mesh_next_hop(m, 1, 4), 5 - used);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_FAILURE_QUERIES), 0);
    mesh_finish(m);
    ASSERT_EQUAL(flow->delivered, flow->sent);
    mesh_destroy(m);
}

TEST(a_failure_query_reverses_links_toward_an_upstream_node_with_another_way)
{
    mesh *m = mesh_settled(7, "1-2-3-4 1-5-6-7-4");
    mesh_flow *flow = mesh_datagrams(m, 3, 4);
    mesh_datagrams(m, 1, 4);
    mesh_run(m, 1);
    mesh_set_link(m, 3, 4, MESH_DOWN);
    mesh_run(m, 2);
    ASSERT_EQUAL(mesh_next_hop(m, 3, 4), 2);
    ASSERT_EQUAL(mesh_next_hop(m, 2, 4), 1);
    ASSERT_EQUAL(mesh_next_hop(m, 1, 4), 5);
    CU_ASSERT(mesh_counter(m, HOP_COUNTER_FAILURE_QUERIES) >= 2);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_PARTITIONS), 0);
    mesh_finish(m);
    ASSERT_EQUAL(flow->delivered, flow->sent);
    mesh_destroy(m);
}

TEST(silence_means_a_partition_and_a_new_link_ends_it)
{
    mesh *m = mesh_settled(4, "1-2-3-4");
    mesh_flow *flow = mesh_datagrams(m, 1, 4);
    mesh_run(m, 1);
    mesh_set_link(m, 3, 4, MESH_DOWN);
    mesh_run(m, 5);
    for (hop_node_id node = 1; node < 4; node++)
        ASSERT_EQUAL(mesh_next_hop(m, node, 4), HOP_NOBODY);
    CU_ASSERT(mesh_counter(m, HOP_COUNTER_PARTITIONS) >= 1);
    CU_ASSERT(mesh_drops(m, HOP_DROP_NO_ROUTE) > 100);

    int before = flow->delivered;
    mesh_join(m, "2-4");
    mesh_run(m, 2);
    ASSERT_EQUAL(mesh_next_hop(m, 1, 4), 2);
    CU_ASSERT(flow->delivered >= before + 90);
    mesh_destroy(m);
}

TEST(a_link_that_comes_up_late_is_asked_at_once)
{
    mesh *m = mesh_settled(4, "1-2-3");
    mesh_flow *flow = mesh_datagrams(m, 1, 4);
    mesh_run(m, 0.8);
    mesh_join(m, "3-4");
    mesh_run(m, 0.15);
    CU_ASSERT(flow->delivered >= 40);
    mesh_destroy(m);
}

TEST(two_strong_hops_beat_one_weak_one)
{
    mesh *m = mesh_settled(4, "1-2 2-3-4");
    mesh_set_link(m, 2, 4, MESH_WEAK);
    mesh_run(m, 0.1);
    mesh_datagrams(m, 1, 4);
    mesh_run(m, 1);
    ASSERT_EQUAL(mesh_next_hop(m, 2, 4), 3);
    mesh_destroy(m);
}

TEST(a_destination_that_restarts_is_found_again)
{
    mesh *m = mesh_settled(5, "1-2-3-4 1-5");
    mesh_flow *flow = mesh_datagrams(m, 1, 4);
    mesh_run(m, 1);
    mesh_cut_off(m, 4);
    mesh_restart(m, 4);
    mesh_join(m, "5-4");
    mesh_run(m, 2);
    ASSERT_EQUAL(mesh_next_hop(m, 1, 4), 5);
    mesh_finish(m);
    ASSERT_EQUAL(flow->delivered, flow->sent);
    mesh_destroy(m);
}

TEST(an_unused_route_times_out)
{
    mesh *m = mesh_settled(3, "1-2-3");
    mesh_datagrams(m, 1, 3);
    mesh_run(m, 1);
    mesh_finish(m);
    ASSERT_EQUAL(mesh_next_hop(m, 1, 3), 2);
    mesh_run(m, 30);
    ASSERT_EQUAL(mesh_next_hop(m, 1, 3), HOP_NOBODY);
    mesh_destroy(m);
}

TEST(many_queries_at_once_share_one_flood_and_die_out)
{
    mesh *m = mesh_create(MESH_NODES, 1);
    for (hop_node_id a = 1; a < MESH_NODES; a++)
        for (hop_node_id b = a + 1; b < MESH_NODES && b < a + 6; b++)
            mesh_set_link(m, a, b, MESH_STRONG);
    mesh_run(m, 0.1);
    uint8_t byte = 0;
    for (hop_node_id node = 1; node < MESH_NODES; node++)
        mesh_app(
            m, node,
            (hop_app_request){HOP_APP_DATAGRAM, 1, .to = MESH_NODES, .layers.base = {&byte, 1}});
    mesh_run(m, 0.1);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_ROUTE_QUERIES), MESH_NODES - 1);
    mesh_run(m, 6);
    int queries = mesh_counter(m, HOP_COUNTER_ROUTE_QUERIES);
    mesh_run(m, 1);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_ROUTE_QUERIES), queries);
    ASSERT_EQUAL(mesh_drops(m, HOP_DROP_NO_ROUTE), MESH_NODES - 1);
    mesh_destroy(m);
}
