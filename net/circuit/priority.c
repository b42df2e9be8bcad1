#include "net/circuit/priority.h"

#include "net/circuit/diffusion.h"

static void tell_preempted(hop_node *node, hop_node_id to, hop_stream id)
{
    hop_circuit_tell(node, to,
                     &(hop_circuit_message){.type = HOP_MESSAGE_CIRCUIT_PREEMPT, .circuit = id});
}

void hop_priority_preempt(hop_circuit *circuit)
{
    if (!hop_circuit_is_live(circuit))
        return;
    if (hop_circuit_is_source(circuit)) {
        hop_circuit_refuse(circuit, HOP_REFUSAL_PREEMPTED);
        return;
    }
    tell_preempted(circuit->node, circuit->in, circuit->id);
    hop_circuit_release(circuit, true);
}

void hop_priority_make_room(const hop_circuit *circuit)
{
    hop_circuit *own = NULL;
    for (hop_circuit *other = circuit->engine->first; other; other = other->next)
        if (other->reserved && other->demand.priority < (own ? own : circuit)->demand.priority)
            own = other;
    const hop_diffused *near = hop_diffusion_humblest(circuit);
    if (own && (!near || own->demand.priority <= near->circuit.demand.priority))
        hop_priority_preempt(own);
    else if (near)
        tell_preempted(circuit->node, near->from, near->id);
}
