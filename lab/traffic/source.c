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
    hop_time paced_from; /* after the start: when packet number `paced_packet` is due */
    uint64_t paced_packet, due_packet;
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
        return (double)source->paced_from +
               round((double)(application->offered - source->paced_packet) * (double)HOP_SECOND /
                     source->rate);
    return (double)(application->due - application->spec->start) +
           round(hop_random_exponential(&source->arrivals, (double)HOP_SECOND / source->rate));
}

static void schedule_next(packet_source *source)
{
    const hop_flow_spec *spec = source->application.spec;
    double since_start = next_arrival(source);
    bool more = since_start < (double)(spec->stop - spec->start);
    bool closes = hop_flow_is_call(spec) && spec->stop != HOP_NEVER;
    source->due_packet = source->application.offered;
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

/* The packet that is due keeps its time. */
static void set_rate(packet_source *source, float rate)
{
    const hop_application *application = &source->application;
    source->rate = as_written(rate);
    source->paced_from = application->due - application->spec->start;
    source->paced_packet = source->due_packet;
}

static void on_narrowed(hop_application *application)
{
    set_rate((packet_source *)application, application->spec->demand.min_rate);
}

static void on_restart(hop_application *application, hop_time now)
{
    packet_source *source = (packet_source *)application;
    if (source->phase != SENDING || now >= application->spec->stop)
        return;
    if (application->spec->demand.min_rate > 0)
        set_rate(source, application->spec->demand.rate);
    open_or_close(application, HOP_APP_OPEN);
}

static void release(hop_application *application)
{
    hop_payload_destroy(((packet_source *)application)->payload);
}

hop_application *hop_source_create(const hop_flowgraph *flowgraph, size_t flow, hop_error *error)
{
    static const hop_application_kind kind = {
        .step = step, .on_narrowed = on_narrowed, .on_restart = on_restart, .release = release};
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
