#include "net/call/calls.h"

#include <stdlib.h>

#include "net/call/ahead/ahead.h"
#include "net/call/components/components.h"
#include "net/call/multipoint/multipoint.h"
#include "net/call/roaming/roaming.h"
#include "net/call/strands/strands.h"

_Static_assert(HOP_CALL_KINDS <= HOP_CARRIER_USERS, "each service needs ports of its own");

static const hop_call_service_type *const types[HOP_CALL_KINDS] = {
    [HOP_CALL_MULTIPOINT] = &hop_multipoint_service,

    [HOP_CALL_STRANDS] = &hop_strands_service,

    [HOP_CALL_ROAMING] = &hop_roaming_service,

    [HOP_CALL_COMPONENTS] = &hop_components_service,

    [HOP_CALL_AHEAD] = &hop_ahead_service,
};

struct hop_calls {
    hop_node *node;
    hop_circuits *circuits;
    hop_call_service *services[HOP_CARRIER_USERS];
    uint32_t epoch; /* of the carriers, at the last tick */
};

void hop_call_write(hop_call_service *service, hop_node_id to, hop_bytes letter)
{
    uint8_t buffer[HOP_PAYLOAD_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_write_u8(&writer, (uint8_t)service->type->kind);
    hop_write_bytes(&writer, letter);
    hop_datagrams_write(service->datagrams, to, hop_written(&writer));
}

static void on_letter(void *context, hop_node_id from, hop_bytes letter)
{
    hop_calls *calls = context;
    hop_reader reader = hop_reader_on(letter);
    hop_call_service *service = calls->services[hop_read_below(&reader, HOP_CALL_KINDS)];
    if (reader.failed || !service || !service->type->on_letter(service, from, reader.rest))
        calls->node->counters[HOP_COUNTER_BAD_MESSAGES]++;
}

static void on_packet(void *context, const hop_carrier *carrier, hop_packet_id id,
                      hop_layers layers)
{
    hop_call_service *service = ((hop_calls *)context)->services[hop_carrier_user(carrier->id)];
    if (service)
        service->type->on_packet(service, carrier, id, layers);
}

hop_calls *hop_calls_create(const hop_call_service *parts)
{
    hop_calls *calls = calloc(1, sizeof *calls);
    if (!calls)
        return NULL;
    *calls = (hop_calls){.node = parts->node, .circuits = parts->circuits};
    for (size_t kind = 0; kind < HOP_CALL_KINDS; kind++) {
        if (!types[kind])
            continue;
        hop_call_service *service = calls->services[kind] = types[kind]->create(parts->node);
        if (!service) {
            hop_calls_destroy(calls);
            return NULL;
        }
        *service = *parts;
        service->type = types[kind];
    }
    hop_carriers_set_sink(parts->circuits, (hop_carrier_sink){calls, on_packet});
    hop_datagrams_set_sink(parts->datagrams, (hop_letter_sink){calls, on_letter});
    return calls;
}

void hop_calls_destroy(hop_calls *calls)
{
    for (size_t kind = 0; calls && kind < HOP_CALL_KINDS; kind++)
        if (calls->services[kind])
            calls->services[kind]->type->destroy(calls->services[kind]);
    free(calls);
}

bool hop_calls_on_app(hop_calls *calls, const hop_app_request *request)
{
    const hop_app_request close = {HOP_APP_CLOSE, .port = request->port};
    bool taken = false;
    for (size_t kind = 0; kind < HOP_CALL_KINDS; kind++) {
        hop_call_service *service = calls->services[kind];
        if (service && !taken)
            taken = service->type->on_app(service, request);
        else if (service && request->kind == HOP_APP_OPEN) /* it may hold the port's last call */
            service->type->on_app(service, &close);
    }
    return taken;
}

bool hop_calls_on_message(hop_calls *calls, hop_call_kind kind, const hop_arrival *arrival,
                          const hop_flooded *copy)
{
    return calls->services[kind]->type->on_message(calls->services[kind], arrival, copy);
}

void hop_calls_tick(hop_calls *calls)
{
    calls->epoch = hop_carriers_epoch(calls->circuits);
    for (size_t kind = 0; kind < HOP_CALL_KINDS; kind++)
        if (calls->services[kind])
            calls->services[kind]->type->tick(calls->services[kind]);
}

void hop_calls_watch(hop_calls *calls)
{
    if (calls->epoch != hop_carriers_epoch(calls->circuits))
        hop_node_wake(calls->node, calls->node->now);
}
