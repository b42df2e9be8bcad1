#include "core/numeric.h"
#include "net/route/aodv/message.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

#define TWO_WAYS "1-2-5 1-3-4-5"

static const char *const routers[] = {"aodv", "longevity"};
static const hop_position still = {0, 0};

static mesh *settled(const char *router, int nodes, const char *chains)
{
    mesh *m = mesh_routed_by(router, nodes, 1);
    mesh_join(m, chains);
    mesh_run(m, 1);
    return m;
}

static int requests(const mesh *m)
{
    return mesh_messages(m, HOP_MESSAGE_AODV_REQUEST);
}

static int replies(const mesh *m)
{
    return mesh_messages(m, HOP_MESSAGE_AODV_REPLY);
}

static void expect_all_delivered(mesh *m, const mesh_flow *flow)
{
    mesh_finish(m);
    ASSERT_EQUAL(flow->delivered, flow->sent);
    mesh_destroy(m);
}

static void inject(mesh *m, hop_node_id from, hop_node_id to, hop_aodv_message message)
{
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_aodv_encode(&writer, &message);
    mesh_inject(m, from, to, hop_written(&writer));
}

TEST(the_ring_widens_until_it_holds_the_destination)
{
    for (size_t i = 0; i < HOP_COUNT(routers); i++) {
        mesh *m = settled(routers[i], 12, "12-11-10-9-8-7-6-1-2-3-4-5");
        mesh_flow *flow = mesh_datagrams(m, 1, 5);
        mesh_run(m, 2);
        /* Rings of 1, 3 and 5 hops: sent by node 1, and nodes up to 0, 2 and 4 hops off but 5. */
        ASSERT_EQUAL(requests(m), 1 + 5 + 8);
        ASSERT_EQUAL(replies(m), 4);
        ASSERT_EQUAL(mesh_next_hop(m, 5, 1), 4);
        ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_DATA_PACKETS),
                     mesh_packets_sent(m, 1) + mesh_packets_sent(m, 2) + mesh_packets_sent(m, 3) +
                         mesh_packets_sent(m, 4));
        expect_all_delivered(m, flow);
    }
}

TEST(a_node_on_a_route_replies_for_the_destination)
{
    mesh *m = settled("aodv", 5, "1-2-3-4 2-5");
    mesh_datagrams(m, 1, 4);
    mesh_run(m, 2);
    int asked = requests(m), answered = replies(m);
    mesh_flow *flow = mesh_datagrams(m, 5, 4);
    mesh_run(m, 1);
    ASSERT_EQUAL(requests(m) - asked, 1);
    ASSERT_EQUAL(replies(m) - answered, 1);
    expect_all_delivered(m, flow);
}

TEST(a_route_lasts_while_it_is_used_and_three_seconds_more)
{
    mesh *m = settled("aodv", 3, "1-2-3");
    mesh_flow *flow = mesh_datagrams(m, 1, 3);
    mesh_run(m, 1);
    int asked = requests(m);
    mesh_run(m, 60);
    mesh_end(m, flow);
    mesh_run(m, 2.9);
    ASSERT_EQUAL(mesh_next_hop(m, 1, 3), 2);
    mesh_run(m, 0.2);
    ASSERT_EQUAL(mesh_next_hop(m, 1, 3), HOP_NOBODY);
    ASSERT_EQUAL(requests(m), asked);
    mesh_destroy(m);
}

TEST(a_relay_repairs_a_busy_route_without_troubling_the_source)
{
    mesh *m = settled("aodv", 6, "1-2-3-4 2-5-6-4");
    mesh_flow *flow = mesh_datagrams(m, 1, 4);
    mesh_run(m, 1);
    mesh_set_link(m, 2, 3, MESH_DOWN);
    mesh_run(m, 1);
    ASSERT_EQUAL(mesh_next_hop(m, 2, 4), 5);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_ROUTE_ERRORS), 0);
    expect_all_delivered(m, flow);
}

TEST(an_error_takes_an_idle_route_from_every_node_before_the_break)
{
    mesh *m = settled("aodv", 5, "1-2-3-4-5");
    mesh_flow *flow = mesh_datagrams(m, 1, 5);
    mesh_run(m, 1);
    mesh_end(m, flow);
    mesh_run(m, 1.5);
    int asked = requests(m);
    mesh_set_link(m, 3, 4, MESH_DOWN);
    mesh_run(m, 0.1);
    ASSERT_EQUAL(mesh_next_hop(m, 1, 5), HOP_NOBODY);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_ROUTE_ERRORS), 2);
    ASSERT_EQUAL(requests(m), asked);
    mesh_destroy(m);
}

TEST(a_partition_is_reported_and_ends_when_a_link_comes_up)
{
    mesh *m = settled("aodv", 4, "1-2 3-4");
    mesh_flow *flow = mesh_datagrams(m, 1, 4);
    mesh_run(m, 6);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_PARTITIONS), 1);
    mesh_join(m, "2-3");
    mesh_run(m, 4);
    ASSERT_RANGE(flow->last_delivered, flow->sent - 3, flow->sent);
    mesh_destroy(m);
}

TEST(ends_that_have_forgotten_their_sequence_numbers_are_found_again)
{
    mesh *m = settled("aodv", 4, "1-2-3-4");
    for (int round = 0; round < MESH_FLOWS; round++) {
        mesh_flow *flow = mesh_datagrams(m, 1, 4);
        mesh_run(m, 2);
        mesh_finish(m);
        ASSERT_EQUAL(flow->delivered, flow->sent);
        mesh_restart(m, round % 2 ? 1 : 4);
        mesh_run(m, 7);
    }
    mesh_destroy(m);
}

/* A copy of node 9's request for node `to`, with a bottleneck of that λ. */
static hop_aodv_message copy_of_request(hop_node_id to, double lambda, uint8_t hops)
{
    hop_aodv_offer back = {7, UINT8_MAX, hops, hops, HOP_FRAMES_AODV_OFFER, {1, lambda}};
    return (hop_aodv_message){HOP_MESSAGE_AODV_REQUEST,
                              .request = {HOP_AODV_FIND, 1, {.id = to}, 9, back}};
}

TEST(only_longevity_passes_a_request_on_again_and_only_for_a_better_lambda)
{
    const double lambdas[] = {5, 2, 5, 20};
    const int passed_on[] = {1, 1, 1, 2};
    for (size_t i = 0; i < HOP_COUNT(routers); i++) {
        mesh *m = settled(routers[i], 5, "1-5-2 3-5-4");
        for (hop_node_id from = 1; from <= 4; from++) {
            inject(m, from, 5, copy_of_request(8, lambdas[from - 1], 2));
            mesh_run(m, 0.2);
            ASSERT_EQUAL(requests(m), i ? passed_on[from - 1] : 1);
        }
        ASSERT_EQUAL(mesh_next_hop(m, 5, 9), i ? 4 : 1);
        mesh_destroy(m);
    }
}

TEST(one_second_reply_follows_the_wait_by_the_most_stable_way_with_fewest_hops)
{
    mesh *m = settled("longevity", 5, "1-5-2 3-5-4");
    inject(m, 1, 5, copy_of_request(5, 2, 1));
    inject(m, 2, 5, copy_of_request(5, 20, 5));
    inject(m, 3, 5, copy_of_request(5, 20, 3));
    inject(m, 4, 5, copy_of_request(5, 20, 4));
    mesh_run(m, 0.19);
    ASSERT_EQUAL(replies(m), 1);
    mesh_run(m, 1);
    ASSERT_EQUAL(replies(m), 2);
    ASSERT_EQUAL(mesh_next_hop(m, 5, 9), 3);
    mesh_destroy(m);
}

/*
 * Links reach 200 m, as 1-3, 4-5 and 2-6 show. Node 2 starts midway between 1 and 5, which are 240
 * m apart, and is out of their reach 160 m further north: after 160 / speed seconds, of which 2
 * have passed.
 */
static mesh *with_a_relay_leaving(const char *router, double speed)
{
    mesh *m = mesh_routed_by(router, 6, 1);
    mesh_set_course(m, 1, (hop_position){0, 0}, still);
    mesh_set_course(m, 2, (hop_position){120, 0}, (hop_position){0, speed});
    mesh_set_course(m, 3, (hop_position){0, -200}, still);
    mesh_set_course(m, 4, (hop_position){240, -200}, still);
    mesh_set_course(m, 5, (hop_position){240, 0}, still);
    mesh_set_course(m, 6, (hop_position){120, 200}, still);
    mesh_join(m, TWO_WAYS " 2-6");
    mesh_run(m, 2);
    return m;
}

TEST(longevity_takes_the_longer_way_when_the_shorter_is_about_to_break)
{
    for (size_t i = 0; i < HOP_COUNT(routers); i++) {
        mesh *m = with_a_relay_leaving(routers[i], 20);
        mesh_flow *flow = mesh_datagrams(m, 1, 5);
        mesh_run(m, 1);
        ASSERT_EQUAL(mesh_next_hop(m, 1, 5), i ? 3 : 2);
        expect_all_delivered(m, flow);
    }
}

static mesh_flow *flow_through_the_relay(mesh *m)
{
    mesh_set_link(m, 3, 4, MESH_DOWN);
    mesh_flow *flow = mesh_datagrams(m, 1, 5);
    mesh_run(m, 2);
    mesh_set_link(m, 3, 4, MESH_STRONG);
    return flow;
}

TEST(the_source_changes_route_before_the_break_with_no_gap)
{
    mesh *m = with_a_relay_leaving("longevity", 10);
    mesh_flow *flow = flow_through_the_relay(m);
    mesh_run(m, 8);
    ASSERT_EQUAL(mesh_next_hop(m, 1, 5), 2);
    flow->longest_gap = 0;
    mesh_run(m, 4);
    ASSERT_EQUAL(mesh_next_hop(m, 1, 5), 3);
    mesh_cut_off(m, 2);
    mesh_run(m, 1);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_EARLY_SEARCHES), 1);
    CU_ASSERT(flow->longest_gap < 2 * MESH_FRAME);
    expect_all_delivered(m, flow);
}

TEST(an_intermediate_reply_tells_of_a_bottleneck_beyond_its_sender)
{
    mesh *m = with_a_relay_leaving("longevity", 10);
    mesh_flow *first = flow_through_the_relay(m);
    mesh_set_link(m, 3, 4, MESH_DOWN);
    int asked = requests(m);
    mesh_datagrams(m, 3, 5);
    mesh_end(m, first);
    mesh_run(m, 8);
    ASSERT_EQUAL(requests(m) - asked, 1);
    mesh_run(m, 4);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_EARLY_SEARCHES), 1);
    mesh_destroy(m);
}

#define NODES 12

static bool has_loop(const mesh *m, hop_node_id to)
{
    for (hop_node_id start = 1; start <= NODES; start++) {
        hop_node_id node = start;
        for (int hops = 0; node != to && node != HOP_NOBODY; hops++) {
            if (hops > NODES)
                return true;
            node = mesh_next_hop(m, node, to);
        }
    }
    return false;
}

static hop_position any_pair(hop_random *random, unsigned most)
{
    double x = (double)hop_random_below(random, most);
    return (hop_position){x, (double)hop_random_below(random, most)};
}

/* Returns the packets delivered. Courses are at random, so that λ differs from way to way. */
static int watch_for_loops(const char *router, uint64_t seed)
{
    hop_random random = hop_random_stream(seed, "links", 0);
    mesh *m = mesh_routed_by(router, NODES, seed);
    for (hop_node_id node = 1; node <= NODES; node++) {
        hop_position at = any_pair(&random, 200);
        mesh_set_course(m, node, at, any_pair(&random, 20));
    }
    mesh_join(m, "1-2-3-4-5-6-7-8-9-10-11-12-1");
    mesh_set_mishaps(m, (mesh_mishaps){.loss = 0.15, .repeat = 0.25, .delay = 0.25});
    const mesh_flow *flows[] = {mesh_datagrams(m, 1, 7), mesh_datagrams(m, 10, 7),
                                mesh_datagrams(m, 7, 1)};
    mesh_call(m, 3, 7);
    for (int step = 0; step < 1000; step++) {
        hop_node_id a = (hop_node_id)(1 + hop_random_below(&random, NODES));
        hop_node_id b = (hop_node_id)(1 + (a + hop_random_below(&random, 3)) % NODES);
        if (step % 5 == 0)
            mesh_set_link(m, a, b, hop_random_below(&random, 3));
        mesh_run(m, 0.01);
        REQUIRE(!has_loop(m, 7) && !has_loop(m, 1));
    }
    ASSERT_EQUAL(mesh_drops(m, HOP_DROP_HOP_LIMIT), 0);
    int delivered = flows[0]->delivered + flows[1]->delivered + flows[2]->delivered;
    mesh_destroy(m);
    return delivered;
}

TEST(routes_never_loop_whatever_is_lost_repeated_or_late)
{
    enum { SEEDS = 30, SENT = SEEDS * 3 * 500 };
    for (size_t i = 0; i < HOP_COUNT(routers); i++) {
        int delivered = 0;
        for (uint64_t seed = 0; seed < SEEDS; seed++)
            delivered += watch_for_loops(routers[i], seed);
        ASSERT_RANGE(delivered, 0.5 * SENT, SENT);
    }
}

TEST(a_message_that_is_cut_short_or_out_of_range_is_counted_and_ignored)
{
    mesh *m = settled("longevity", 2, "1-2");
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_aodv_message message = copy_of_request(2, 10, 1);
    hop_aodv_encode(&writer, &message);
    for (size_t size = 1; size < writer.size; size++)
        mesh_inject(m, 1, 2, (hop_bytes){buffer, size});
    inject(m, 1, 2, copy_of_request(HOP_EVERYONE, 10, 1));
    mesh_inject(m, 1, 2, (hop_bytes){(const uint8_t[]){HOP_MESSAGE_AODV_ERROR, 200}, 2});
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_BAD_MESSAGES), (int)writer.size + 1);
    ASSERT_EQUAL(requests(m) + replies(m), 0);
    mesh_destroy(m);
}
