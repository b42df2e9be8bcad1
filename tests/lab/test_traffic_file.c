/* A file's two ends, joined by a model path: a queue that drains at a fixed rate, then a delay. */
#include "core/numeric.h"
#include "core/random.h"
#include "lab/traffic/file.h"
#include "lab/traffic/traffic.h"
#include "tests/lab/test_flowgraph.h"

#define MS HOP_MILLISECOND
#define SEGMENTS 1000
#define SERVICE (5 * MS) /* for one segment, so the whole file needs 5 s */
#define FLIGHT_MAX 256

typedef struct {
    hop_time arrival;
    hop_packet_id id;
    size_t size;
    uint8_t bytes[128];
} flight;

typedef struct {
    double loss;
    hop_time delay, jitter, outage_from, outage_until;

    hop_random random;
    hop_time now, busy_until, longest_queue, last_request;
    flight flights[FLIGHT_MAX];
    size_t flying;
    unsigned sent, sent_in_outage, distinct;
    bool arrived[SEGMENTS];
} model_path;

static void carry(void *context, const hop_app_request *request)
{
    model_path *path = context;
    bool forward = request->to == 2;
    bool out = path->outage_from <= path->now && path->now < path->outage_until;
    path->sent += forward;
    path->sent_in_outage += forward && out;
    path->last_request = path->now;
    if (out || hop_random_chance(&path->random, path->loss))
        return;
    if (forward) {
        path->busy_until = hop_later(path->busy_until, path->now) + SERVICE;
        path->longest_queue = hop_later(path->longest_queue, path->busy_until - path->now);
    }
    REQUIRE(path->flying < FLIGHT_MAX);
    flight *packet = &path->flights[path->flying++];
    *packet = (flight){.arrival = (forward ? path->busy_until : path->now) + path->delay +
                                  hop_random_below(&path->random, (uint32_t)path->jitter + 1),
                       .id = {{forward ? 1 : 2, request->port}, request->sequence},
                       .size = request->layers.base.size};
    memcpy(packet->bytes, request->layers.base.data, packet->size);
}

static void land(model_path *path, size_t index, hop_traffic *const *ends)
{
    flight packet = path->flights[index];
    path->flights[index] = path->flights[--path->flying];
    hop_app_notice notice = {
        .kind = HOP_APP_DELIVERED, .id = packet.id, .layers.base = {packet.bytes, packet.size}};
    bool forward = packet.id.stream.source == 1;
    hop_file_segment segment;
    if (forward && hop_file_segment_decode(notice.layers.base, &segment)) {
        path->distinct += !path->arrived[segment.number];
        path->arrived[segment.number] = true;
    }
    hop_traffic_on_notice(ends[forward], path->now, &notice);
}

/* Until both ends have fallen silent. */
static void transfer(model_path *path)
{
    hop_flowgraph *graph =
        accepted("nodes: 2\nflows: [{from: 1, to: 2, size: 99950, bytes: 100, stop: 1h}]", NULL);
    hop_traffic *ends[] = {hop_traffic_create(graph, 1, carry, path, NULL),
                           hop_traffic_create(graph, 2, carry, path, NULL)};
    REQUIRE(ends[0] && ends[1]);
    while (path->now != HOP_NEVER) {
        for (size_t i = path->flying; i-- > 0;)
            if (path->flights[i].arrival == path->now)
                land(path, i, ends);
        hop_traffic_tick(ends[0], path->now);
        hop_traffic_tick(ends[1], path->now);
        path->now = hop_earlier(hop_traffic_deadline(ends[0]), hop_traffic_deadline(ends[1]));
        for (size_t i = 0; i < path->flying; i++)
            path->now = hop_earlier(path->now, path->flights[i].arrival);
    }
    hop_traffic_destroy(ends[0]);
    hop_traffic_destroy(ends[1]);
    hop_flowgraph_destroy(graph);
}

TEST(a_clean_path_is_kept_busy_with_a_short_queue_and_nothing_sent_twice)
{
    for (hop_time delay = MS; delay < 60 * MS; delay *= 7) {
        model_path path = {.delay = delay};
        transfer(&path);
        CU_ASSERT(path.distinct == SEGMENTS && path.sent == SEGMENTS);
        CU_ASSERT(path.last_request < SEGMENTS * SERVICE * 5 / 4);
        CU_ASSERT(path.longest_queue <= 16 * SERVICE);
    }
}

TEST(every_segment_arrives_whatever_is_lost_or_reordered)
{
    for (unsigned seed = 0; seed < 20; seed++) {
        model_path path = {.loss = 0.02 * seed,
                           .delay = 10 * MS,
                           .jitter = seed % 3 * 20 * MS,
                           .random = hop_random_stream(seed, "path", 0)};
        transfer(&path);
        ASSERT_EQUAL(path.distinct, SEGMENTS);
        CU_ASSERT(path.sent < 1.5 * SEGMENTS / (1 - path.loss));
    }
}

TEST(an_outage_is_probed_gently_and_its_end_noticed_within_two_seconds)
{
    model_path path = {.delay = 10 * MS, .outage_from = 1000 * MS, .outage_until = 61000 * MS};
    transfer(&path);
    ASSERT_EQUAL(path.distinct, SEGMENTS);
    CU_ASSERT(path.sent_in_outage < 50);
    CU_ASSERT(path.last_request < 62000 * MS + SEGMENTS * SERVICE * 5 / 4);
}

TEST(keys_that_a_service_would_ignore_are_refused)
{
    static const char *const cases[][2] = {
        {"flows.0.size=null", "has neither"},     {"flows.0.rate=5", "finds its own rate"},
        {"flows.0.bytes=1492", "at most 1491"},   {"flows.0.service=datagram", "has no size"},
        {"flows.0.file=/dev/null", "has both"},   {"flows.0.arrivals=poisson", "remove arrivals"},
        {"flows.0.extra_bytes=1", "extra layer"},
    };
    for (size_t i = 0; i < HOP_COUNT(cases); i++) {
        hop_error error;
        REQUIRE(!parsed("nodes: 2\nflows: [{from: 1, to: 2, service: file, size: 9}]", cases[i][0],
                        &error));
        CU_ASSERT_PTR_NOT_NULL(strstr(error.message, cases[i][1]));
    }
}
