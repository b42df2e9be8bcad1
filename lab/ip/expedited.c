#include "lab/ip/expedited.h"

#include <stdlib.h>

#include "core/numeric.h"

#define FRAMES_WINDOW 25   /* the least over which traffic is measured */
#define FRAMES_IDLE 150    /* before the network would let the circuit expire */
#define FRAMES_REFUSED 250 /* before asking again */
#define WINDOWS_MISFIT 4   /* a shorter change is a burst or a pause, and not a new rate */
#define OUTGROWN 1.25      /* times its rate; less than this is jitter, which shared slots absorb */

static hop_expedited_call *find_or_add(hop_expedited *service, const hop_outlet *outlet,
                                       hop_node_id to)
{
    for (size_t i = 0; i < service->count; i++) {
        if (service->calls[i].to == to) {
            service->calls[i].window.packets++;
            return &service->calls[i];
        }
    }
    if (service->count == HOP_EXPEDITED_CALLS_MAX)
        return NULL;
    hop_expedited_call *call = &service->calls[service->count++];
    *call = (hop_expedited_call){.to = to, .window.began = outlet->now};
    return call;
}

/* Slots come whole, so a rate that jitter put just over so many packets a frame is rounded down. */
static hop_demand demand_seen(const hop_expedited_call *call, const hop_outlet *outlet)
{
    double frame_s = hop_to_seconds(outlet->config.frame);
    double each_frame =
        call->window.packets * frame_s / hop_to_seconds(outlet->now - call->window.began);
    if (each_frame < 1.1 * floor(each_frame))
        each_frame = floor(each_frame);
    return (hop_demand){(float)(each_frame / frame_s),
                        .base_bytes = (uint16_t)call->window.largest};
}

static void close_circuit(const hop_expedited_call *call, const hop_outlet *outlet)
{
    if (call->state == HOP_EXPEDITED_OPENING || call->state == HOP_EXPEDITED_OPEN)
        hop_outlet_request(outlet, (hop_app_request){HOP_APP_CLOSE, .port = call->port});
}

static hop_expedited_call *call_on(hop_expedited *service, uint16_t port)
{
    for (size_t i = 0; i < service->count; i++)
        if (service->calls[i].port == port)
            return &service->calls[i];
    return NULL;
}

/* Ports go in turn, since a closed circuit lingers in the network. */
static uint16_t next_port(hop_expedited *service, const hop_gateway_config *config)
{
    unsigned first = config->first_port + (unsigned)HOP_LANES;
    unsigned count = config->last_port + 1u - first;
    uint16_t port;
    do
        port = (uint16_t)(first + (config->first_number + service->opened++) % count);
    while (call_on(service, port));
    return port;
}

/* What a rate reserves: whole packets in each frame, and at least one. */
static double packets_reserved(float rate, const hop_outlet *outlet)
{
    return fmax(1, ceil(rate * hop_to_seconds(outlet->config.frame) - 1e-3));
}

static void note_fit(hop_expedited_call *call, const hop_outlet *outlet, float rate)
{
    int run = call->misfit.windows;
    double needed = packets_reserved(rate, outlet);
    if (rate > OUTGROWN * call->demand.rate) {
        call->misfit.rate = run > 0 ? fminf(rate, call->misfit.rate) : rate;
        call->misfit.windows = HOP_MAX(run, 0) + 1;
    } else if (needed < packets_reserved(call->demand.rate, outlet)) {
        rate = (float)(needed / hop_to_seconds(outlet->config.frame));
        call->misfit.rate = run < 0 ? fmaxf(rate, call->misfit.rate) : rate;
        call->misfit.windows = HOP_MIN(run, 0) - 1;
    } else {
        call->misfit.windows = 0;
    }
}

static bool has_new_rate(const hop_expedited_call *call)
{
    return abs(call->misfit.windows) >= WINDOWS_MISFIT;
}

/* The old circuit goes first, because the new one may need its slots. */
static void open_circuit(hop_expedited *service, hop_expedited_call *call, const hop_outlet *outlet,
                         hop_demand demand)
{
    if (call->state == HOP_EXPEDITED_OPEN) {
        demand.rate = has_new_rate(call) ? call->misfit.rate : call->demand.rate;
        demand.base_bytes = HOP_MAX(demand.base_bytes, call->demand.base_bytes);
    }
    call->misfit.windows = 0;
    close_circuit(call, outlet);
    call->state = HOP_EXPEDITED_OPENING;
    call->port = next_port(service, &outlet->config);
    call->sequence = 0;
    call->demand = demand;
    hop_outlet_request(
        outlet, (hop_app_request){HOP_APP_OPEN, call->port, .to = call->to, .demand = demand});
}

static bool wants_circuit(const hop_expedited_call *call, const hop_outlet *outlet, hop_demand seen)
{
    if (call->state == HOP_EXPEDITED_OPEN)
        return has_new_rate(call) || seen.base_bytes > call->demand.base_bytes;
    if (call->state == HOP_EXPEDITED_REFUSED)
        return hop_outlet_elapsed(outlet, call->changed, FRAMES_REFUSED);
    return call->state == HOP_EXPEDITED_WATCHING;
}

static void end_window(hop_expedited *service, hop_expedited_call *call, const hop_outlet *outlet)
{
    hop_demand seen = demand_seen(call, outlet);
    if (call->state == HOP_EXPEDITED_OPEN)
        note_fit(call, outlet, seen.rate);
    if (wants_circuit(call, outlet, seen))
        open_circuit(service, call, outlet, seen);
    call->window.began = outlet->now;
    call->window.packets = 0;
    call->window.largest = 0;
}

bool hop_expedited_send(hop_expedited *service, const hop_outlet *outlet, hop_node_id to,
                        hop_bytes packet)
{
    hop_expedited_call *call = find_or_add(service, outlet, to);
    if (!call)
        return false;
    call->used = outlet->now;
    call->window.largest = HOP_MAX(call->window.largest, packet.size);
    if (hop_outlet_elapsed(outlet, call->window.began, FRAMES_WINDOW))
        end_window(service, call, outlet);
    if (call->state != HOP_EXPEDITED_OPEN || packet.size > call->demand.base_bytes)
        return false;
    hop_outlet_request(outlet, (hop_app_request){HOP_APP_SEND, call->port, call->sequence++, to,
                                                 .layers.base = packet});
    return true;
}

void hop_expedited_on_answer(hop_expedited *service, const hop_outlet *outlet, uint16_t port,
                             bool admitted)
{
    hop_expedited_call *call = call_on(service, port);
    if (!call)
        return;
    call->state = admitted ? HOP_EXPEDITED_OPEN : HOP_EXPEDITED_REFUSED;
    call->changed = outlet->now;
    hop_outlet_count(outlet, admitted ? HOP_COUNTER_IP_CIRCUITS : HOP_COUNTER_IP_CIRCUITS_REFUSED);
}

void hop_expedited_tick(hop_expedited *service, const hop_outlet *outlet)
{
    for (size_t i = service->count; i-- > 0;) {
        if (hop_outlet_elapsed(outlet, service->calls[i].used, FRAMES_IDLE)) {
            close_circuit(&service->calls[i], outlet);
            service->calls[i] = service->calls[--service->count];
        }
    }
}
