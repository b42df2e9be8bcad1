/* Random arrivals against the Poisson formulas. Each margin is four standard deviations. */
#include "lab/traffic/traffic.h"
#include "tests/lab/test_flowgraph.h"

#define TIMES_MAX 12000

typedef struct {
    double seconds[TIMES_MAX];
    size_t count;
    hop_time now;
} sample;

static void expect_share(double part, double whole, double probability)
{
    CU_ASSERT_DOUBLE_EQUAL(part / whole, probability,
                           4 * sqrt(probability * (1 - probability) / whole));
}

static void expect_exponential(const double *values, size_t count, double mean)
{
    for (int halves = 1; halves <= 8; halves++) {
        double longer = 0;
        for (size_t i = 0; i < count; i++)
            longer += values[i] > mean * halves / 2;
        expect_share(longer, (double)count, exp(-halves / 2.0));
    }
}

/* For 4 arrivals a second over 2000 s: their number, their counts in a second, and their gaps. */
static void expect_poisson(sample *times)
{
    enum { RATE = 4, SECONDS = 2000 };
    CU_ASSERT_DOUBLE_EQUAL(times->count, RATE * SECONDS, 4 * sqrt(RATE * SECONDS));
    unsigned in_second[SECONDS] = {0};
    for (size_t i = 0; i < times->count; i++)
        in_second[(size_t)times->seconds[i]]++;
    for (unsigned k = 0; k < 10; k++) {
        double seen = 0;
        for (size_t i = 0; i < SECONDS; i++)
            seen += in_second[i] == k;
        expect_share(seen, SECONDS, exp(-RATE) * pow(RATE, k) / tgamma(k + 1));
    }
    for (size_t i = times->count - 1; i > 0; i--)
        times->seconds[i] -= times->seconds[i - 1];
    expect_exponential(times->seconds, times->count, 1.0 / RATE);
}

static void note(void *context, const hop_app_request *request)
{
    sample *times = context;
    REQUIRE(request->kind == HOP_APP_DATAGRAM && times->count < TIMES_MAX);
    times->seconds[times->count++] = hop_to_seconds(times->now);
}

TEST(poisson_datagrams_follow_the_poisson_law)
{
    hop_flowgraph *graph = accepted("nodes: 2\nflows: [{from: 1, to: 2, service: datagram, "
                                    "arrivals: poisson, rate: 4, stop: 2000s}]",
                                    NULL);
    sample times = {0};
    hop_traffic *traffic = hop_traffic_create(graph, 1, note, &times, NULL);
    REQUIRE(traffic);
    while ((times.now = hop_traffic_deadline(traffic)) != HOP_NEVER)
        hop_traffic_tick(traffic, times.now);
    expect_poisson(&times);
    hop_traffic_destroy(traffic);
    hop_flowgraph_destroy(graph);
}

#define CALLS "nodes: 3\ncalls: {arrival_rate: 4, holding_time: 2s, stop: 2000s}"

TEST(calls_arrive_as_poisson_last_exponentially_and_favour_no_pair)
{
    hop_flowgraph *graph = accepted(CALLS, NULL);
    sample starts = {.count = graph->flow_count}, lengths = {0};
    double pairs[3][3] = {{0}};
    for (size_t i = 0; i < graph->flow_count; i++) {
        const hop_flow_spec *call = &graph->flows[i];
        starts.seconds[i] = hop_to_seconds(call->start);
        lengths.seconds[i] = hop_to_seconds(call->stop - call->start);
        pairs[call->from - 1][call->to - 1]++;
    }
    expect_poisson(&starts);
    expect_exponential(lengths.seconds, graph->flow_count, 2);
    for (int from = 0; from < 3; from++)
        for (int to = 0; to < 3; to++)
            expect_share(pairs[from][to], (double)graph->flow_count, from == to ? 0 : 1.0 / 6);
    hop_flowgraph_destroy(graph);
}

TEST(calls_without_bound_or_without_a_pair_are_refused)
{
    hop_error error;
    REQUIRE(!parsed(CALLS, "calls.arrival_rate=10000", &error));
    CU_ASSERT_PTR_NOT_NULL(strstr(error.message, "limit of 10000 flows"));
    REQUIRE(!parsed(CALLS, "calls.stop=null", &error));
    CU_ASSERT_PTR_NOT_NULL(strstr(error.message, "give them a stop"));
    REQUIRE(!parsed(CALLS, "nodes=1", &error));
    CU_ASSERT_PTR_NOT_NULL(strstr(error.message, "needs two nodes"));
}
