/* Draws Poisson calls with exponential holding times from the seed, and makes each a flow. */
#include "lab/flowgraph/calls.h"

#include <string.h>

#include "core/random.h"

typedef struct {
    double arrival_rate;
    hop_time holding_time;
    hop_demand demand;
    hop_time start, stop;
} calls_spec;

static const hop_setting settings[] = {
    {"arrival_rate", &hop_type_quantity, HOP_FIELD(calls_spec, arrival_rate), HOP_UNIT_PER_SECOND,
     1e-6, 10000,
     .help = "New calls a second in the whole network, each between a random pair of nodes."},
    {"holding_time", &hop_type_time, HOP_FIELD(calls_spec, holding_time), HOP_UNIT_SECONDS, 1e-3,
     HOP_FLOWGRAPH_SECONDS_MAX, .preset = "10 s",
     .help = "The mean length of a call. Lengths are exponential."},
    {"rate", &hop_type_quantity, HOP_FIELD(calls_spec, demand.rate), HOP_UNIT_PER_SECOND, 0.001,
     100000, .preset = "50", .help = "Packets a second in each call."},
    {"bytes", &hop_type_whole, HOP_FIELD(calls_spec, demand.base_bytes), HOP_UNIT_BYTES, 1,
     HOP_PAYLOAD_MAX, .preset = "46", .help = "The size of each packet's base layer."},
    {"extra_bytes", &hop_type_whole, HOP_FIELD(calls_spec, demand.extra_bytes), HOP_UNIT_BYTES, 0,
     HOP_PAYLOAD_MAX, .preset = "0", .help = "The size of its extra layer."},
    {"start", &hop_type_time, HOP_FIELD(calls_spec, start), HOP_ANY_TIME, .preset = "0 s",
     .help = "When calls begin to arrive."},
    {"stop", &hop_type_time, HOP_FIELD(calls_spec, stop), HOP_ANY_TIME,
     .if_absent = "1 s before the end",
     .help = "No call arrives after this time, and those under way end."},
    {0},
};

static bool finish_calls(hop_reading *reading, const hop_value *mapping, void *target)
{
    calls_spec *calls = target;
    if (reading->flowgraph->node_count < 2)
        return hop_value_fail(reading->error, mapping, "a call needs two nodes; add another");
    if (!hop_flow_settle_stop(reading, mapping, calls->start, &calls->stop))
        return false;
    if (calls->stop == HOP_NEVER)
        return hop_value_fail(reading->error, mapping,
                              "calls are drawn before the run; give them a stop, or a duration");
    calls->stop = hop_earlier(calls->stop, reading->flowgraph->duration);
    return true;
}

const hop_section hop_section_calls = {settings, finish_calls};

/* A call's draws have their own stream, so a change of rate or length keeps the same pairs. */
static hop_flow_spec draw_call(const hop_flowgraph *flowgraph, const calls_spec *calls,
                               size_t number, hop_time start)
{
    hop_random random = hop_random_stream(flowgraph->seed, "call", number);
    uint32_t nodes = (uint32_t)flowgraph->node_count;
    uint32_t from = hop_random_below(&random, nodes);
    uint32_t to = (from + 1 + hop_random_below(&random, nodes - 1)) % nodes;
    double holding = hop_random_exponential(&random, (double)calls->holding_time);
    return (hop_flow_spec){.from = flowgraph->nodes[from].id,
                           .to = flowgraph->nodes[to].id,
                           .service = HOP_SERVICE_CIRCUIT,
                           .demand = calls->demand,
                           .start = start,
                           .stop = hop_earlier(start + (hop_time)ceil(holding), calls->stop),
                           .drawn = true};
}

/* Counts the calls, up to one more than `room`. With no `flows` to fill, it does only that. */
static size_t draw_calls(const hop_flowgraph *flowgraph, const calls_spec *calls,
                         hop_flow_spec *flows, size_t room)
{
    hop_random random = hop_random_stream(flowgraph->seed, "call arrivals", 0);
    hop_time time = calls->start;
    size_t count = 0;
    for (; count <= room; count++) {
        time += hop_from_seconds(hop_random_exponential(&random, 1 / calls->arrival_rate));
        if (time >= calls->stop)
            break;
        if (flows)
            flows[count] = draw_call(flowgraph, calls, count, time);
    }
    return count;
}

static bool read_calls(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                       void *field)
{
    hop_flowgraph *flowgraph = field;
    calls_spec calls = {0};
    if (!hop_section_read(reading, setting->section, value, &calls))
        return false;
    size_t listed = flowgraph->flow_count, room = HOP_FLOWGRAPH_FLOWS_MAX - listed;
    size_t count = draw_calls(flowgraph, &calls, NULL, room);
    if (count > room)
        return hop_value_fail(reading->error, hop_value_given(value, "arrival_rate"),
                              "about %.0f calls would pass the limit of %d flows; lower the rate, "
                              "or stop sooner",
                              calls.arrival_rate * hop_to_seconds(calls.stop - calls.start),
                              HOP_FLOWGRAPH_FLOWS_MAX);
    hop_flow_spec *flows =
        hop_pool_take(&flowgraph->pool, listed + count, sizeof *flows, reading->error);
    if (!flows)
        return false;
    if (listed)
        memcpy(flows, flowgraph->flows, listed * sizeof *flows);
    flowgraph->flows = flows;
    flowgraph->flow_count += draw_calls(flowgraph, &calls, flows + listed, count);
    return true;
}

const hop_setting_type hop_type_calls = {read_calls, "a mapping", NULL};
