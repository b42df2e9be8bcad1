/* Calls over several circuits, and both ways. The mesh checks order and duplicates throughout. */
#include "net/call/strands/message.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

#define DIAMOND "1-2-4 1-3-4"
#define RING "1-2-3-6 1-4-5-6"

static mesh_flow *call_over_two(mesh *m, hop_node_id to, hop_spread spread)
{
    return mesh_formed_call(m, 1, to, (hop_call_form){.paths = 2, .spread = spread});
}

/* The way back from the mesh's first flow. */
static mesh_flow *answer(mesh *m, const mesh_flow *call)
{
    return mesh_formed_call(m, call->to, call->from, (hop_call_form){.answers = 1});
}

static bool runs_apart(const mesh_flow *flow)
{
    const hop_path *paths = flow->paths;
    for (int i = 1; i < paths[0].length - 1; i++)
        if (hop_path_find(&paths[1], paths[0].nodes[i]) >= 0)
            return false;
    return flow->path_count == 2 && paths[0].length + paths[1].length > 4;
}

static void finish_cleanly(mesh *m, const mesh_flow *flow)
{
    mesh_finish(m);
    CU_ASSERT(flow->admitted && flow->delivered == flow->sent);
    mesh_run(m, 5); /* no teardown reaches what lies beyond a break: it expires */
    CU_ASSERT(mesh_reservations(m, HOP_EVERYONE) == 0);
    mesh_destroy(m);
}

TEST_EACH_ROUTER(a_duplicated_call_does_not_notice_a_relay_die)
{
    mesh *m = mesh_settled(4, "1-2-4");
    mesh_flow *call = call_over_two(m, 4, HOP_SPREAD_DUPLICATE);
    mesh_run(m, 2);
    CU_ASSERT(call->path_count == 1 && mesh_reservations(m, HOP_EVERYONE) == 2);
    mesh_join(m, "1-3-4");
    mesh_run(m, 2);
    CU_ASSERT(runs_apart(call));
    mesh_cut_off(m, 2);
    mesh_run(m, 2);
    CU_ASSERT(call->longest_gap <= MESH_FRAME && mesh_path_is(call, "1-3-4"));
    CU_ASSERT(mesh_reservations(m, 3) == 1); /* the repaired strand would only be a twin */

    mesh_join(m, "1-2-4");
    mesh_run(m, 2);
    CU_ASSERT(runs_apart(call));
    finish_cleanly(m, call);
}

TEST_EACH_ROUTER(a_standby_is_cheap_and_takes_over_wherever_the_working_strand_fails)
{
    for (int hop = 0; hop < 3; hop++) {
        for (mesh_link fault = MESH_DOWN; fault <= MESH_WEAK; fault++) {
            mesh *m = mesh_settled(6, RING);
            mesh_flow *call = call_over_two(m, 6, HOP_SPREAD_STANDBY);
            mesh_run(m, 3);
            REQUIRE(runs_apart(call));
            hop_path working = call->paths[0];
            hop_node_id spare = call->paths[1].nodes[1];
            CU_ASSERT(mesh_packets_sent(m, spare) == 0);
            mesh_set_link(m, working.nodes[hop], working.nodes[hop + 1], fault);
            mesh_run(m, 0.2);
            CU_ASSERT(mesh_packets_sent(m, spare) > 0 && call->path.nodes[1] == spare);
            mesh_run(m, 1);
            finish_cleanly(m, call);
        }
    }
}

TEST_EACH_ROUTER(stripes_share_the_packets_and_outlive_a_break)
{
    mesh *m = mesh_settled(5, "1-2-5 1-3-4-5");
    mesh_flow *call = call_over_two(m, 5, HOP_SPREAD_STRIPE);
    mesh_run(m, 8);
    REQUIRE(runs_apart(call));
    int before = mesh_packets_sent(m, 2);
    mesh_run(m, 2);
    CU_ASSERT(mesh_packets_sent(m, 2) - before == 50);
    mesh_cut_off(m, 2);
    mesh_run(m, 2);
    finish_cleanly(m, call);
}

TEST_EACH_ROUTER(a_second_strand_keeps_off_the_direct_link)
{
    mesh *m = mesh_settled(3, "1-2-3 1-3");
    mesh_flow *call = call_over_two(m, 3, HOP_SPREAD_DUPLICATE);
    mesh_run(m, 3);
    CU_ASSERT(runs_apart(call));
    finish_cleanly(m, call);
}

TEST_EACH_ROUTER(strands_that_must_share_a_relay_part_after_it)
{
    mesh *m = mesh_settled(5, "1-2-3-5 2-4-5");
    mesh_flow *call = call_over_two(m, 5, HOP_SPREAD_DUPLICATE);
    mesh_run(m, 3);
    CU_ASSERT(call->path_count == 2 && call->paths[0].nodes[2] != call->paths[1].nodes[2]);
    mesh_finish(m);
    CU_ASSERT(call->delivered == call->sent && mesh_reservations(m, HOP_EVERYONE) == 0);
    mesh_destroy(m);
}

TEST_EACH_ROUTER(a_two_way_call_holds_strands_in_both_directions)
{
    mesh *m = mesh_settled(4, DIAMOND);
    mesh_flow *call =
        mesh_formed_call(m, 1, 4, (hop_call_form){2, HOP_SPREAD_DUPLICATE, .two_way = true});
    mesh_flow *back = answer(m, call);
    mesh_run(m, 3);
    CU_ASSERT(runs_apart(call) && runs_apart(back) && mesh_reservations(m, HOP_EVERYONE) == 8);
    back->running = false;
    mesh_run(m, 0.1);
    CU_ASSERT(back->admitted && back->delivered == back->sent);
    finish_cleanly(m, call);
}

TEST_EACH_ROUTER(no_room_for_the_way_back_refuses_both_directions)
{
    mesh *m = mesh_settled(3, "1-2-3");
    mesh_set_room(m, 2, 1);
    mesh_flow *call = mesh_formed_call(m, 1, 3, (hop_call_form){.two_way = true});
    mesh_flow *back = answer(m, call);
    mesh_run(m, 4);
    CU_ASSERT(call->refused && back->refused && !call->admitted && !back->admitted);
    CU_ASSERT(call->refusal == HOP_REFUSAL_NO_CAPACITY && back->refusal == HOP_REFUSAL_NO_CAPACITY);
    CU_ASSERT(call->delivered + back->delivered == 0 && mesh_reservations(m, HOP_EVERYONE) == 0);
    CU_ASSERT(mesh_drops(m, HOP_DROP_REFUSED) == call->sent + back->sent);
    mesh_destroy(m);
}

TEST(a_callee_lets_go_when_its_caller_restarts)
{
    mesh *m = mesh_settled(3, "1-2-3");
    mesh_flow *call = mesh_formed_call(m, 1, 3, (hop_call_form){.two_way = true});
    mesh_run(m, 1);
    CU_ASSERT(call->admitted && mesh_reservations(m, 3) == 1);
    call->running = false;
    mesh_restart(m, 1);
    mesh_run(m, 12);
    CU_ASSERT(mesh_reservations(m, HOP_EVERYONE) == 0);
    mesh_destroy(m);
}

TEST(a_call_of_too_many_strands_is_refused)
{
    mesh *m = mesh_settled(2, "1-2");
    mesh_flow *call = mesh_formed_call(m, 1, 2, (hop_call_form){.paths = HOP_PATHS_MAX + 1});
    CU_ASSERT(call->refused && call->refusal == HOP_REFUSAL_BAD_REQUEST);
    mesh_destroy(m);
}

TEST(a_farewell_survives_the_air_and_a_damaged_one_is_turned_away)
{
    hop_strand_farewell in = {{7, 0xbeef, 3, HOP_SPREAD_STRIPE, true, true}, HOP_REFUSAL_TOO_SLOW},
                        out;
    uint8_t bytes[HOP_FAREWELL_BYTES];
    hop_writer writer = hop_writer_on(bytes, sizeof bytes);
    hop_strand_farewell_encode(&writer, &in);
    REQUIRE(hop_strand_farewell_decode(hop_written(&writer), &out));
    CU_ASSERT(out.label.port == 7 && out.label.token == 0xbeef && out.label.paths == 3);
    CU_ASSERT(out.label.spread == HOP_SPREAD_STRIPE && out.label.back && out.reason == in.reason);
    CU_ASSERT(!hop_strand_farewell_decode((hop_bytes){bytes, sizeof bytes - 1}, &out));
    CU_ASSERT(!hop_strand_label_decode(UINT64_MAX, &out.label));
}

TEST(whatever_befalls_messages_and_links_no_reservation_is_left)
{
    static const hop_node_id links[][2] = {{1, 2}, {2, 3}, {3, 6}, {1, 4}, {4, 5}, {5, 6}, {2, 5}};
    int admitted = 0, runs = 0;
    for (size_t router = 0; hop_router_name(router); router++) {
        for (uint64_t seed = 0; seed < 6; seed++, runs++) {
            mesh *m = mesh_routed_by(hop_router_name(router), 6, seed);
            hop_random random = hop_random_stream(seed, "strands", router);
            mesh_join(m, RING " 2-5");
            mesh_run(m, 15);
            mesh_set_mishaps(m, (mesh_mishaps){.loss = 0.1, .repeat = 0.1, .delay = 0.1});
            hop_call_form form = {(uint8_t)(2 + seed / 4), (hop_spread)(seed % HOP_SPREAD_KINDS),
                                  .two_way = seed % 2};
            mesh_flow *call = mesh_formed_call(m, 1, 6, form);
            mesh_flow *back = form.two_way ? answer(m, call) : call;
            for (int step = 0; step < 20; step++) {
                mesh_run(m, 0.5);
                const hop_node_id *link = links[hop_random_below(&random, 7)];
                mesh_set_link(m, link[0], link[1], (mesh_link)hop_random_below(&random, 3));
            }
            CU_ASSERT(!(call->admitted && call->refused) && (call->admitted || !back->admitted));
            admitted += call->admitted && call->delivered > 0;
            mesh_finish(m);
            mesh_run(m, 25);
            CU_ASSERT(mesh_reservations(m, HOP_EVERYONE) == 0 && mesh_circuits(m) == 0);
            mesh_destroy(m);
        }
    }
    CU_ASSERT(admitted > runs / 2);
}
