/* Keeps each flow's timetable: open, a packet at every step of its rate, close. */
#include "lab/traffic/traffic.h"

#include <float.h>
#include <stdlib.h>

#include "lab/traffic/payload.h"

/* A call stays open this long after its stop, for packets that a repair is holding. */
#define LINGER (500 * HOP_MILLISECOND)

typedef enum { FLOW_WAITING, FLOW_SENDING, FLOW_LINGERING, FLOW_DONE } flow_phase;

typedef struct {
    const hop_flow_spec *spec;
    uint16_t port;
    double rate;
    hop_payload *payload;
    flow_phase phase;
    hop_time due;
    uint64_t offered;
} traffic_flow;

struct hop_traffic {
    hop_traffic_callback *callback;
    void *context;
    size_t flow_count;
    traffic_flow flows[];
};

/* The decimal that a float stands for. 0.1f is above a tenth, and would fit in a packet too many.
 */
static double as_written(float rate)
{
    double scale = pow(10, FLT_DIG - 1 - floor(log10((double)rate)));
    double decimal = round(rate * scale) / scale;
    return (float)decimal == rate ? decimal : rate;
}

static bool add_flow(hop_traffic *traffic, const hop_flowgraph *flowgraph, size_t index,
                     hop_error *error)
{
    const hop_flow_spec *spec = &flowgraph->flows[index];
    hop_payload *payload = hop_payload_create(flowgraph, index, error);
    if (!payload)
        return false;
    traffic->flows[traffic->flow_count++] = (traffic_flow){
        .spec = spec,
        .port = (uint16_t)(index + 1),
        .rate = as_written(spec->demand.rate),
        .payload = payload,
        .due = spec->start < spec->stop ? spec->start : HOP_NEVER,
    };
    return true;
}

hop_traffic *hop_traffic_create(const hop_flowgraph *flowgraph, hop_node_id node,
                                hop_traffic_callback *callback, void *context, hop_error *error)
{
    size_t count = 0;
    for (size_t i = 0; i < flowgraph->flow_count; i++)
        count += flowgraph->flows[i].from == node;
    hop_traffic *traffic = calloc(1, sizeof *traffic + count * sizeof(traffic_flow));
    if (!traffic) {
        hop_fail_memory(error);
        return NULL;
    }
    traffic->callback = callback;
    traffic->context = context;
    for (size_t i = 0; i < flowgraph->flow_count; i++) {
        if (flowgraph->flows[i].from == node && !add_flow(traffic, flowgraph, i, error)) {
            hop_traffic_destroy(traffic);
            return NULL;
        }
    }
    return traffic;
}

void hop_traffic_destroy(hop_traffic *traffic)
{
    for (size_t i = 0; traffic && i < traffic->flow_count; i++)
        hop_payload_destroy(traffic->flows[i].payload);
    free(traffic);
}

static bool is_call(const traffic_flow *flow)
{
    return flow->spec->service != HOP_SERVICE_DATAGRAM;
}

static void request(hop_traffic *traffic, const traffic_flow *flow, hop_app_request_kind kind,
                    hop_layers layers)
{
    const hop_app_request message = {
        .kind = kind,
        .port = flow->port,
        .sequence = (uint16_t)flow->offered,
        .to = flow->spec->to,
        .demand = flow->spec->demand,
        .layers = layers,
    };
    traffic->callback(traffic->context, &message);
}

static void open_or_close(hop_traffic *traffic, const traffic_flow *flow, hop_app_request_kind kind)
{
    if (is_call(flow))
        request(traffic, flow, kind, (hop_layers){0});
}

/* Each time is counted from the start, so that rounding never adds up. */
static void schedule_next(traffic_flow *flow)
{
    const hop_flow_spec *spec = flow->spec;
    double since_start = round((double)flow->offered * (double)HOP_SECOND / flow->rate);
    if (since_start < (double)(spec->stop - spec->start)) {
        flow->due = spec->start + (hop_time)since_start;
    } else {
        flow->phase = FLOW_LINGERING;
        flow->due = is_call(flow) && spec->stop != HOP_NEVER ? spec->stop + LINGER : HOP_NEVER;
    }
}

static void step(hop_traffic *traffic, traffic_flow *flow)
{
    if (flow->phase == FLOW_WAITING) {
        flow->phase = FLOW_SENDING;
        open_or_close(traffic, flow, HOP_APP_OPEN);
    } else if (flow->phase == FLOW_SENDING) {
        request(traffic, flow, is_call(flow) ? HOP_APP_SEND : HOP_APP_DATAGRAM,
                hop_payload_next(flow->payload));
        flow->offered++;
        schedule_next(flow);
    } else {
        flow->phase = FLOW_DONE;
        flow->due = HOP_NEVER;
        open_or_close(traffic, flow, HOP_APP_CLOSE);
    }
}

hop_time hop_traffic_deadline(const hop_traffic *traffic)
{
    hop_time deadline = HOP_NEVER;
    for (size_t i = 0; i < traffic->flow_count; i++)
        deadline = hop_earlier(deadline, traffic->flows[i].due);
    return deadline;
}

void hop_traffic_tick(hop_traffic *traffic, hop_time now)
{
    hop_time due;
    while ((due = hop_traffic_deadline(traffic)) <= now && due != HOP_NEVER)
        for (size_t i = 0; i < traffic->flow_count; i++)
            while (traffic->flows[i].due == due)
                step(traffic, &traffic->flows[i]);
}

void hop_traffic_on_restart(hop_traffic *traffic, hop_time now)
{
    for (size_t i = 0; i < traffic->flow_count; i++) {
        const traffic_flow *flow = &traffic->flows[i];
        if (flow->phase == FLOW_SENDING && now < flow->spec->stop)
            open_or_close(traffic, flow, HOP_APP_OPEN);
    }
}
