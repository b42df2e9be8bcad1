#include "net/backbone/sources.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

static const char chain[] = "1-2-3-4-5-6-7-8-9-10-11-12";

TEST(the_wire_gives_routes_as_far_as_its_hop_limit)
{
    mesh *m = mesh_with_backbone(12, chain);
    ASSERT_EQUAL(mesh_next_hop(m, 4, 1), 3);
    ASSERT_EQUAL(mesh_next_hop(m, 5, 1), HOP_NOBODY);
    mesh_flow *flow = mesh_datagrams(m, 4, 1);
    mesh_run(m, 1);
    mesh_finish(m);
    ASSERT_EQUAL(flow->delivered, 50);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_ROUTE_QUERIES), 0);
    mesh_destroy(m);
}

TEST(beyond_it_the_first_black_node_that_knows_answers_a_query)
{
    mesh *m = mesh_with_backbone(12, chain);
    mesh_flow *flow = mesh_datagrams(m, 1, 12);
    mesh_run(m, 1);
    mesh_finish(m);
    ASSERT_EQUAL(flow->delivered, 50);
    /* Node 9 is three hops from 12, so nodes 1 to 8 send the query, and 9 to 2 the response. */
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_ROUTE_QUERIES), 8);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_ROUTE_REPLIES), 8);
    ASSERT_EQUAL(mesh_next_hop(m, 1, 12), 2);
    mesh_run(m, 11);
    ASSERT_EQUAL(mesh_next_hop(m, 1, 12), HOP_NOBODY);
    mesh_destroy(m);
}

TEST(gateways_follow_the_papers_rules)
{
    hop_node node = {.frame = MESH_FRAME, .now = HOP_SECOND};
    hop_sources table = {0};
    hop_wire_message message = {.source = 12, .hop_limit = 5, .colour = HOP_GREEN};
    ASSERT_EQUAL(hop_sources_hear(&table, &node, &message, 8, 4), HOP_WIRE_REFRESH);
    const hop_source *source = hop_sources_find(&table, 12);
    REQUIRE(source);
    CU_ASSERT(source->primary.via == 8 && source->secondary.via == HOP_NOBODY);

    /* A better gateway pushes the primary down, as for destination 12 in the paper's table 2. */
    hop_sources_hear(&table, &node, &message, 7, 3);
    CU_ASSERT(source->primary.via == 7 && source->primary.hops == 3);
    CU_ASSERT(source->secondary.via == 8 && source->secondary.hops == 4);
    ASSERT_EQUAL(hop_sources_hear(&table, &node, &message, 9, 4), HOP_WIRE_DUPLICATE);
    ASSERT_EQUAL(source->secondary.via, 8);
    hop_sources_hear(&table, &node, &message, 6, 3);
    ASSERT_EQUAL(source->secondary.via, 6);

    hop_sources_lose_gateway(&table, 7);
    CU_ASSERT(source->primary.via == 6 && source->secondary.via == HOP_NOBODY);
    node.now += HOP_FRAMES_STALE * MESH_FRAME;
    CU_ASSERT(!hop_gateway_is_fresh(&node, &source->primary));
    hop_sources_age(&table, &node);
    CU_ASSERT(hop_sources_find(&table, 12) == NULL);
    hop_sources_clear(&table);
}

TEST(datagrams_go_the_other_way_round_a_ring_that_breaks)
{
    mesh *m = mesh_with_backbone(14, "1-2-3-4-5-6-7-8-9-10-11-12-13-14-1");
    mesh_flow *flow = mesh_datagrams(m, 1, 7);
    mesh_run(m, 1);
    mesh_set_link(m, 4, 5, MESH_DOWN);
    mesh_run(m, 4);
    mesh_finish(m);
    ASSERT_EQUAL(mesh_next_hop(m, 1, 7), 14);
    ASSERT_EQUAL(flow->delivered, flow->sent);
    mesh_destroy(m);
}

TEST(a_destination_that_moves_far_is_found_again)
{
    mesh *m = mesh_with_backbone(13, "1-2-3-4-5-6-7-8-9-10-11-12 13-11");
    mesh_flow *flow = mesh_datagrams(m, 6, 13);
    mesh_run(m, 1);
    mesh_cut_off(m, 13);
    mesh_join(m, "13-2");
    mesh_run(m, 4);
    mesh_finish(m);
    ASSERT_EQUAL(flow->delivered, flow->sent);
    mesh_destroy(m);
}

TEST(a_call_across_a_partition_is_refused_under_this_router_too)
{
    mesh *m = mesh_with_backbone(4, "1-2 3-4");
    mesh_flow *call = mesh_call(m, 1, 4);
    mesh_run(m, 6);
    CU_ASSERT(call->refused);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_PARTITIONS), 1);
    mesh_destroy(m);
}

TEST(a_long_call_is_set_up_and_handed_off_over_it)
{
    mesh *m = mesh_with_backbone(13, chain);
    mesh_flow *call = mesh_call(m, 1, 12);
    mesh_run(m, 1);
    mesh_join(m, "6-13-7");
    mesh_run(m, 1);
    mesh_set_link(m, 6, 7, MESH_WEAK);
    mesh_run(m, 1);
    mesh_finish(m);
    CU_ASSERT(mesh_path_is(call, "1-2-3-4-5-6-13-7-8-9-10-11-12"));
    ASSERT_EQUAL(call->delivered, call->sent);
    mesh_destroy(m);
}

TEST(a_call_leaves_the_backbone_when_a_black_node_is_full)
{
    static const char ring[] = "1-2-3-4-5-6-7-8-9-10-11-12-1";
    static const char ladder[] = "1-2-3-4-5-6-7 1-8-9-10-11-12-7 2-8 3-9 4-10 5-11 6-12";
    const char *const networks[] = {ring, ladder};
    for (size_t i = 0; i < 2; i++) {
        for (hop_node_id full = 2; full <= 12; full++) {
            mesh *m = mesh_with_backbone(12, networks[i]);
            mesh_set_room(m, full, 0);
            mesh_run(m, 0.5);
            mesh_flow *call = mesh_call(m, 1, 7);
            mesh_run(m, 2);
            CU_ASSERT(call->admitted);
            mesh_destroy(m);
        }
    }
}

TEST(a_query_repeated_everywhere_leaves_a_route_at_nodes_off_its_path)
{
    mesh *m = mesh_with_backbone(14, "1-2-3-4-5-6-7-8-9-10-11-12 3-13-14");
    mesh_flow *flow = mesh_datagrams(m, 1, 12);
    mesh_interrupt(m, 6, 7, 0.5); /* which loses the first query, and its repeat */
    mesh_run(m, 2);
    mesh_finish(m);
    ASSERT_EQUAL(flow->delivered, flow->sent);
    ASSERT_EQUAL(mesh_next_hop(m, 14, 12), 13);
    mesh_destroy(m);
}
