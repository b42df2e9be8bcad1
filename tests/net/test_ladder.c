/* The rungs of repair, what neighbours hold for it, priorities, and the settings of set-up. */
#include "net/message.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

/* A call along the first chain, with the others brought up once it runs. */
static mesh_flow *call_beside(mesh *m, hop_node_id to, const char *later)
{
    mesh_flow *call = mesh_call(m, 1, to);
    mesh_run(m, 1);
    mesh_join(m, later);
    mesh_run(m, 12);
    return call;
}

static void expect_whole(mesh *m, const mesh_flow *call)
{
    mesh_finish(m);
    ASSERT_EQUAL(call->delivered, call->sent);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 0);
    mesh_destroy(m);
}

static void expect_repair(const char *others, hop_rung rung, const char *path)
{
    mesh *m = mesh_with_backbone(12, "1-2-3-4-5-6");
    mesh_flow *call = call_beside(m, 6, others);
    mesh_cut_off(m, 3);
    mesh_run(m, 1.5);
    ASSERT_EQUAL(call->rung, rung);
    CU_ASSERT(mesh_path_is(call, path));
    expect_whole(m, call);
}

TEST(a_common_neighbour_comes_before_any_reroute)
{
    expect_repair("2-7-4 2-8-9-4 2-10-11-12-6", HOP_RUNG_HANDOFF, "1-2-7-4-5-6");
}

TEST(a_local_reroute_comes_before_an_end_reroute)
{
    expect_repair("2-8-9-4 2-10-11-12-6", HOP_RUNG_LOCAL, "1-2-8-9-4-5-6");
}

TEST(an_end_reroute_serves_where_no_way_leads_back)
{
    expect_repair("2-10-11-12-6", HOP_RUNG_END, "1-2-10-11-12-6");
}

TEST(the_climb_comes_last)
{
    expect_repair("1-7-4", HOP_RUNG_CLIMB, "1-7-4-5-6");
}

TEST(a_link_that_recovers_has_been_stretched)
{
    mesh *m = mesh_settled(3, "1-2-3");
    mesh_flow *call = mesh_call(m, 1, 3);
    mesh_run(m, 1);
    mesh_set_link(m, 2, 3, MESH_WEAK);
    mesh_run(m, 1);
    mesh_set_link(m, 2, 3, MESH_STRONG);
    mesh_run(m, 1);
    ASSERT_EQUAL(call->outlasted, 1);
    ASSERT_EQUAL(call->rejoins, 0);
    expect_whole(m, call);
}

TEST(a_stretched_route_is_shortened_once_the_short_way_is_good_again)
{
    mesh *m = mesh_settled(5, "1-2-4-5");
    mesh_flow *call = call_beside(m, 5, "2-3-4");
    mesh_set_link(m, 2, 4, MESH_WEAK);
    mesh_run(m, 6);
    CU_ASSERT(mesh_path_is(call, "1-2-3-4-5"));
    mesh_set_link(m, 2, 4, MESH_STRONG);
    mesh_run(m, 4);
    CU_ASSERT(mesh_path_is(call, "1-2-4-5"));
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 3);
    expect_whole(m, call);
}

TEST(a_bypass_that_knows_the_circuit_needs_no_request)
{
    mesh *m = mesh_settled(4, "1-2-4");
    mesh_flow *call = call_beside(m, 4, "1-3-4");
    int requests = mesh_messages(m, HOP_MESSAGE_CIRCUIT_REQUEST);
    mesh_cut_off(m, 2);
    mesh_run(m, 1);
    CU_ASSERT(mesh_path_is(call, "1-3-4"));
    ASSERT_EQUAL(mesh_messages(m, HOP_MESSAGE_CIRCUIT_REQUEST), requests);
    expect_whole(m, call);
}

TEST(a_bypass_that_has_forgotten_the_circuit_is_sent_the_request)
{
    mesh *m = mesh_settled(4, "1-2-4");
    mesh_flow *call = call_beside(m, 4, "1-3-4");
    mesh_restart(m, 3);
    mesh_cut_off(m, 2);
    mesh_run(m, 2);
    CU_ASSERT(mesh_path_is(call, "1-3-4"));
    expect_whole(m, call);
}

/* Node 3 has one slot, and hears the call 1-2-4. */
static bool bystander_may_call(uint8_t priority, bool first_has_ended)
{
    mesh *m = mesh_settled(5, "1-2-4");
    mesh_set_room(m, 3, 1);
    mesh_flow *first = mesh_urgent_call(m, 1, 4, priority);
    mesh_run(m, 1);
    mesh_join(m, "1-3-4 3-5");
    mesh_run(m, 1);
    if (first_has_ended) {
        mesh_end(m, first);
        mesh_run(m, 2);
    }
    mesh_flow *second = mesh_call(m, 3, 5);
    mesh_run(m, 3);
    bool admitted = second->admitted;
    CU_ASSERT(admitted || second->refusal == HOP_REFUSAL_NO_CAPACITY);
    expect_whole(m, first);
    return admitted;
}

TEST(neighbours_hold_room_for_an_urgent_call_while_it_lasts)
{
    CU_ASSERT(bystander_may_call(0, false));
    CU_ASSERT(!bystander_may_call(HOP_PRIORITY_MAX, false));
    CU_ASSERT(bystander_may_call(HOP_PRIORITY_MAX, true));
}

TEST(an_urgent_call_takes_the_slot_of_a_humbler_one_and_never_of_its_equal)
{
    mesh *m = mesh_settled(4, "1-2-3 4-2");
    mesh_set_room(m, 2, 1);
    mesh_flow *humble = mesh_call(m, 1, 3);
    mesh_run(m, 1);
    mesh_flow *urgent = mesh_urgent_call(m, 4, 3, 1);
    mesh_run(m, 2);
    mesh_flow *equal = mesh_urgent_call(m, 1, 3, 1);
    mesh_run(m, 3);
    ASSERT_EQUAL(humble->refusal, HOP_REFUSAL_PREEMPTED);
    CU_ASSERT(urgent->admitted && !urgent->refused && equal->refused);
    expect_whole(m, urgent);
}

/* Node 2 has four slots, each with a humble call. Returns how many of those are ended. */
static int preempted_by(float rate, bool fits)
{
    mesh *m = mesh_settled(3, "1-2-3");
    mesh_set_room(m, 2, 4);
    mesh_flow *calls[4];
    for (int i = 0; i < 4; i++)
        calls[i] = mesh_call(m, 2, 3);
    mesh_run(m, 1);
    mesh_app(
        m, 2,
        (hop_app_request){HOP_APP_OPEN, 100, .to = 1, .demand = {rate, 46, 24, .priority = 1}});
    mesh_run(m, 3);
    ASSERT_EQUAL(mesh_last_verdict(m)->kind, fits ? HOP_APP_ADMITTED : HOP_APP_REFUSED);
    int count = 0;
    for (int i = 0; i < 4; i++)
        count += calls[i]->refused;
    mesh_destroy(m);
    return count;
}

TEST(an_urgent_call_ends_as_many_calls_as_it_needs_slots_and_none_in_vain)
{
    ASSERT_EQUAL(preempted_by(50, true), 1);
    ASSERT_EQUAL(preempted_by(150, true), 3);
    ASSERT_EQUAL(preempted_by(400, false), 0);
}

static bool delivers_before_admission(bool early_data)
{
    hop_net_settings settings = mesh_settings("reversal");
    settings.circuits.early_data = early_data;
    mesh *m = mesh_configured(settings, 4, 1);
    mesh_join(m, "1-2-3-4");
    mesh_run(m, 1);
    mesh_flow *call = mesh_call(m, 1, 4);
    for (int ms = 0; ms < 2000 && !call->admitted && !call->delivered; ms++)
        mesh_run(m, 0.001);
    bool early = !call->admitted;
    mesh_run(m, 1);
    expect_whole(m, call);
    return early;
}

TEST(data_follows_the_set_up_only_when_asked_to)
{
    CU_ASSERT(!delivers_before_admission(false));
    CU_ASSERT(delivers_before_admission(true));
}

/* Node 4, two hops along one of two ways, is nearly full. No hello tells node 1 so. */
TEST(a_flooded_accept_tells_of_room_beyond_the_neighbours)
{
    for (uint64_t seed = 1; seed <= 8; seed++) {
        hop_net_settings settings = mesh_settings("reversal");
        settings.circuits.capacity_news = HOP_NEWS_BY_FLOOD;
        mesh *m = mesh_configured(settings, 7, seed);
        mesh_join(m, "1-2-4-6 1-3-5-6 7-6");
        mesh_set_room(m, 4, 2);
        mesh_run(m, 1);
        mesh_call(m, 7, 6);
        mesh_run(m, 1);
        mesh_datagrams(m, 1, 6); /* so that the router knows both ways */
        mesh_run(m, 0.5);
        mesh_flow *call = mesh_call(m, 1, 6);
        mesh_run(m, 1);
        CU_ASSERT(mesh_path_is(call, "1-3-5-6"));
        expect_whole(m, call);
    }
}

static int handoffs_to_the_roomier(hop_handoff_choice choice, int seeds)
{
    int count = 0;
    for (int seed = 1; seed <= seeds; seed++) {
        hop_net_settings settings = mesh_settings("reversal");
        settings.circuits.handoff_choice = choice;
        mesh *m = mesh_configured(settings, 5, (uint64_t)seed);
        mesh_join(m, "1-2-5");
        mesh_set_room(m, 3, 4);
        mesh_run(m, 1);
        mesh_flow *call = call_beside(m, 5, "1-3-5 1-4-5");
        mesh_cut_off(m, 2);
        mesh_run(m, 1);
        count += mesh_path_is(call, "1-4-5");
        expect_whole(m, call);
    }
    return count;
}

TEST(a_handoff_goes_by_capacity_or_by_lot)
{
    ASSERT_EQUAL(handoffs_to_the_roomier(HOP_HANDOFF_BY_CAPACITY, 20), 20);
    ASSERT_RANGE(handoffs_to_the_roomier(HOP_HANDOFF_AT_RANDOM, 20), 3, 17);
}
