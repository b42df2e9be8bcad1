#include "net/cluster/cell.h"
#include "net/cluster/cell_message.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

static hop_node_id head_of(const mesh *m, hop_node_id node)
{
    return hop_cell_head(hop_net_cell(mesh_net(m, node)));
}

/* A bit for each of the switch's endpoints. */
static uint64_t cell_of(const mesh *m, hop_node_id node)
{
    size_t count;
    const hop_affiliate *list = hop_cell_affiliates(hop_net_cell(mesh_net(m, node)), &count);
    uint64_t bits = 0;
    for (size_t i = 0; i < count; i++)
        bits |= UINT64_C(1) << list[i].id;
    return bits;
}

/* Nodes from `first` up are endpoints. */
static mesh *with_endpoints(mesh *m, hop_node_id first, hop_node_id last, const char *chains)
{
    for (hop_node_id node = first; node <= last; node++)
        mesh_make_endpoint(m, node, 2);
    mesh_join(m, chains);
    return m;
}

TEST(an_endpoint_takes_the_best_switch_and_moves_only_when_its_link_is_poor)
{
    mesh *m = with_endpoints(mesh_create(3, 1), 3, 3, "1-2-3");
    mesh_set_link(m, 1, 3, MESH_WEAK);
    mesh_run(m, 2);
    ASSERT_EQUAL(head_of(m, 3), 2);
    mesh_set_link(m, 1, 3, MESH_STRONG);
    mesh_run(m, 3);
    ASSERT_EQUAL(head_of(m, 3), 2);

    mesh_set_link(m, 2, 3, MESH_WEAK);
    for (int step = 0; step < 100; step++) {
        mesh_run(m, 0.005);
        REQUIRE(head_of(m, 3) != HOP_NOBODY);
    }
    ASSERT_EQUAL(head_of(m, 3), 1);
    ASSERT_EQUAL(cell_of(m, 2), 0);
    size_t count;
    const hop_affiliate *entry = hop_cell_affiliates(hop_net_cell(mesh_net(m, 1)), &count);
    CU_ASSERT(count == 1 && entry->id == 3 && entry->previous == 2 && entry->roaming_level == 2);

    mesh_set_link(m, 1, 3, MESH_WEAK);
    mesh_run(m, 5);
    ASSERT_EQUAL(mesh_messages(m, HOP_CELL_REQUEST), 2);
    mesh_destroy(m);
}

TEST(a_switch_that_restarts_gets_its_endpoint_back)
{
    mesh *m = with_endpoints(mesh_create(2, 1), 2, 2, "1-2");
    mesh_run(m, 2);
    mesh_restart(m, 1);
    mesh_run(m, 2);
    CU_ASSERT(head_of(m, 2) == 1 && cell_of(m, 1) == 1 << 2);
    mesh_destroy(m);
}

TEST(switches_alone_send_nothing_for_cells)
{
    mesh *m = mesh_settled(3, "1-2-3");
    mesh_run(m, 5);
    for (int type = HOP_CELL_REQUEST; type <= HOP_CELL_REFUSE; type++)
        ASSERT_EQUAL(mesh_messages(m, (uint8_t)type), 0);
    mesh_destroy(m);
}

#define SWITCHES 5
#define NODES 20
#define CELL_SIZE 3

/* Both sides agree, and an endpoint is left out only when every switch in its reach is full. */
static void check_cells(const mesh *m)
{
    for (hop_node_id node = 1; node <= SWITCHES; node++) {
        int size = __builtin_popcountll(cell_of(m, node));
        CU_ASSERT(size <= CELL_SIZE);
        for (hop_node_id endpoint = SWITCHES + 1; endpoint <= NODES; endpoint++) {
            bool linked = mesh_link_between(m, node, endpoint);
            ASSERT_EQUAL(cell_of(m, node) >> endpoint & 1, head_of(m, endpoint) == node);
            CU_ASSERT(linked || head_of(m, endpoint) != node);
            CU_ASSERT(!linked || head_of(m, endpoint) != HOP_NOBODY || size == CELL_SIZE);
        }
    }
}

TEST(cells_agree_and_keep_their_limit_through_mishaps_and_churn)
{
    for (uint64_t seed = 1; seed <= 8; seed++) {
        hop_net_settings settings = mesh_settings("reversal");
        settings.cell_size = CELL_SIZE;
        mesh *m = with_endpoints(mesh_configured(settings, NODES, seed), SWITCHES + 1, NODES, "");
        hop_random random = hop_random_stream(seed, "churn", 0);
        mesh_set_mishaps(m, (mesh_mishaps){0.3, 0.2, 0.3});
        for (int event = 0; event < 150; event++) {
            hop_node_id a = (hop_node_id)(1 + hop_random_below(&random, SWITCHES));
            hop_node_id b = (hop_node_id)(NODES - hop_random_below(&random, NODES - SWITCHES));
            mesh_set_link(m, a, b, (mesh_link)hop_random_below(&random, 3));
            if (event % 20 == 0)
                mesh_restart(m, event % 40 ? a : b);
            mesh_run(m, 0.05);
        }
        mesh_set_mishaps(m, (mesh_mishaps){0});
        mesh_run(m, 6);
        check_cells(m);
        mesh_destroy(m);
    }
}

/* Endpoint 6 is a short cut between the ends of a chain of switches. */
static mesh *short_cut(void)
{
    mesh *m = with_endpoints(mesh_create(7, 1), 6, 7, "1-2-3-4-5 1-6-5 3-7");
    mesh_run(m, 15);
    return m;
}

TEST_EACH_ROUTER(traffic_goes_round_an_endpoint_and_still_reaches_it)
{
    mesh *m = short_cut();
    mesh_flow *flows[] = {mesh_call(m, 1, 5), mesh_datagrams(m, 5, 1), mesh_call(m, 7, 6),
                          mesh_datagrams(m, 7, 6), mesh_multicast(m, 1, HOP_EVERYONE)};
    mesh_run(m, 2);
    mesh_finish(m);
    CU_ASSERT(mesh_path_is(flows[0], "1-2-3-4-5"));
    for (int i = 0; i < 4; i++)
        ASSERT_EQUAL(flows[i]->delivered, flows[i]->sent);
    ASSERT_EQUAL(flows[4]->delivered, 6 * flows[4]->sent);
    ASSERT_EQUAL(mesh_packets_sent(m, 6), 0);
    CU_ASSERT(!mesh_is_black(m, 6) && !mesh_is_black(m, 7));
    mesh_destroy(m);
}

TEST_EACH_ROUTER(an_endpoint_is_no_bypass_even_when_there_is_no_other)
{
    mesh *m = with_endpoints(mesh_create(4, 1), 4, 4, "1-2-3 1-4-3 2-4");
    mesh_run(m, 10);
    mesh_flow *call = mesh_call(m, 1, 3), *datagrams = mesh_datagrams(m, 1, 3);
    mesh_run(m, 1);
    mesh_set_link(m, 2, 3, MESH_DOWN);
    mesh_run(m, 4);
    ASSERT_RANGE(call->delivered, 45, 50);
    ASSERT_RANGE(datagrams->delivered, 45, 50);
    ASSERT_EQUAL(mesh_packets_sent(m, 4), 0);
    CU_ASSERT(!mesh_is_black(m, 4));
    mesh_destroy(m);
}

TEST(an_endpoint_with_the_lowest_id_is_a_leaf_of_its_multicast_tree)
{
    mesh *m = with_endpoints(mesh_routed_by("backbone", 6, 1), 1, 1, "2-3-4-5-6 2-1-6");
    mesh_run(m, 15);
    const hop_node_id members[] = {1, 2, 6};
    for (int i = 0; i < 3; i++)
        mesh_app(m, members[i], (hop_app_request){.kind = HOP_APP_JOIN, .to = 9});
    mesh_run(m, 4);
    mesh_flow *across = mesh_multicast(m, 2, 9), *own = mesh_multicast(m, 1, 9);
    mesh_run(m, 2);
    mesh_finish(m);
    ASSERT_EQUAL(across->received[1], across->sent);
    ASSERT_EQUAL(across->received[6], across->sent);
    ASSERT_EQUAL(own->received[2] + own->received[6], 2 * own->sent);
    ASSERT_EQUAL(mesh_packets_sent(m, 1), own->sent);
    mesh_destroy(m);
}
