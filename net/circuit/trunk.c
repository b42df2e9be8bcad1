#include "net/circuit/trunk.h"

#include "net/circuit/forward.h"
#include "net/circuit/lifetime.h"

void hop_trunks_set_tap(hop_circuits *engine, hop_trunk_tap tap)
{
    engine->tap = tap;
}

void hop_trunks_include_all(hop_circuits *engine)
{
    engine->all_trunks = true;
}

bool hop_circuit_is_trunk(const hop_circuit *circuit)
{
    return (circuit->engine->all_trunks || circuit->demand.roaming != HOP_ROAMING_EXTEND) &&
           !hop_stream_is_carrier(circuit->id);
}

static bool is_open_trunk(const hop_circuit *circuit)
{
    return circuit && hop_circuit_is_trunk(circuit) && circuit->state == HOP_CIRCUIT_OPEN;
}

/* `seen` is left to the circuit's own packets, since they show which bypass has won. */
void hop_trunk_pass(hop_circuit *circuit, uint16_t sequence, hop_layers layers)
{
    hop_trunk_tap tap = circuit->engine->tap;
    if (!hop_window_admit(&circuit->passed, sequence)) {
        circuit->node->counters[HOP_COUNTER_DUPLICATES]++;
        return;
    }
    hop_forward_packet(circuit, sequence, layers);
    if (tap.on_packet && !hop_circuit_is_destination(circuit))
        tap.on_packet(tap.context, (hop_packet_id){circuit->id, sequence}, layers);
}

void hop_trunk_feed(hop_circuits *engine, uint16_t call, hop_packet_id id, hop_layers layers)
{
    hop_circuit *circuit = hop_circuit_find(engine, id.stream);
    if (!is_open_trunk(circuit) || circuit->call != call || hop_circuit_is_source(circuit))
        return;
    circuit->active = engine->node->now;
    hop_trunk_pass(circuit, id.sequence, layers);
}

static hop_trunk view_of(const hop_circuit *circuit)
{
    return (hop_trunk){circuit->id,
                       circuit->call,
                       circuit->demand,
                       circuit->broken || circuit->broken_ahead,
                       &circuit->path,
                       circuit->destination,
                       hop_lifetime_bottleneck(circuit)};
}

bool hop_trunk_find(const hop_circuits *engine, hop_stream id, hop_trunk *trunk)
{
    const hop_circuit *circuit = hop_circuit_find(engine, id);
    if (!is_open_trunk(circuit))
        return false;
    *trunk = view_of(circuit);
    return true;
}

bool hop_trunk_at(const hop_circuits *engine, size_t index, hop_trunk *trunk)
{
    for (const hop_circuit *circuit = engine->first; circuit; circuit = circuit->next) {
        bool is_ours = hop_circuit_is_source(circuit) || hop_circuit_is_destination(circuit);
        if (is_ours && is_open_trunk(circuit) && !index--) {
            *trunk = view_of(circuit);
            return true;
        }
    }
    return false;
}
