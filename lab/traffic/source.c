/* Keeps a flow's timetable: open, a packet at each arrival, close. */
#include <float.h>

#include "core/random.h"
#include "lab/traffic/application.h"
#include "lab/traffic/payload.h"

typedef enum { WAITING, SENDING, LINGERING } source_phase;

typedef struct {
    hop_application application;
    source_phase phase;
    double rate;
    hop_random arrivals;
    hop_payload *payload;
} packet_source;

/* The decimal that a float stands for: 0.1f is above a tenth, and would fit in one packet more. */
static double as_written(float rate)
{
    double scale = pow(10, FLT_DIG - 1 - floor(log10((double)rate)));
    double decimal = round(rate * scale) / scale;
    return (float)decimal == rate ? decimal : rate;
}

static void open_or_close(hop_application *application, hop_app_request_kind kind)
{
    if (hop_flow_is_call(application->spec) && !application->spec->multipoint.is_part)
        hop_application_request(application, kind, (hop_layers){0});
}

/* From the start, in nanoseconds. At a constant rate, rounding must not add up. */
static double next_arrival(packet_source *source)
{
    const hop_application *application = &source->application;
    if (application->spec->arrivals == HOP_ARRIVALS_CONSTANT)
        return round((double)application->offered * (double)HOP_SECOND / source->rate);
    return (double)(application->due - application->spec->start) +
           round(hop_random_exponential(&source->arrivals, (double)HOP_SECOND / source->rate));
}

static void schedule_next(packet_source *source)
{
    const hop_flow_spec *spec = source->application.spec;
    double since_start = next_arrival(source);
    bool more = since_start < (double)(spec->stop - spec->start);
    bool closes = hop_flow_is_call(spec) && spec->stop != HOP_NEVER;
    source->phase = more ? SENDING : LINGERING;
    source->application.due = more     ? spec->start + (hop_time)since_start
                              : closes ? spec->stop + HOP_CALL_LINGER
                                       : HOP_NEVER;
}

static hop_app_request_kind way_to_send(const hop_flow_spec *spec)
{
    if (hop_flow_is_call(spec))
        return HOP_APP_SEND;
    return hop_flow_is_to_many(spec) ? HOP_APP_MULTICAST : HOP_APP_DATAGRAM;
}

static void step(hop_application *application)
{
    packet_source *source = (packet_source *)application;
    if (source->phase == LINGERING) {
        application->due = HOP_NEVER;
        open_or_close(application, HOP_APP_CLOSE);
        return;
    }
    if (source->phase == WAITING)
        open_or_close(application, HOP_APP_OPEN);
    else
        hop_application_request(application, way_to_send(application->spec),
                                hop_payload_next(source->payload));
    schedule_next(source);
}

static void on_restart(hop_application *application, hop_time now)
{
    if (((packet_source *)application)->phase == SENDING && now < application->spec->stop)
        open_or_close(application, HOP_APP_OPEN);
}

static void release(hop_application *application)
{
    hop_payload_destroy(((packet_source *)application)->payload);
}

hop_application *hop_source_create(const hop_flowgraph *flowgraph, size_t flow, hop_error *error)
{
    static const hop_application_kind kind = {
        .step = step, .on_restart = on_restart, .release = release};
    packet_source *source = hop_application_create(sizeof *source, &kind, flowgraph, flow, error);
    if (!source)
        return NULL;
    source->rate = as_written(flowgraph->flows[flow].demand.rate);
    source->arrivals = hop_random_stream(flowgraph->seed, "packet arrivals", flow);
    source->payload = hop_payload_create(flowgraph, flow, error);
    if (source->payload)
        return &source->application;
    hop_application_destroy(&source->application);
    return NULL;
}
