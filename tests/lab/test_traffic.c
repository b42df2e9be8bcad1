/* What flows offer, and when. */
#include <stdio.h>

#include "lab/traffic/traffic.h"
#include "tests/lab/test_flowgraph.h"

#define LOG_MAX 1000

typedef struct {
    hop_time time;
    hop_app_request request;
    uint64_t digest;
} entry;

static entry entries[LOG_MAX];
static size_t logged;
static hop_time now;

static void note(void *context, const hop_app_request *request)
{
    (void)context;
    uint64_t digest = 0;
    for (size_t i = 0; i < request->layers.base.size; i++)
        digest = digest * 257 + request->layers.base.data[i];
    entries[logged++ % LOG_MAX] = (entry){now, *request, digest};
}

static void run_until(hop_traffic *traffic, hop_time end)
{
    while ((now = hop_traffic_deadline(traffic)) < end)
        hop_traffic_tick(traffic, now);
    now = end;
}

/* Runs node 1's flows to their end, telling them of a restart on the way. */
static void play(const char *yaml, hop_time restart)
{
    hop_flowgraph *flowgraph = accepted(yaml, NULL);
    hop_traffic *traffic = hop_traffic_create(flowgraph, 1, note, NULL, NULL);
    REQUIRE(traffic);
    logged = 0;
    run_until(traffic, restart);
    hop_traffic_on_restart(traffic, restart);
    run_until(traffic, HOP_NEVER);
    hop_traffic_destroy(traffic);
    hop_flowgraph_destroy(flowgraph);
}

#define CALL                                                                                       \
    "duration: 14s\nnodes: 2\nflows:\n"                                                            \
    "- {from: 2, to: 1, service: datagram, rate: 9, bytes: 8}\n"                                   \
    "- {from: 1, to: 2, service: circuit, rate: 50, bytes: 46, extra_bytes: 24, start: 3s}\n"

TEST(a_ten_second_call_is_an_open_500_packets_and_a_close)
{
    play(CALL, 0);
    REQUIRE(logged == 502);
    ASSERT_EQUAL(entries[0].request.kind, HOP_APP_OPEN);
    ASSERT_EQUAL(entries[0].time, 3 * HOP_SECOND);
    ASSERT_EQUAL(entries[0].request.to, 2);
    ASSERT_EQUAL(entries[0].request.demand.rate, 50);
    for (int i = 0; i < 500; i++) {
        const hop_app_request *sent = &entries[i + 1].request;
        CU_ASSERT(sent->kind == HOP_APP_SEND && sent->port == 2 && sent->sequence == i);
        CU_ASSERT(sent->layers.base.size == 46 && sent->layers.extra.size == 24);
        ASSERT_EQUAL(entries[i + 1].time, (3000 + 20 * i) * HOP_MILLISECOND);
    }
    ASSERT_EQUAL(entries[501].request.kind, HOP_APP_CLOSE);
    ASSERT_EQUAL(entries[501].time, 13500 * HOP_MILLISECOND);
}

TEST(awkward_rates_neither_drift_nor_fit_in_an_extra_packet)
{
    static const struct {
        const char *rate;
        size_t packets;
    } cases[] = {{"0.1", 100}, {"0.3", 300}, {"3", 3000}, {"33.3", 33300}, {"70", 70000}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char yaml[200];
        snprintf(yaml, sizeof yaml,
                 "nodes: 2\nflows: [{from: 1, to: 2, service: datagram, bytes: 1, rate: %s, "
                 "start: 1s, stop: 1001s}]",
                 cases[i].rate);
        play(yaml, 0);
        ASSERT_EQUAL(logged, cases[i].packets);
        const entry *last = &entries[(logged - 1) % LOG_MAX];
        ASSERT_EQUAL(last->request.kind, HOP_APP_DATAGRAM);
        ASSERT_EQUAL(last->request.sequence, (logged - 1) % 65536);
        ASSERT_NEAR(last->time, 1001e9 - 1e12 / (double)logged, 1);
    }
}

TEST(payloads_follow_the_seed)
{
    play(CALL, 0);
    uint64_t first = entries[1].digest;
    CU_ASSERT(entries[2].digest != first);
    play(CALL, 0);
    CU_ASSERT(entries[1].digest == first);
    play(CALL "seed: 2\n", 0);
    CU_ASSERT(entries[1].digest != first);
}

TEST(a_restart_opens_a_call_again_only_while_it_is_under_way)
{
    play(CALL, 4010 * HOP_MILLISECOND);
    ASSERT_EQUAL(logged, 503);
    ASSERT_EQUAL(entries[52].request.kind, HOP_APP_OPEN);
    ASSERT_EQUAL(entries[53].request.sequence, 51);
    play(CALL, 13200 * HOP_MILLISECOND);
    ASSERT_EQUAL(logged, 502);
}

TEST(a_late_tick_catches_up_with_every_flow_in_order_of_time)
{
    hop_flowgraph *flowgraph =
        accepted("nodes: 2\nflows:\n"
                 "- {from: 1, to: 2, service: datagram, rate: 1, bytes: 8, start: 1.5s}\n"
                 "- {from: 1, to: 2, service: datagram, rate: 1, bytes: 8, start: 1s}\n",
                 NULL);
    hop_traffic *traffic = hop_traffic_create(flowgraph, 1, note, NULL, NULL);
    REQUIRE(traffic);
    logged = 0;
    hop_traffic_tick(traffic, 3 * HOP_SECOND);
    ASSERT_EQUAL(logged, 5);
    for (size_t i = 0; i < logged; i++)
        ASSERT_EQUAL(entries[i].request.port, 2 - i % 2);
    ASSERT_EQUAL(hop_traffic_deadline(traffic), 3500 * HOP_MILLISECOND);
    hop_traffic_destroy(traffic);
    hop_flowgraph_destroy(flowgraph);
}
