#include "net/route/hierarchy/message.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

static mesh *settled(mesh *m, const char *chains)
{
    mesh_join(m, chains);
    mesh_run(m, 20);
    return m;
}

static mesh *routed(int nodes)
{
    return mesh_routed_by("hierarchy", nodes, 1);
}

static const hop_app_notice *verdict_on_bound(mesh *m, uint16_t port, uint16_t max_delay_ms)
{
    mesh_app(m, 1,
             (hop_app_request){HOP_APP_OPEN, port, .to = 5, .demand = {50, 46, 0, max_delay_ms}});
    mesh_run(m, 2);
    return mesh_last_verdict(m);
}

TEST(datagrams_and_calls_cross_many_clusters_by_the_only_way)
{
    const char *chain = "1-2-3-4-5-6-7-8-9-10-11-12-13-14-15-16-17-18-19-20";
    mesh *m = settled(routed(20), chain);
    mesh_flow *datagrams = mesh_datagrams(m, 20, 1), *call = mesh_call(m, 1, 20);
    mesh_run(m, 5);
    mesh_finish(m);
    ASSERT_EQUAL(datagrams->delivered, datagrams->sent);
    CU_ASSERT(call->admitted && mesh_path_is(call, chain));
    mesh_destroy(m);
}

TEST(datagrams_go_round_a_hop_that_has_gone_before_the_link_states_say_so)
{
    mesh *m = settled(routed(10), "1-2-3-4-5-6 2-7-8-9-10-5");
    mesh_flow *flow = mesh_datagrams(m, 1, 6);
    mesh_run(m, 2);
    mesh_set_link(m, 3, 4, MESH_DOWN);
    mesh_run(m, 5);
    mesh_finish(m);
    ASSERT_RANGE(flow->delivered, 0.95 * flow->sent, flow->sent);
    mesh_destroy(m);
}

TEST(a_call_takes_the_longer_route_when_the_shorter_is_full_and_is_refused_when_both_are)
{
    mesh *m = routed(5);
    mesh_set_room(m, 2, 0);
    mesh_set_room(m, 4, 1);
    settled(m, "1-2-5 1-3-4-5");
    mesh_flow *first = mesh_call(m, 1, 5);
    mesh_run(m, 5);
    CU_ASSERT(mesh_path_is(first, "1-3-4-5"));
    mesh_flow *second = mesh_call(m, 1, 5);
    mesh_run(m, 3);
    CU_ASSERT(second->refused && second->refusal == HOP_REFUSAL_NO_CAPACITY);
    mesh_destroy(m);
}

/* A hop takes a little over the 4 ms of lead time and its slot, and well under a frame. */
TEST(a_call_is_refused_as_too_slow_when_no_route_keeps_its_bound)
{
    mesh *m = settled(routed(5), "1-2-3-4-5");
    ASSERT_EQUAL(verdict_on_bound(m, 50, 20)->refusal, HOP_REFUSAL_TOO_SLOW);
    ASSERT_EQUAL(verdict_on_bound(m, 51, 80)->kind, HOP_APP_ADMITTED);
    mesh_destroy(m);
}

TEST(endpoints_talk_through_their_cellheads)
{
    mesh *m = routed(6);
    mesh_make_endpoint(m, 1, 0);
    mesh_make_endpoint(m, 6, 1);
    settled(m, "1-2-3-4-5-6");
    mesh_flow *datagrams = mesh_datagrams(m, 6, 1), *call = mesh_call(m, 1, 6);
    mesh_run(m, 3);
    mesh_finish(m);
    ASSERT_EQUAL(datagrams->delivered, datagrams->sent);
    CU_ASSERT(mesh_path_is(call, "1-2-3-4-5-6"));
    mesh_destroy(m);
}

TEST(a_cut_letter_is_counted_and_dropped)
{
    mesh *m = settled(routed(2), "1-2");
    mesh_inject(m, 1, 2, (hop_bytes){(const uint8_t[]){HOP_MESSAGE_LETTER, 2, 0}, 3});
    ASSERT_EQUAL(mesh_counter(m, HOP_COUNTER_BAD_MESSAGES), 1);
    mesh_destroy(m);
}
