/* Random networks whose links come and go, while control messages are lost, repeated and late. */
#include "net/message.h"
#include "net/window.h"
#include "tests/net/mesh.h"
#include "tests/support/test.h"

#define NODES 12
#define SEEDS 60
#define NEW_CALLS 5 /* opened during a storm */

static const char ring[] = "1-2-3-4-5-6-7-8-9-10-11-12-1";
static const char chords[] = "1-3-5-7-9-11-1 2-4-6-8-10-12-2";
static const mesh_mishaps mishaps = {.loss = 0.15, .repeat = 0.15, .delay = 0.15};

static hop_node_id any_node(hop_random *random)
{
    return (hop_node_id)(1 + hop_random_below(random, NODES));
}

static void change_a_link(mesh *m, hop_random *random)
{
    hop_node_id a = any_node(random);
    hop_node_id b = (hop_node_id)(1 + (a + hop_random_below(random, 3)) % NODES);
    mesh_set_link(m, a, b, hop_random_below(random, 3));
}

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

TEST(routes_never_loop_even_for_a_moment)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        hop_random random = hop_random_stream(seed, "links", 0);
        mesh *m = mesh_create(NODES, seed);
        mesh_join(m, ring);
        mesh_set_mishaps(m, mishaps);
        mesh_datagrams(m, 1, 7);
        mesh_datagrams(m, 10, 7);
        for (int step = 0; step < 500; step++) {
            if (step % 5 == 0)
                change_a_link(m, &random);
            mesh_run(m, 0.01);
            REQUIRE(!has_loop(m, 7));
        }
        ASSERT_EQUAL(mesh_drops(m, HOP_DROP_HOP_LIMIT), 0);
        mesh_destroy(m);
    }
}

static void expect_flowing(mesh *m, mesh_flow *const *calls, int count)
{
    int before[MESH_FLOWS];
    for (int i = 0; i < count; i++)
        before[i] = calls[i]->delivered;
    mesh_run(m, 1);
    for (int i = 0; i < count; i++)
        ASSERT_RANGE(calls[i]->delivered - before[i], 45, 55);
}

/* From an odd node, at a priority up to the one given. */
static mesh_flow *any_call(mesh *m, hop_random *random, unsigned most_urgent)
{
    hop_node_id from = (hop_node_id)(1 + 2 * hop_random_below(random, NODES / 2));
    hop_node_id to = (hop_node_id)(1 + (from + 1 + 2 * hop_random_below(random, 5)) % NODES);
    return mesh_urgent_call(m, from, to, (uint8_t)hop_random_below(random, most_urgent + 1));
}

/* Five seconds of it, after which the ring is whole. Only even nodes restart. */
static void storm(mesh *m, hop_random *random, mesh_flow **new_calls)
{
    mesh_set_mishaps(m, mishaps);
    for (int step = 0; step < 100; step++) {
        change_a_link(m, random);
        if (step % 25 == 0)
            mesh_restart(m, (hop_node_id)(2 * (1 + hop_random_below(random, NODES / 2))));
        if (new_calls && step % (100 / NEW_CALLS) == 0)
            *new_calls++ = any_call(m, random, HOP_PRIORITY_MAX - 1);
        mesh_run(m, 0.05);
    }
    mesh_set_mishaps(m, (mesh_mishaps){0});
    mesh_join(m, ring);
    mesh_outlast_damping(m);
}

TEST_EACH_ROUTER(calls_recover_from_any_storm_and_leave_nothing_behind)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        hop_random random = hop_random_stream(seed, "links", 0);
        mesh *m = mesh_create(NODES, seed);
        mesh_join(m, ring);
        mesh_outlast_damping(m);
        mesh_flow *calls[] = {mesh_call(m, 1, 7), mesh_call(m, 3, 11), mesh_call(m, 7, 1)};
        mesh_run(m, 1);
        storm(m, &random, NULL);
        mesh_run(m, 4);
        expect_flowing(m, calls, 3);

        mesh_finish(m);
        mesh_run(m, 5);
        ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 0);
        ASSERT_EQUAL(mesh_circuits(m), 0);
        mesh_destroy(m);
    }
}

static hop_node_id next_on_circuit(const mesh *m, hop_node_id node, hop_stream id)
{
    hop_circuit_view view;
    for (size_t i = 0; hop_net_circuit(mesh_net(m, node), i, &view); i++)
        if (hop_stream_equal(view.id, id))
            return view.next;
    return HOP_NOBODY;
}

/* Follows the nodes' tables, which must lead to the destination with no loop and no dead end. */
static int hops_of(const mesh *m, const mesh_flow *call, uint16_t port)
{
    int hops = 0;
    for (hop_node_id node = call->from; node != call->to; hops++) {
        node = next_on_circuit(m, node, (hop_stream){call->from, port});
        REQUIRE(node != HOP_NOBODY && hops < NODES);
    }
    return hops;
}

/* A node with one slot admits a call of the least priority only if it holds nothing for others. */
static void expect_no_room_held(mesh *m)
{
    enum { PORT = 100 };
    for (hop_node_id node = 1; node <= NODES; node++) {
        mesh_set_room(m, node, 1);
        mesh_run(m, 0.01);
        mesh_app(m, node,
                 (hop_app_request){HOP_APP_OPEN, PORT, .to = (hop_node_id)(1 + node % NODES),
                                   .demand = {50, 46, 24}});
        mesh_run(m, 0.1);
        ASSERT_EQUAL(mesh_reservations(m, node), 1);
    }
}

/* The low three bits of the seed choose the settings. Returns how many calls were preempted. */
static int contend_in_a_storm(const char *router, uint64_t seed)
{
    hop_net_settings settings = mesh_settings(router);
    settings.circuits.early_data = seed & 1;
    settings.circuits.capacity_news = seed & 2 ? HOP_NEWS_BY_FLOOD : HOP_NEWS_BY_NEIGHBOURS;
    settings.circuits.handoff_choice = seed & 4 ? HOP_HANDOFF_AT_RANDOM : HOP_HANDOFF_BY_CAPACITY;
    hop_random random = hop_random_stream(seed, "contention", 0);
    mesh *m = mesh_configured(settings, NODES, seed);
    mesh_join(m, ring);
    for (hop_node_id node = 1; node <= NODES; node++)
        mesh_set_room(m, node, 2 + (int)hop_random_below(&random, 2));
    mesh_run(m, 10);
    mesh_flow *calls[2 + NEW_CALLS] = {mesh_urgent_call(m, 1, 7, HOP_PRIORITY_MAX),
                                       any_call(m, &random, 0)};
    mesh_run(m, 2);
    storm(m, &random, calls + 2);

    for (hop_node_id node = 1; node <= NODES; node++)
        mesh_set_room(m, node, 16);
    mesh_run(m, 10);
    CU_ASSERT(!calls[0]->refused);
    mesh_flow *kept[2 + NEW_CALLS];
    int kept_count = 0, preempted = 0, hops = 0;
    for (int i = 0; i < 2 + NEW_CALLS; i++) {
        if (calls[i]->refused) {
            preempted += calls[i]->refusal == HOP_REFUSAL_PREEMPTED;
        } else {
            kept[kept_count++] = calls[i];
            hops += hops_of(m, calls[i], (uint16_t)(i + 1));
        }
    }
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), hops);
    expect_flowing(m, kept, kept_count);

    mesh_set_mishaps(m, mishaps);
    mesh_finish(m);
    mesh_set_mishaps(m, (mesh_mishaps){0});
    mesh_run(m, 10);
    ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), 0);
    ASSERT_EQUAL(mesh_circuits(m), 0);
    expect_no_room_held(m);
    mesh_destroy(m);
    return preempted;
}

TEST(under_any_settings_a_call_that_contends_in_a_storm_flows_or_is_refused)
{
    for (size_t i = 0; hop_router_name(i); i++) {
        int preempted = 0;
        for (uint64_t seed = 0; seed < 16; seed++)
            preempted += contend_in_a_storm(hop_router_name(i), seed);
        CU_ASSERT(preempted > 0);
    }
}

/* A weak link still carries the base layer, so no handoff has an excuse to lose a packet. */
TEST_EACH_ROUTER(fades_alone_lose_nothing_and_leave_one_reservation_a_hop)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        hop_random random = hop_random_stream(seed, "fades", 0);
        mesh *m = mesh_create(NODES, seed);
        mesh_join(m, ring);
        mesh_join(m, chords);
        mesh_flow *call = mesh_call(m, 1, 7);
        mesh_run(m, 1);
        for (int step = 0; step < 100; step++) {
            hop_node_id a = any_node(&random);
            hop_node_id b = (hop_node_id)(1 + (a + hop_random_below(&random, 2)) % NODES);
            mesh_set_link(m, a, b, hop_random_chance(&random, 0.5) ? MESH_WEAK : MESH_STRONG);
            mesh_run(m, 0.013);
        }
        mesh_join(m, ring);
        mesh_join(m, chords);
        mesh_run(m, 7);
        ASSERT_EQUAL(mesh_reservations(m, HOP_EVERYONE), call->path.length - 1);
        mesh_finish(m);
        ASSERT_EQUAL(call->delivered, call->sent);
        mesh_destroy(m);
    }
}

TEST_EACH_ROUTER(garbage_is_counted_and_cuts_no_call)
{
    mesh *m = mesh_settled(4, "1-2-3 2-4");
    mesh_flow *call = mesh_call(m, 1, 3);
    hop_random random = hop_random_stream(1, "garbage", 0);
    for (int i = 0; i < 20000; i++) {
        uint8_t bytes[40];
        for (size_t j = 0; j < sizeof bytes; j++)
            bytes[j] = (uint8_t)hop_random_bits(&random);
        bytes[0] &= 0x77;
        mesh_inject(m, 4, 2, (hop_bytes){bytes, hop_random_below(&random, sizeof bytes)});
        if (i % 20 == 0)
            mesh_run(m, 0.001);
    }
    mesh_finish(m);
    CU_ASSERT(mesh_counter(m, HOP_COUNTER_BAD_MESSAGES) > 15000);
    ASSERT_EQUAL(call->delivered, call->sent);
    mesh_destroy(m);
}

TEST(the_window_admits_each_number_once_across_the_wrap)
{
    enum { COUNT = 200000 };
    static bool seen[COUNT];
    hop_window window = {0};
    hop_random random = hop_random_stream(1, "window", 0);
    for (uint32_t newest = 0; newest < COUNT - 500; newest++) {
        uint32_t number = newest + hop_random_below(&random, 500);
        REQUIRE(hop_window_admit(&window, (uint16_t)number) == !seen[number]);
        seen[number] = true;
    }
    CU_ASSERT(!hop_window_admit(&window, window.newest));
}
