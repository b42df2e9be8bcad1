#include "net/circuit/message.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

#define RANGE 100
#define STILL ((hop_position){0, 0})

/* Every node first hears every other from the edge of its range, and so knows its reach. */
static mesh *surveyed(hop_node_id nodes, bool prediction, double grid)
{
    hop_net_settings settings = mesh_settings("backbone");
    settings.clustering = "predictive";
    settings.prediction = prediction;
    settings.grid = grid;
    mesh *m = mesh_configured(settings, nodes, 1);
    mesh_set_range(m, RANGE);
    for (hop_node_id id = 1; id <= nodes; id++)
        mesh_set_course(m, id, (hop_position){1000 + RANGE * (id % 2), 1000}, STILL);
    mesh_run(m, 2);
    mesh_set_range(m, 0);
    for (hop_node_id id = 1; id <= nodes; id++)
        mesh_cut_off(m, id);
    return m;
}

static void put(mesh *m, hop_node_id node, double x, double y)
{
    mesh_set_course(m, node, (hop_position){x, y}, STILL);
}

static void settle(mesh *m)
{
    mesh_run(m, 1);
    mesh_set_range(m, RANGE);
    mesh_run(m, 10);
}

/* A call 1-2-3 along y = 500. Node 2 is 60 m from each end, so it has 80 m to go northward. */
static mesh_flow *call_through_2(mesh *m, hop_node_id nodes)
{
    put(m, 1, 440, 500);
    put(m, 2, 500, 500);
    put(m, 3, 560, 500);
    for (hop_node_id id = 4; id <= nodes; id++)
        put(m, id, 500, 200);
    settle(m);
    mesh_flow *call = mesh_call(m, 1, 3);
    mesh_run(m, 1);
    CU_ASSERT(mesh_path_is(call, "1-2-3"));
    return call;
}

static mesh *with_a_spare_relay(bool prediction, double grid, mesh_flow **call)
{
    mesh *m = surveyed(4, prediction, grid);
    *call = call_through_2(m, 4);
    put(m, 4, 500, 470);
    mesh_run(m, 3);
    return m;
}

static double seconds_left(const mesh *m, hop_node_id node)
{
    hop_circuit_view view;
    REQUIRE(hop_net_circuit(mesh_net(m, node), 0, &view));
    return view.ends == HOP_NEVER ? INFINITY : hop_to_seconds(view.ends - mesh_now(m));
}

static void check_all_arrives(mesh *m, const mesh_flow *call)
{
    mesh_finish(m);
    ASSERT_EQUAL(call->delivered, call->sent);
    mesh_run(m, 8);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 0);
    mesh_destroy(m);
}

TEST(a_call_leaves_a_relay_three_seconds_before_it_goes_out_of_reach)
{
    mesh_flow *call;
    mesh *m = with_a_spare_relay(true, 1000, &call);
    mesh_steer(m, 2, (hop_position){0, 10}); /* out of reach in 8 s */
    mesh_run(m, 4.5);
    CU_ASSERT(mesh_path_is(call, "1-2-3"));
    mesh_run(m, 1.2);
    CU_ASSERT(mesh_path_is(call, "1-4-3"));
    mesh_run(m, 4);
    CU_ASSERT(call->faults[HOP_CAUSE_PREDICTED] > 0);
    ASSERT_EQUAL(call->faults[HOP_CAUSE_HARD] + call->faults[HOP_CAUSE_SOFT], 0);
    ASSERT_RANGE(call->longest_gap, 0, 2 * MESH_FRAME);
    check_all_arrives(m, call);
}

TEST(without_prediction_the_same_link_breaks)
{
    mesh_flow *call;
    mesh *m = with_a_spare_relay(false, 1000, &call);
    mesh_steer(m, 2, (hop_position){0, 10});
    mesh_run(m, 10);
    ASSERT_EQUAL(call->faults[HOP_CAUSE_PREDICTED], 0);
    CU_ASSERT(call->faults[HOP_CAUSE_HARD] > 0);
    ASSERT_EQUAL(mesh_messages(m, HOP_MESSAGE_CIRCUIT_LIFETIME), 0);
    check_all_arrives(m, call);
}

TEST(a_parting_relay_is_left_sooner_if_it_is_leaving_its_zone)
{
    /* With a grid of 68 m, the relay's zone is centred on (510, 510) and ends near y = 557. */
    mesh_flow *call;
    mesh *m = with_a_spare_relay(true, 68, &call);
    mesh_steer(m, 2, (hop_position){0, 10});
    mesh_run(m, 4);
    CU_ASSERT(mesh_path_is(call, "1-4-3"));
    check_all_arrives(m, call);
}

TEST(the_bypass_goes_through_the_relay_that_will_stay)
{
    for (hop_node_id stayer = 4; stayer <= 5; stayer++) {
        mesh *m = surveyed(5, true, 1000);
        mesh_flow *call = call_through_2(m, 5);
        put(m, stayer, 500, 450);
        put(m, 9 - stayer, 500, 480);
        mesh_run(m, 3);
        mesh_steer(m, 2, (hop_position){0, 10});
        mesh_steer(m, 9 - stayer, (hop_position){0, -5}); /* out of reach in 12 s */
        mesh_run(m, 6);
        CU_ASSERT(mesh_path_is(call, stayer == 4 ? "1-4-3" : "1-5-3"));
        check_all_arrives(m, call);
    }
}

TEST(near_the_end_a_relay_that_will_not_stay_is_better_than_none)
{
    mesh *m = surveyed(4, true, 1000);
    mesh_flow *call = call_through_2(m, 4);
    mesh_steer(m, 2, (hop_position){0, 10});
    mesh_set_course(m, 4, (hop_position){500, 580}, (hop_position){0, -18}); /* gone at 8.9 s */
    mesh_run(m, 5.9);
    CU_ASSERT(mesh_path_is(call, "1-2-3"));
    mesh_run(m, 1.8);
    CU_ASSERT(mesh_path_is(call, "1-4-3"));
    ASSERT_EQUAL(call->faults[HOP_CAUSE_HARD], 0);
    mesh_destroy(m);
}

TEST(a_call_with_no_way_round_stays_and_outlasts_a_false_alarm)
{
    mesh *m = surveyed(3, true, 1000);
    mesh_flow *call = call_through_2(m, 3);
    mesh_steer(m, 2, (hop_position){0, 10});
    mesh_run(m, 6.5);
    mesh_steer(m, 2, STILL);
    mesh_run(m, 4);
    CU_ASSERT(call->faults[HOP_CAUSE_PREDICTED] > 0);
    ASSERT_EQUAL(call->outlasted, call->faults[HOP_CAUSE_PREDICTED]);
    ASSERT_EQUAL(call->rejoins, 0);
    check_all_arrives(m, call);
}

TEST(the_source_learns_the_bottleneck_at_set_up_and_again_after_a_repair)
{
    mesh *m = surveyed(5, true, 1000);
    put(m, 1, 360, 500);
    put(m, 2, 440, 500);
    put(m, 3, 520, 500);
    put(m, 4, 560, 500);
    put(m, 5, 500, 200);
    settle(m);
    mesh_steer(m, 4, (hop_position){4, 0}); /* out of 3's reach in 15 s */
    mesh_run(m, 3);
    mesh_flow *call = mesh_call(m, 1, 4);
    mesh_run(m, 0.8);
    CU_ASSERT(mesh_path_is(call, "1-2-3-4"));
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_LIFETIME_REPORTS), 0);
    ASSERT_NEAR(seconds_left(m, 1), 15 - 3.8, 1);

    put(m, 5, 600, 500); /* which 4 will leave behind at 35 s */
    mesh_run(m, 11.2);
    CU_ASSERT(mesh_path_is(call, "1-2-3-5-4"));
    ASSERT_NEAR(seconds_left(m, 1), 35 - 15, 2);
    CU_ASSERT(mesh_counter(m, HOP_COUNTER_LIFETIME_REPORTS) > 0);
    check_all_arrives(m, call);
}

static hop_circuit_message through_the_air(const hop_circuit_message *message)
{
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_circuit_message_encode(&writer, message);
    hop_circuit_message read;
    REQUIRE(hop_circuit_message_decode((hop_layers){.base = hop_written(&writer)}, &read));
    return read;
}

TEST(lifetimes_and_foreseen_faults_survive_the_air)
{
    hop_circuit_message news = {HOP_MESSAGE_CIRCUIT_LIFETIME, {1, 1}, .lifetime = {true, 20}};
    ASSERT_NEAR(through_the_air(&news).lifetime.seconds, 20, 0.02 * 22);
    news.lifetime.bounded = false;
    CU_ASSERT_FALSE(through_the_air(&news).lifetime.bounded);

    hop_circuit_message climb = {
        HOP_MESSAGE_CIRCUIT_CLIMB, {1, 1}, .climb.fault = {2, .floor = 18, .foreseen = true}};
    hop_circuit_fault fault = through_the_air(&climb).climb.fault;
    CU_ASSERT(fault.foreseen && !fault.hard && fault.floor == 18);
}
