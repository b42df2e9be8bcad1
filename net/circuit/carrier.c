#include "net/circuit/carrier.h"

#include "net/circuit/admission.h"
#include "net/circuit/forward.h"
#include "net/circuit/table.h"

#define PORTS_EACH ((UINT16_MAX + 1 - HOP_CARRIER_FIRST_PORT) / HOP_CARRIER_USERS)

void hop_carriers_set_sink(hop_circuits *engine, hop_carrier_sink sink)
{
    engine->sink = sink;
}

unsigned hop_carrier_user(hop_stream id)
{
    return (unsigned)(id.port - HOP_CARRIER_FIRST_PORT) / PORTS_EACH;
}

hop_stream hop_carrier_open(hop_circuits *engine, const hop_carrier_order *order)
{
    hop_node *node = engine->node;
    hop_stream id = {node->id, 0};
    /* By lot, since a closed one lingers in the network, and may be from before a restart. */
    do
        id.port = (uint16_t)(HOP_CARRIER_FIRST_PORT + order->user * PORTS_EACH +
                             hop_random_below(&node->random, PORTS_EACH));
    while (hop_circuit_find(engine, id));
    hop_circuit_request request = {.destination = order->to,
                                   .demand = order->demand,
                                   .label = order->label,
                                   .direct = order->direct};
    request.demand.base_bytes += HOP_CARRIER_NAME_BYTES;
    if (order->avoid)
        request.avoid = *order->avoid;
    hop_refusal reason;
    return hop_admission_begin(engine, id, request, &reason) ? id : (hop_stream){node->id, 0};
}

void hop_carrier_send(hop_circuits *engine, hop_stream carrier, hop_packet_id id, hop_layers layers)
{
    hop_circuit *circuit = hop_circuit_find(engine, carrier);
    uint8_t buffer[HOP_PACKET_MAX];
    hop_writer base = hop_writer_on(buffer, sizeof buffer);
    hop_write_packet_id(&base, id);
    hop_write_bytes(&base, layers.base);
    if (!circuit || base.failed) {
        hop_node_drop(engine->node, id, HOP_NOBODY,
                      circuit ? HOP_DROP_TOO_BIG : HOP_DROP_NO_CIRCUIT);
        return;
    }
    hop_circuits_on_app(engine, &(hop_app_request){HOP_APP_SEND, carrier.port, circuit->carried++,
                                                   .layers = {hop_written(&base), layers.extra}});
}

void hop_carrier_close(hop_circuits *engine, hop_stream carrier)
{
    hop_circuit *circuit = hop_circuit_find(engine, carrier);
    if (circuit && circuit->direct)
        hop_hold_clear(&circuit->packets); /* no repair will need them, so its slots go at once */
    hop_circuits_on_app(engine, &(hop_app_request){HOP_APP_CLOSE, .port = carrier.port});
}

void hop_carrier_set_spare(hop_circuits *engine, hop_stream carrier, bool spare)
{
    hop_circuit *circuit = hop_circuit_find(engine, carrier);
    if (!circuit || circuit->spare == spare)
        return;
    circuit->spare = spare;
    hop_node_wake(engine->node, engine->node->now);
}

void hop_carriers_keep_slots(hop_circuits *engine, unsigned user, uint8_t slots)
{
    engine->kept.user = user;
    engine->kept.slots = slots;
}

bool hop_circuit_takes_kept_slots(const hop_circuit *circuit)
{
    const hop_circuits *engine = circuit->engine;
    bool entitled =
        circuit->demand.priority ||
        (hop_stream_is_carrier(circuit->id) && hop_carrier_user(circuit->id) == engine->kept.user);
    return engine->kept.slots && !entitled &&
           engine->node->free_slots - engine->kept.slots <
               hop_node_slots_for(engine->node, circuit->demand);
}

static hop_carrier_state state_of(const hop_circuit *circuit)
{
    if (circuit->state == HOP_CIRCUIT_OPEN)
        return circuit->broken || circuit->broken_ahead ? HOP_CARRIER_BROKEN : HOP_CARRIER_OPEN;
    if (circuit->state == HOP_CIRCUIT_SETTING_UP)
        return HOP_CARRIER_SETTING_UP;
    return circuit->state == HOP_CIRCUIT_REFUSED ? HOP_CARRIER_REFUSED : HOP_CARRIER_ENDED;
}

static hop_carrier_trouble trouble_of(const hop_circuit *circuit)
{
    const hop_node *node = circuit->node;
    if (!hop_circuit_is_source(circuit))
        return (hop_carrier_trouble){HOP_NOBODY, 0};
    if (circuit->broken_ahead ||
        (circuit->warning.at && hop_node_within(node, circuit->warning.at, HOP_FRAMES_TROUBLE)))
        return (hop_carrier_trouble){circuit->warning.node,
                                     (uint16_t)(circuit->carried - circuit->warning.resume)};
    if (circuit->broken || circuit->effort.reported)
        return (hop_carrier_trouble){
            node->id, (uint16_t)(circuit->carried - hop_forward_first_waiting(circuit))};
    return (hop_carrier_trouble){HOP_NOBODY, 0};
}

static hop_carrier view_of(const hop_circuit *circuit)
{
    hop_carrier carrier = {circuit->id,     circuit->destination, circuit->label,
                           circuit->demand, state_of(circuit),    circuit->search.reason,
                           &circuit->path,  trouble_of(circuit),  circuit->delay_spent_ms};
    carrier.demand.base_bytes -= HOP_CARRIER_NAME_BYTES;
    return carrier;
}

void hop_carrier_show(const hop_circuit *circuit, hop_layers layers)
{
    hop_carrier_sink sink = circuit->engine->sink;
    hop_reader base = hop_reader_on(layers.base);
    hop_packet_id id = hop_read_packet_id(&base);
    hop_carrier carrier = view_of(circuit);
    if (!base.failed)
        sink.on_packet(sink.context, &carrier, id, (hop_layers){base.rest, layers.extra});
}

bool hop_carrier_find(const hop_circuits *engine, hop_stream id, hop_carrier *carrier)
{
    const hop_circuit *circuit = hop_circuit_find(engine, id);
    if (circuit)
        *carrier = view_of(circuit);
    return circuit != NULL;
}

bool hop_carrier_at(const hop_circuits *engine, unsigned user, size_t index, hop_carrier *carrier)
{
    for (const hop_circuit *circuit = engine->first; circuit; circuit = circuit->next) {
        if (hop_stream_is_carrier(circuit->id) && hop_carrier_user(circuit->id) == user &&
            !index--) {
            *carrier = view_of(circuit);
            return true;
        }
    }
    return false;
}

uint32_t hop_carriers_epoch(const hop_circuits *engine)
{
    return engine->epoch;
}
