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

/* Ends the least urgent call here or at a neighbour. Returns its slots, or 0 if there is none. */
static int preempt_humblest(const hop_circuit *circuit)
{
    hop_circuit *own = NULL;
    for (hop_circuit *other = circuit->engine->first; other; other = other->next)
        if (other->reserved && other->demand.priority < (own ? own : circuit)->demand.priority)
            own = other;
    const hop_diffused *near = hop_diffusion_humblest(circuit);
    if (own && (!near || own->demand.priority <= near->circuit.demand.priority)) {
        hop_priority_preempt(own);
        return hop_node_slots_for(circuit->node, own->demand);
    }
    if (!near)
        return 0;
    int slots = hop_node_slots_for(circuit->node, near->circuit.demand);
    tell_preempted(circuit->node, near->from, near->id);
    hop_diffusion_forget(circuit->engine, near->id);
    return slots;
}

static int slots_if_humbler(const hop_circuit *urgent, hop_demand demand, const hop_path *path)
{
    bool humbler = demand.priority < urgent->demand.priority;
    return humbler ? hop_node_slots_for(urgent->node, demand) * (path->length - 1) : 0;
}

/* What ending every less urgent call would free, if all their hops were within earshot. */
static int most_to_gain(const hop_circuit *circuit)
{
    int slots = 0;
    for (const hop_circuit *own = circuit->engine->first; own; own = own->next)
        slots += own->reserved ? slots_if_humbler(circuit, own->demand, &own->path) : 0;
    for (const hop_diffused *near = circuit->engine->diffused; near; near = near->next)
        slots += slots_if_humbler(circuit, near->circuit.demand, &near->circuit.path);
    return slots;
}

void hop_priority_make_room(const hop_circuit *circuit)
{
    int lacking = hop_node_slots_for(circuit->node, circuit->demand) - circuit->node->free_slots;
    if (lacking > most_to_gain(circuit))
        return;
    for (int freed; (freed = preempt_humblest(circuit)) > 0 && lacking > freed;)
        lacking -= freed;
}
