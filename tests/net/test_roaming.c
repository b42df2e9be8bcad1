#include "net/call/roaming/message.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

#define ROVER 8

static mesh *with_rover(mesh *m, const char *chains)
{
    mesh_make_endpoint(m, ROVER, 0);
    mesh_join(m, chains);
    mesh_run(m, 8);
    return m;
}

static void check_nothing_is_left(mesh *m)
{
    mesh_finish(m);
    mesh_run(m, 12);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 0);
    ASSERT_EQUAL(mesh_circuits(m), 0);
    mesh_destroy(m);
}

/* The next switch comes into reach, and then the old one fades, if it is to, and goes. */
static void move(mesh *m, hop_node_id old, hop_node_id next, bool fades)
{
    mesh_set_link(m, next, ROVER, MESH_STRONG);
    mesh_run(m, 1.5);
    if (fades) {
        mesh_set_link(m, old, ROVER, MESH_WEAK);
        mesh_run(m, 0.5);
    }
    mesh_set_link(m, old, ROVER, MESH_DOWN);
    mesh_run(m, 1);
}

static void drive_past(mesh *m, hop_roaming form, bool is_source)
{
    with_rover(m, "1-2-3-4-5 2-8");
    mesh_flow *call = mesh_roaming_call(m, is_source ? ROVER : 1, is_source ? 1 : ROVER, form, 50);
    mesh_run(m, 2);
    move(m, 2, 3, true);
    move(m, 3, 4, false);
    move(m, 4, 5, true);
    CU_ASSERT(mesh_path_is(call, is_source ? "8-5-4-3-2-1" : "1-2-3-4-5-8"));
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 5);
    move(m, 5, 4, false);
    mesh_finish(m);
    CU_ASSERT(mesh_path_is(call, is_source ? "8-4-3-2-1" : "1-2-3-4-8"));
    ASSERT_EQUAL(call->delivered, call->sent);
    check_nothing_is_left(m);
}

TEST(every_form_follows_an_endpoint_at_either_end_under_every_router)
{
    for (size_t router = 0; hop_router_name(router); router++)
        for (hop_roaming form = 0; form < HOP_ROAMING_KINDS; form++)
            for (int is_source = 0; is_source < 2; is_source++)
                drive_past(mesh_routed_by(hop_router_name(router), ROVER, 1), form, is_source);
}

/* Round a ring, to where two hops fewer would do. */
static bool is_shortened(uint8_t stretch)
{
    hop_net_settings settings = mesh_settings("reversal");
    settings.circuits.stretch = stretch;
    mesh *m = with_rover(mesh_configured(settings, ROVER, 1), "1-2-3-4-5-6-1 2-8");
    mesh_flow *call = mesh_call(m, 1, ROVER);
    mesh_run(m, 2);
    for (hop_node_id old = 2; old < 5; old++)
        move(m, old, old + 1, true);
    mesh_run(m, 10);
    mesh_finish(m);
    bool shortened = mesh_path_is(call, "1-6-5-8");
    CU_ASSERT(shortened || mesh_path_is(call, "1-2-3-4-5-8"));
    ASSERT_EQUAL(call->delivered, call->sent);
    check_nothing_is_left(m);
    return shortened;
}

TEST(a_route_is_shortened_once_it_has_grown_by_more_than_the_stretch)
{
    CU_ASSERT(is_shortened(2));
    CU_ASSERT(!is_shortened(3));
}

/* The circuit is 1-2-8. Of three more switches in reach, 5 has the worst link. */
static mesh *with_choices(double share)
{
    hop_net_settings settings = mesh_settings("reversal");
    settings.circuits.branch_share = share;
    mesh *m = with_rover(mesh_configured(settings, ROVER, 1), "1-2-8 2-3-8 2-4-8 2-5-8");
    mesh_set_link(m, 5, ROVER, MESH_WEAK);
    mesh_run(m, 1);
    return m;
}

TEST(the_likeliest_switches_hold_a_share_and_only_copies_go_down_their_branches)
{
    const struct {
        double share;
        hop_roaming form;
        int held;
    } cases[] = {{0.25, HOP_ROAMING_EXTEND, 0},
                 {0, HOP_ROAMING_TREE, 0},
                 {0.25, HOP_ROAMING_TREE, 1},
                 {0, HOP_ROAMING_COPY, 1}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        mesh *m = with_choices(cases[i].share);
        mesh_flow *call = mesh_roaming_call(m, 1, ROVER, cases[i].form, 50);
        mesh_run(m, 12);
        for (hop_node_id node = 3; node <= 4; node++) {
            ASSERT_EQUAL(mesh_reservations(m, node), cases[i].held);
            int sent = mesh_packets_sent(m, node);
            CU_ASSERT(cases[i].form == HOP_ROAMING_COPY ? sent > call->sent - 25 : sent == 0);
        }
        ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 2 + 4 * cases[i].held);
        check_nothing_is_left(m);
    }
}

/* Switch 3 fills up, and then the endpoint has to move there. */
static mesh_flow *move_to_a_full_switch(mesh *m, hop_roaming form)
{
    with_rover(m, "1-2-8 2-3-8 2-4");
    mesh_flow *call = mesh_roaming_call(m, 1, ROVER, form, 200);
    mesh_run(m, 2);
    mesh_set_room(m, 3, mesh_reservations(m, 3));
    mesh_run(m, 1);
    mesh_set_link(m, 2, ROVER, MESH_DOWN);
    mesh_run(m, 8);
    return call;
}

TEST(a_branch_with_no_more_room_carries_the_call_until_another_route_is_found)
{
    mesh *m = mesh_create(ROVER, 1);
    mesh_flow *call = move_to_a_full_switch(m, HOP_ROAMING_EXTEND);
    CU_ASSERT(call->delivered <= 3 * 50 + 1);
    check_nothing_is_left(m);

    m = mesh_create(ROVER, 1);
    call = move_to_a_full_switch(m, HOP_ROAMING_TREE);
    CU_ASSERT(mesh_packets_sent(m, 3) >= 8 * 50 - 2);
    mesh_set_link(m, 4, ROVER, MESH_STRONG);
    mesh_run(m, 4);
    int by_branch = mesh_packets_sent(m, 3);
    mesh_run(m, 1);
    mesh_finish(m);
    CU_ASSERT(mesh_path_is(call, "1-2-4-8"));
    ASSERT_EQUAL(mesh_packets_sent(m, 3), by_branch);
    ASSERT_EQUAL(call->delivered, call->sent);
    check_nothing_is_left(m);
}

TEST(a_move_off_the_tree_falls_back_to_extension)
{
    mesh *m = with_rover(mesh_create(ROVER, 1), "1-2-8 2-3-8 2-4");
    mesh_flow *call = mesh_roaming_call(m, 1, ROVER, HOP_ROAMING_TREE, 50);
    mesh_run(m, 2);
    mesh_set_link(m, 2, ROVER, MESH_DOWN);
    mesh_set_link(m, 3, ROVER, MESH_DOWN);
    mesh_set_link(m, 4, ROVER, MESH_STRONG);
    mesh_run(m, 5);
    CU_ASSERT(mesh_path_is(call, "1-2-4-8"));
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 3);
    CU_ASSERT(call->last_delivered >= call->sent - 3);
    check_nothing_is_left(m);
}

/* The harness checks that no packet comes twice or out of order. */
TEST(trees_outlive_lost_repeated_and_late_orders_and_leave_nothing_behind)
{
    for (uint64_t seed = 1; seed <= 12; seed++) {
        hop_random random = hop_random_stream(seed, "roaming", 0);
        const char *router = hop_router_name(seed % 4);
        mesh *m = with_rover(mesh_routed_by(router, ROVER, seed), "1-2-3-4-5-6-7-2 2-8");
        hop_roaming form = seed % 3 ? HOP_ROAMING_TREE : HOP_ROAMING_COPY;
        mesh_flow *calls[] = {mesh_roaming_call(m, 1, ROVER, form, 200),
                              mesh_roaming_call(m, ROVER, 1, form, 50)};
        mesh_run(m, 2);
        mesh_set_mishaps(m, (mesh_mishaps){0.2, 0.2, 0.2});
        for (int step = 0; step < 24; step++) {
            mesh_set_link(m, (hop_node_id)(2 + hop_random_below(&random, 6)), ROVER,
                          (mesh_link)hop_random_below(&random, 3));
            mesh_run(m, 0.5);
        }
        mesh_set_mishaps(m, (mesh_mishaps){0});
        mesh_set_link(m, 3, ROVER, MESH_STRONG);
        mesh_run(m, 8);
        for (size_t i = 0; i < 2; i++)
            CU_ASSERT(calls[i]->last_delivered >= calls[i]->sent - 15);
        mesh_set_mishaps(m, (mesh_mishaps){0.4, 0.2, 0.2});
        check_nothing_is_left(m);
    }
}

TEST(an_order_that_is_cut_short_or_goes_nowhere_is_refused)
{
    hop_branch_order order = {{1, 2},
                              {3, 4, 5, 6},
                              7,
                              HOP_BRANCH_NEXT,
                              {50, 46, 24, .priority = 2, .roaming = HOP_ROAMING_COPY}},
                     copy;
    uint8_t buffer[HOP_BRANCH_ORDER_BYTES];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_branch_order_encode(&writer, &order);
    CU_ASSERT(hop_branch_order_decode(hop_written(&writer), &copy));
    CU_ASSERT(hop_branch_order_names(&copy, order.circuit, order.branch));
    CU_ASSERT(copy.demand.priority == 2 && copy.demand.roaming == HOP_ROAMING_COPY);
    for (size_t size = 0; size < writer.size; size++)
        CU_ASSERT(!hop_branch_order_decode((hop_bytes){buffer, size}, &copy));
    order.branch.tail = order.branch.head;
    writer = hop_writer_on(buffer, sizeof buffer);
    hop_branch_order_encode(&writer, &order);
    CU_ASSERT(!hop_branch_order_decode(hop_written(&writer), &copy));
}
