/* Real MACs and network layers beside a neighbour that sends valid frames from endless ids. */
#include <malloc.h>

#include "lab/flowgraph/flowgraph.h"
#include "net/net.h"
#include "tests/support/air.h"
#include "tests/support/test.h"

#define BABBLER 4
#define FRAME (20 * HOP_MILLISECOND)

typedef struct {
    hop_node_id id;
    hop_net *net;
} station;

static test_air *air;
static station stations[BABBLER + 1];
static int sent, delivered, refusals;

static void on_notice(void *context, hop_node_id node, const hop_notice *notice)
{
    (void)context;
    if (stations[node].net)
        hop_net_on_notice(stations[node].net, air_clock(air, node), notice);
}

static void on_request(void *context, const hop_request *request)
{
    air_request(air, ((station *)context)->id, request);
}

static void on_app_notice(void *context, const hop_app_notice *notice)
{
    (void)context;
    delivered += notice->kind == HOP_APP_DELIVERED && notice->id.stream.source == 1;
    refusals += notice->kind == HOP_APP_REFUSED;
}

static void on_event(void *context, const hop_event *event)
{
    (void)context, (void)event;
}

static void ask(hop_node_id node, hop_app_request_kind kind, hop_node_id to, int sequence)
{
    static const uint8_t payload[46];
    hop_app_request request = {.kind = kind,
                               .port = 1,
                               .sequence = sequence,
                               .to = to,
                               .demand = {50, 46, .extra_bytes = 24},
                               .layers = {{payload, 46}, {payload, node == 1 ? 24 : 0}}};
    hop_net_on_app(stations[node].net, air_clock(air, node), &request);
}

static void run(int seconds, bool talking)
{
    for (int frame = 0; frame < 50 * seconds; frame++) {
        if (talking)
            ask(1, HOP_APP_SEND, 3, sent++);
        if (talking && frame % 5 == 0)
            ask(BABBLER, frame % 10 ? HOP_APP_DATAGRAM : HOP_APP_MULTICAST,
                frame % 10 ? 2 : HOP_EVERYONE, sent);
        for (int step = 0; step < 10; step++) {
            air_run(air, FRAME / 10);
            for (station *each = stations + 1; each <= stations + BABBLER; each++)
                if (hop_net_deadline(each->net) <= air_clock(air, each->id))
                    hop_net_tick(each->net, air_clock(air, each->id));
        }
    }
}

/* A chain of three, and the babbler in reach of them all. */
static void switch_on(hop_net_settings settings)
{
    air = air_create(BABBLER, 1, (air_hooks){.notice = on_notice});
    air_link(air, 1, 2, 20);
    air_link(air, 2, 3, 20);
    air_switch_all_on(air);
    for (hop_node_id id = 1; id <= BABBLER; id++) {
        hop_net_config config = {id, 1, FRAME, settings, .slot_room = {88, 40}};
        hop_net_outputs outputs = {&stations[id], on_request, on_app_notice, {on_event, NULL}};
        stations[id].id = id;
        stations[id].net = hop_net_create(&config, outputs, air_clock(air, id));
    }
    sent = delivered = refusals = 0;
}

static void switch_off(void)
{
    for (station *each = stations + 1; each <= stations + BABBLER; each++) {
        hop_net_destroy(each->net);
        each->net = NULL;
    }
    air_destroy(air);
}

static double heap_bytes(void)
{
    struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd);
}

TEST(endless_ids_neither_grow_a_node_nor_cut_its_call)
{
    hop_flowgraph *defaults = hop_flowgraph_parse("", (hop_bytes){(const uint8_t *)"nodes: 1", 8},
                                                  (hop_overrides){0}, NULL);
    REQUIRE(defaults);
    hop_net_settings settings = defaults->network;
    for (size_t router = 0; (settings.routing = hop_router_name(router)); router++) {
        switch_on(settings);
        run(6, false);
        ask(1, HOP_APP_OPEN, 3, 0);
        run(1, true);
        for (hop_node_id id = 1; id < BABBLER; id++)
            air_link(air, id, BABBLER, 20);
        air_set_babble(air, BABBLER, 10);
        run(30, true);
        double settled = heap_bytes();
        run(30, true);
        double later = heap_bytes();
        run(2, false);
        ASSERT_RANGE(later, 0, 1.1 * settled);
        ASSERT_EQUAL(delivered, sent);
        ASSERT_EQUAL(refusals, 0);
        CU_ASSERT(hop_mac_counters(air_mac(air, 2))[HOP_COUNTER_STRANGERS_DEFERRED] > 1000);
        switch_off();
    }
    hop_flowgraph_destroy(defaults);
}
