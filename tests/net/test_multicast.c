#include "net/message.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

#define GROUP 7

/* The paper's figure 7: black nodes 3, 5, 7, 8 and 9, with green nodes round them. */
static const char figure[] = "1-3-5-7-9-10 2-3 4-5 6-7 7-8-11";

static void join(mesh *m, hop_node_id node)
{
    mesh_app(m, node, (hop_app_request){HOP_APP_JOIN, .to = GROUP});
}

static void leave(mesh *m, hop_node_id node)
{
    mesh_app(m, node, (hop_app_request){HOP_APP_LEAVE, .to = GROUP});
}

static mesh_flow *send_for_a_second(mesh *m, hop_node_id from, uint16_t group)
{
    mesh_flow *flow = mesh_multicast(m, from, group);
    mesh_run(m, 1);
    mesh_end(m, flow);
    mesh_run(m, 1);
    return flow;
}

static mesh *three_members(void)
{
    mesh *m = mesh_with_backbone(11, figure);
    const hop_node_id members[] = {1, 6, 10};
    for (size_t i = 0; i < 3; i++) {
        join(m, members[i]);
        mesh_run(m, 0.5);
    }
    return m;
}

TEST(only_black_nodes_relay_a_flood_and_all_receive_it)
{
    mesh *m = mesh_with_backbone(11, figure);
    mesh_flow *flood = send_for_a_second(m, 1, HOP_EVERYONE);
    for (hop_node_id node = 2; node <= 11; node++) {
        ASSERT_EQUAL(flood->received[node], 50);
        ASSERT_EQUAL(mesh_packets_sent(m, node), mesh_is_black(m, node) ? 50 : 0);
    }
    mesh_destroy(m);
}

TEST(before_the_backbone_forms_every_node_relays)
{
    mesh *m = mesh_create(11, 1);
    mesh_join(m, figure);
    mesh_flow *flood = mesh_multicast(m, 1, HOP_EVERYONE);
    mesh_run(m, 0.01);
    mesh_finish(m);
    for (hop_node_id node = 2; node <= 11; node++)
        CU_ASSERT(flood->received[node] == 1 && mesh_packets_sent(m, node) == 1);
    mesh_destroy(m);
}

TEST(packets_follow_the_tree_and_reach_only_members)
{
    mesh *m = three_members();
    mesh_flow *flow = send_for_a_second(m, 1, GROUP);
    CU_ASSERT(flow->received[6] == 50 && flow->received[10] == 50 && flow->delivered == 100);
    for (hop_node_id node = 2; node <= 11; node++)
        ASSERT_EQUAL(mesh_packets_sent(m, node),
                     node == 3 || node == 5 || node == 7 || node == 9 ? 50 : 0);
    mesh_destroy(m);
}

TEST(any_member_is_a_source_and_so_is_a_stranger)
{
    mesh *m = three_members();
    mesh_flow *member = send_for_a_second(m, 10, GROUP);
    CU_ASSERT(member->received[1] == 50 && member->received[6] == 50);
    mesh_flow *stranger = send_for_a_second(m, 11, GROUP);
    ASSERT_EQUAL(stranger->delivered, 150);
    mesh_destroy(m);
}

TEST(a_leave_prunes_the_branch)
{
    mesh *m = three_members();
    leave(m, 10);
    mesh_run(m, 0.1);
    ASSERT_EQUAL(mesh_messages(m, HOP_MESSAGE_MULTICAST_LEAVE), 2); /* from 10, then from 9 */
    mesh_flow *flow = send_for_a_second(m, 1, GROUP);
    CU_ASSERT(flow->received[6] == 50 && flow->received[10] == 0);
    ASSERT_EQUAL(mesh_packets_sent(m, 9), 0);
    mesh_destroy(m);
}

TEST(when_the_first_member_leaves_the_tree_shrinks_to_the_rest)
{
    mesh *m = three_members();
    leave(m, 1);
    mesh_run(m, 7);
    mesh_flow *flow = send_for_a_second(m, 6, GROUP);
    CU_ASSERT(flow->received[10] == 50 && flow->delivered == 50);
    ASSERT_EQUAL(mesh_packets_sent(m, 3) + mesh_packets_sent(m, 5), 0);

    leave(m, 6);
    leave(m, 10);
    mesh_run(m, 20);
    int joins = mesh_messages(m, HOP_MESSAGE_MULTICAST_JOIN),
        floods = mesh_counter(m, HOP_COUNTER_FLOODS);
    mesh_run(m, 10);
    ASSERT_EQUAL(mesh_messages(m, HOP_MESSAGE_MULTICAST_JOIN), joins);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_FLOODS), floods);
    mesh_destroy(m);
}

TEST(a_member_that_moves_joins_through_its_new_attachment_point)
{
    mesh *m = three_members();
    mesh_flow *flow = mesh_multicast(m, 1, GROUP);
    mesh_join(m, "6-8");
    mesh_run(m, 1);
    mesh_set_link(m, 6, 7, MESH_DOWN);
    mesh_run(m, 2);
    mesh_finish(m);
    ASSERT_RANGE(flow->received[6], flow->sent - 6, flow->sent); /* two frames to notice */
    mesh_destroy(m);
}

TEST(the_tree_follows_the_backbone_round_a_dead_node)
{
    mesh *m = three_members();
    mesh_join(m, "2-4-6");
    mesh_flow *flow = mesh_multicast(m, 1, GROUP);
    mesh_run(m, 1);
    mesh_cut_off(m, 5);
    mesh_run(m, 4);
    int before = flow->received[10];
    mesh_run(m, 2);
    ASSERT_NEAR(flow->received[10] - before, 100, 2);
    mesh_destroy(m);
}

/* Node 12 hangs on green node 10 by a faint link, and so does the chain 13-14-15 on node 2. */
static mesh *with_outliers(void)
{
    mesh *m = mesh_with_backbone(15, figure);
    mesh_join(m, "13-14-15");
    mesh_set_link(m, 10, 12, MESH_FAINT);
    mesh_set_link(m, 2, 13, MESH_FAINT);
    mesh_run(m, 10);
    return m;
}

TEST(a_flood_crosses_links_too_faint_for_the_backbone)
{
    mesh *m = with_outliers();
    const hop_node_id sources[] = {1, 12, 15};
    for (size_t i = 0; i < 3; i++)
        ASSERT_EQUAL(send_for_a_second(m, sources[i], HOP_EVERYONE)->delivered, 14 * 50);
    mesh_destroy(m);
}

TEST(a_faint_link_between_nodes_on_one_backbone_makes_no_relay)
{
    mesh *m = mesh_with_backbone(11, figure);
    mesh_set_link(m, 2, 10, MESH_FAINT);
    mesh_run(m, 5);
    send_for_a_second(m, 1, HOP_EVERYONE);
    ASSERT_EQUAL(mesh_packets_sent(m, 2) + mesh_packets_sent(m, 10), 0);
    mesh_destroy(m);
}

TEST(a_tree_crosses_faint_links_and_stays_put)
{
    const hop_node_id pairs[][2] = {{1, 12}, {12, 15}, {2, 15}, {10, 12}, {13, 6}};
    for (size_t i = 0; i < 5; i++) {
        mesh *m = with_outliers();
        join(m, pairs[i][0]);
        join(m, pairs[i][1]);
        mesh_run(m, 4);
        int leaves = mesh_messages(m, HOP_MESSAGE_MULTICAST_LEAVE);
        ASSERT_EQUAL(send_for_a_second(m, pairs[i][0], GROUP)->delivered, 50);
        ASSERT_EQUAL(send_for_a_second(m, pairs[i][1], GROUP)->delivered, 50);
        ASSERT_EQUAL(mesh_messages(m, HOP_MESSAGE_MULTICAST_LEAVE), leaves);
        mesh_destroy(m);
    }
}

TEST(a_green_member_does_not_join_through_a_node_that_joins_through_it)
{
    mesh *m = mesh_with_backbone(4, "2-3-4");
    mesh_set_link(m, 1, 2, MESH_FAINT);
    mesh_run(m, 1);
    join(m, 1);
    mesh_run(m, 0.5);
    join(m, 2);
    mesh_run(m, 4);
    ASSERT_EQUAL(send_for_a_second(m, 1, GROUP)->delivered, 50);
    ASSERT_EQUAL(mesh_messages(m, HOP_MESSAGE_MULTICAST_LEAVE), 0);
    mesh_destroy(m);
}

TEST(two_sources_share_a_tree_and_both_layers_arrive)
{
    mesh *m = three_members();
    mesh_flow *first = mesh_multicast(m, 1, GROUP), *second = mesh_multicast(m, 10, GROUP);
    mesh_run(m, 4);
    mesh_finish(m);
    ASSERT_EQUAL(first->delivered_full, 2 * 200);
    ASSERT_EQUAL(second->delivered_full, 2 * 200);
    mesh_destroy(m);
}

TEST(a_receiver_that_restarts_misses_nothing_even_if_it_was_the_root)
{
    for (hop_node_id node = 1; node <= 6; node += 5) {
        mesh *m = three_members();
        mesh_flow *flow = mesh_multicast(m, 10, GROUP);
        mesh_run(m, 1);
        mesh_restart(m, node);
        join(m, node);
        mesh_run(m, 12);
        mesh_finish(m);
        ASSERT_EQUAL(flow->delivered, 2 * flow->sent);
        mesh_destroy(m);
    }
}

TEST(the_rest_miss_little_when_the_root_leaves)
{
    mesh *m = three_members();
    mesh_flow *flow = mesh_multicast(m, 10, GROUP);
    leave(m, 1);
    mesh_run(m, 12);
    mesh_finish(m);
    ASSERT_RANGE(flow->received[6], flow->sent - 10, flow->sent);
    mesh_destroy(m);
}
