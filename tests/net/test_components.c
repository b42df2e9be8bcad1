#include "net/call/components/message.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

#define CHAIN "1-2-3-4-5-6-7-8-9-10-11-12-13-14"
#define CHAIN_NODES 14
#define RUNGS 8 /* of a ladder, whose sides are 1 to 8 and 9 to 16 */

static hop_net_settings with_components(void)
{
    hop_net_settings settings = mesh_settings("hierarchy");
    settings.circuits.components = true;
    return settings;
}

static mesh *unsettled(int nodes, uint64_t seed)
{
    return mesh_configured(with_components(), nodes, seed);
}

static mesh *settled(int nodes, const char *chains)
{
    mesh *m = unsettled(nodes, 1);
    mesh_join(m, chains);
    mesh_run(m, 20);
    return m;
}

/* Every node of one rung hears both of the next, so every gateway has two members a side. */
static mesh *ladder(uint64_t seed)
{
    mesh *m = unsettled(2 * RUNGS, seed);
    for (hop_node_id top = 1; top <= RUNGS; top++) {
        hop_node_id ends[] = {top, top + RUNGS};
        mesh_set_link(m, ends[0], ends[1], MESH_STRONG);
        for (int i = 0; i < 4 && top < RUNGS; i++)
            mesh_set_link(m, ends[i / 2], ends[i % 2] + 1, MESH_STRONG);
    }
    mesh_run(m, 20);
    return m;
}

static bool share_a_cluster(const mesh *m, hop_node_id a, hop_node_id b)
{
    static hop_cluster_view view;
    hop_net_clusters(mesh_net(m, a), &view);
    size_t place = hop_id_place(view.members, view.member_count, b);
    return place < view.member_count && view.members[place] == b;
}

static int gateways_on(const mesh *m, const hop_path *path)
{
    int count = 0;
    for (int i = 1; i < path->length; i++)
        count += !share_a_cluster(m, path->nodes[i - 1], path->nodes[i]);
    return count;
}

/* The place on the path of the near member of a gateway, clear of both ends. */
static int inner_gateway(const mesh *m, const hop_path *path)
{
    int place = 1;
    while (place + 3 < path->length &&
           share_a_cluster(m, path->nodes[place], path->nodes[place + 1]))
        place++;
    return place;
}

static void assert_nothing_is_left(mesh *m)
{
    mesh_finish(m);
    mesh_run(m, 14);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 0);
    ASSERT_EQUAL(mesh_circuits(m), 0);
    mesh_destroy(m);
}

TEST(a_call_has_a_component_for_each_cluster_and_gateway_that_it_crosses)
{
    mesh *m = settled(CHAIN_NODES, CHAIN);
    mesh_flow *call = mesh_call(m, 1, CHAIN_NODES);
    mesh_run(m, 4);
    mesh_finish(m);
    CU_ASSERT(call->admitted && mesh_path_is(call, CHAIN));
    ASSERT_EQUAL(call->delivered_full, call->sent);
    int gateways = gateways_on(m, &call->path);
    CU_ASSERT(gateways >= 2);
    /* The last two hops may be one component, whatever they cross. */
    ASSERT_RANGE(mesh_counter(m, HOP_COUNTER_COMPONENTS), 2 * gateways - 1, 2 * gateways + 1);
    mesh_run(m, 2);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 0);
    mesh_destroy(m);
}

TEST(a_call_inside_one_cluster_is_a_plain_circuit)
{
    mesh *m = settled(4, "1-2-3-4");
    mesh_flow *call = mesh_call(m, 1, 4);
    mesh_run(m, 2);
    mesh_finish(m);
    ASSERT_EQUAL(call->delivered, call->sent);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_COMPONENTS), 0);
    assert_nothing_is_left(m);
}

TEST(later_calls_share_the_components_of_the_first_and_outlive_it)
{
    mesh *m = settled(CHAIN_NODES, CHAIN);
    mesh_flow *calls[3];
    for (int i = 0; i < 3; i++) {
        calls[i] = mesh_call(m, 1, CHAIN_NODES);
        mesh_run(m, 3);
    }
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), CHAIN_NODES - 1);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_CALLS_MULTIPLEXED),
                 2 * mesh_counter(m, HOP_COUNTER_COMPONENTS));
    mesh_end(m, calls[0]);
    mesh_run(m, 4);
    hop_circuit_view carrier;
    CU_ASSERT(hop_net_circuit(mesh_net(m, 1), 0, &carrier) && carrier.rate == 100);
    mesh_finish(m);
    for (int i = 0; i < 3; i++)
        ASSERT_EQUAL(calls[i]->delivered, calls[i]->sent);
    assert_nothing_is_left(m);
}

TEST(a_full_switch_far_along_has_the_call_refused_for_want_of_room)
{
    mesh *m = settled(CHAIN_NODES, CHAIN);
    mesh_set_room(m, 10, 0);
    mesh_flow *call = mesh_call(m, 1, CHAIN_NODES);
    mesh_run(m, 10);
    CU_ASSERT(call->refused && !call->admitted);
    ASSERT_EQUAL(call->refusal, HOP_REFUSAL_NO_CAPACITY);
    assert_nothing_is_left(m);
}

/* A hop takes a little over the 4 ms of lead time and its slot, and well under a frame. */
TEST(a_bound_on_delay_holds_over_all_the_components_together)
{
    mesh *m = settled(CHAIN_NODES, CHAIN);
    hop_app_request open = {HOP_APP_OPEN, 50, .to = CHAIN_NODES, .demand = {50, 46, 0, 13 * 4}};
    mesh_app(m, 1, open);
    mesh_run(m, 5);
    ASSERT_EQUAL(mesh_last_verdict(m)->refusal, HOP_REFUSAL_TOO_SLOW);
    open.demand.max_delay_ms = 13 * 20;
    mesh_app(m, 1, open);
    mesh_run(m, 5);
    ASSERT_EQUAL(mesh_last_verdict(m)->kind, HOP_APP_ADMITTED);
    mesh_destroy(m);
}

TEST(a_call_that_asks_for_a_connection_tree_is_a_plain_circuit)
{
    mesh *m = settled(CHAIN_NODES, CHAIN);
    mesh_app(m, 1,
             (hop_app_request){HOP_APP_OPEN, 50, .to = CHAIN_NODES,
                               .demand = {50, 46, .roaming = HOP_ROAMING_TREE}});
    mesh_run(m, 4);
    ASSERT_EQUAL(mesh_last_verdict(m)->kind, HOP_APP_ADMITTED);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_COMPONENTS), 0);
    mesh_destroy(m);
}

TEST(a_port_that_is_opened_again_in_another_form_gives_up_its_components)
{
    mesh *m = settled(CHAIN_NODES, CHAIN);
    hop_app_request open = {HOP_APP_OPEN, 50, .to = CHAIN_NODES, .demand = {50, 46}};
    mesh_app(m, 1, open);
    mesh_run(m, 3);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), CHAIN_NODES - 1);
    open.to = 2;
    open.form.paths = 2;
    mesh_app(m, 1, open);
    mesh_run(m, 2);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 1);
    mesh_destroy(m);
}

TEST(early_data_passes_the_joints_before_the_call_is_admitted)
{
    hop_net_settings settings = with_components();
    settings.circuits.early_data = true;
    mesh *m = mesh_configured(settings, CHAIN_NODES, 1);
    mesh_join(m, CHAIN);
    mesh_run(m, 20);
    mesh_flow *call = mesh_call(m, 1, CHAIN_NODES);
    for (int i = 0; i < 500 && !call->delivered; i++)
        mesh_run(m, 0.01);
    CU_ASSERT(call->delivered && !call->admitted);
    mesh_run(m, 2);
    mesh_finish(m);
    ASSERT_EQUAL(call->delivered, call->sent);
    assert_nothing_is_left(m);
}

TEST(a_peer_takes_over_when_either_member_of_a_gateway_dies)
{
    for (int side = 0; side < 2; side++) {
        mesh *m = ladder(1);
        mesh_flow *call = mesh_call(m, 1, RUNGS);
        mesh_run(m, 4);
        hop_node_id member = call->path.nodes[inner_gateway(m, &call->path) + side];
        mesh_cut_off(m, member);
        mesh_run(m, 4);
        mesh_finish(m);
        ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_GATEWAY_REPAIRS), 1);
        CU_ASSERT(hop_path_find(&call->path, member) < 0);
        ASSERT_EQUAL(call->rejoins, 1);
        ASSERT_EQUAL(call->delivered, call->sent);
        assert_nothing_is_left(m);
    }
}

TEST(one_repair_mends_every_call_on_a_component_and_is_reported_for_each)
{
    mesh *m = unsettled(CHAIN_NODES + 1, 1);
    mesh_join(m, CHAIN);
    mesh_run(m, 20);
    mesh_flow *calls[] = {mesh_call(m, 1, CHAIN_NODES), mesh_call(m, 1, CHAIN_NODES)};
    mesh_join(m, "6-15-7");
    mesh_run(m, 4);
    int components = mesh_counter(m, HOP_COUNTER_COMPONENTS);
    mesh_set_link(m, 6, 7, MESH_DOWN);
    mesh_run(m, 2);
    mesh_finish(m);
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_COMPONENTS), components);
    for (int i = 0; i < 2; i++) {
        CU_ASSERT(mesh_path_is(calls[i], "1-2-3-4-5-6-15-7-8-9-10-11-12-13-14"));
        CU_ASSERT(calls[i]->faults[HOP_CAUSE_HARD] == 1 && calls[i]->rejoins == 1);
        ASSERT_EQUAL(calls[i]->delivered, calls[i]->sent);
    }
    assert_nothing_is_left(m);
}

TEST(a_call_that_cannot_pass_its_gateway_is_rerouted_the_other_way_round_a_ring)
{
    mesh *m = settled(16, CHAIN "-15-16-1");
    mesh_flow *call = mesh_call(m, 1, 9);
    const char *ways[] = {"1-2-3-4-5-6-7-8-9", "1-16-15-14-13-12-11-10-9"};
    mesh_run(m, 3);
    bool goes_down = call->path.nodes[1] == 16;
    CU_ASSERT(mesh_path_is(call, ways[goes_down]));
    mesh_cut_off(m, call->path.nodes[4]);
    mesh_run(m, 15);
    CU_ASSERT(mesh_path_is(call, ways[!goes_down]));
    int before = call->delivered;
    mesh_run(m, 1);
    ASSERT_RANGE(call->delivered - before, 49, 51);
    assert_nothing_is_left(m);
}

/* The harness checks order and duplicates as it runs. */
TEST(calls_come_through_mishaps_and_breaks_and_leave_no_reservation)
{
    for (uint64_t seed = 1; seed <= 6; seed++) {
        mesh *m = ladder(seed);
        hop_random random = hop_random_stream(seed, "breaks", 0);
        mesh_set_mishaps(m, (mesh_mishaps){.loss = 0.05, .repeat = 0.1, .delay = 0.1});
        mesh_flow *calls[] = {mesh_call(m, 1, RUNGS), mesh_call(m, 1, 2 * RUNGS),
                              mesh_call(m, RUNGS, RUNGS + 1)};
        mesh_run(m, 5);
        for (int i = 0; i < 4; i++) {
            const hop_path *path = &calls[hop_random_below(&random, 3)]->path;
            size_t place = path->length > 1 ? hop_random_below(&random, path->length - 1u) : 0;
            if (path->length > 1)
                mesh_set_link(m, path->nodes[place], path->nodes[place + 1], MESH_DOWN);
            mesh_run(m, 1.5);
        }
        mesh_run(m, 6);
        int before[] = {calls[0]->delivered, calls[1]->delivered, calls[2]->delivered};
        mesh_run(m, 2);
        for (int i = 0; i < 3; i++)
            CU_ASSERT(calls[i]->admitted && calls[i]->delivered - before[i] >= 90);
        assert_nothing_is_left(m);
    }
}

TEST(a_set_up_is_read_back_whole_and_refused_when_cut_short)
{
    hop_joint_letter sent = {HOP_JOINT_SETUP,
                             {1, 2},
                             3,
                             .setup = {.destination = 9,
                                       .demand = {50, 46, 24, 80},
                                       .lineage = {{2, {1, 4}}, {1, 2}},
                                       .mending = {4, 5, HOP_RUNG_GATEWAY}}},
                     read;
    uint8_t buffer[HOP_PAYLOAD_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_joint_letter_encode(&writer, &sent);
    CU_ASSERT(hop_joint_letter_decode(hop_written(&writer), &read));
    CU_ASSERT(read.setup.lineage.turns[1] == 2 && read.setup.mending.lost == 5);
    for (size_t size = 0; size < writer.size; size++)
        CU_ASSERT(!hop_joint_letter_decode((hop_bytes){buffer, size}, &read));
}

TEST(an_alarm_is_read_back_whole_and_refused_when_cut_short)
{
    hop_joint_letter sent = {.kind = HOP_JOINT_ALARM, .alarm = {0xf123, 7}}, read;
    uint8_t buffer[HOP_PAYLOAD_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_joint_letter_encode(&writer, &sent);
    ASSERT_EQUAL(writer.size, 4);
    CU_ASSERT(hop_joint_letter_decode(hop_written(&writer), &read));
    CU_ASSERT(read.alarm.component == 0xf123 && read.alarm.frames == 7);
    for (size_t size = 0; size < writer.size; size++)
        CU_ASSERT(!hop_joint_letter_decode((hop_bytes){buffer, size}, &read));
}
