#include "net/circuit/table.h"

#include <stdlib.h>
#include <utlist.h>

#include "core/numeric.h"
#include "net/circuit/diffusion.h"

hop_circuit *hop_circuit_find(const hop_circuits *engine, hop_stream id)
{
    hop_circuit *circuit = engine->first;
    while (circuit && !hop_stream_equal(circuit->id, id))
        circuit = circuit->next;
    return circuit;
}

/* The entry that must give way to a new one, if any: its namesake, or one that only lingers. */
static hop_circuit *in_the_way(const hop_circuits *engine, hop_stream id)
{
    hop_circuit *old = hop_circuit_find(engine, id);
    if (old || engine->count < HOP_CIRCUITS_MAX)
        return old;
    for (old = engine->first; old && hop_circuit_is_live(old);)
        old = old->next;
    return old;
}

hop_circuit *hop_circuit_add(hop_circuits *engine, hop_stream id,
                             const hop_circuit_request *request)
{
    hop_node *node = engine->node;
    hop_circuit *old = in_the_way(engine, id);
    hop_circuit *circuit = old || engine->count < HOP_CIRCUITS_MAX ? malloc(sizeof *circuit) : NULL;
    if (!circuit) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        return NULL;
    }
    *circuit = (hop_circuit){.engine = engine,
                             .node = node,
                             .id = id,
                             .call = request->call,
                             .destination = request->destination,
                             .demand = request->demand,
                             .delay_spent_ms = request->delay_spent_ms,
                             .directions = request->directions,
                             .made = engine->node->now,
                             .label = request->label,
                             .direct = request->direct,
                             .avoid = request->avoid,
                             .latest.stream = id,
                             .active = node->now,
                             .path = {1, {node->id}},
                             .in = HOP_NOBODY,
                             .out = HOP_NOBODY,
                             .retiring = HOP_NOBODY,
                             .least_length = UINT8_MAX,
                             .diffuse_at = HOP_NEVER,
                             .asked_by = HOP_NOBODY,
                             .lifetime = {HOP_NEVER, HOP_NEVER},
                             .search.candidate = HOP_NOBODY,
                             .effort.next_round = HOP_NEVER};
    DL_APPEND(engine->first, circuit);
    engine->count++;
    if (old) {
        hop_circuit_release(old, false);
        hop_hold_drop_all(&old->packets, node, HOP_DROP_NO_CIRCUIT);
        hop_hold_drop_all(&old->reorder.early, node, HOP_DROP_NO_CIRCUIT);
        hop_circuit_remove(old);
    }
    hop_node_wake(node, node->now);
    return circuit;
}

void hop_circuit_remove(hop_circuit *circuit)
{
    DL_DELETE(circuit->engine->first, circuit);
    circuit->engine->count--;
    hop_hold_clear(&circuit->packets);
    hop_hold_clear(&circuit->reorder.early);
    free(circuit);
}

bool hop_circuit_is_source(const hop_circuit *circuit)
{
    return circuit->id.source == circuit->node->id;
}

bool hop_circuit_is_destination(const hop_circuit *circuit)
{
    return circuit->destination == circuit->node->id;
}

bool hop_circuit_is_live(const hop_circuit *circuit)
{
    return circuit->state == HOP_CIRCUIT_SETTING_UP || circuit->state == HOP_CIRCUIT_OPEN;
}

void hop_circuit_changed(hop_circuit *circuit)
{
    circuit->engine->epoch += hop_stream_is_carrier(circuit->id) || hop_circuit_is_trunk(circuit);
}

hop_send hop_circuit_control(const hop_node *node, hop_node_id to, const hop_writer *message)
{
    hop_send send = hop_node_control(node, to, message);
    send.deadline = hop_node_after(node, hop_node_for_crowd(node, HOP_FRAMES_CONTROL_HOP));
    return send;
}

void hop_circuit_tell(hop_node *node, hop_node_id to, const hop_circuit_message *message)
{
    if (to == HOP_NOBODY)
        return;
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_circuit_message_encode(&writer, message);
    hop_node_request(node, &(hop_request){.kind = HOP_REQUEST_SEND,
                                          .send = hop_circuit_control(node, to, &writer)});
}

void hop_circuit_let_go(hop_circuit *circuit, hop_node_id to, bool tear_down)
{
    if (to == HOP_NOBODY)
        return;
    hop_request release = {.kind = HOP_REQUEST_RELEASE, .reserve = {circuit->id, to}};
    hop_node_request(circuit->node, &release);
    hop_circuit_message teardown = {.type = HOP_MESSAGE_CIRCUIT_TEARDOWN, .circuit = circuit->id};
    if (tear_down && hop_neighbours_usable(&circuit->node->neighbours, to))
        hop_circuit_tell(circuit->node, to, &teardown);
}

void hop_circuit_retire(hop_circuit *circuit)
{
    hop_circuit_let_go(circuit, circuit->retiring, true);
    circuit->retiring = HOP_NOBODY;
}

void hop_circuit_release(hop_circuit *circuit, bool tear_down)
{
    if (!hop_circuit_is_live(circuit))
        return;
    if (tear_down)
        hop_diffusion_withdraw(circuit);
    hop_circuit_retire(circuit);
    if (circuit->search.candidate != circuit->out)
        hop_circuit_let_go(circuit, circuit->search.candidate, true);
    hop_circuit_let_go(circuit, circuit->out, tear_down);
    circuit->reserved = circuit->search.active = false;
    circuit->search.candidate = HOP_NOBODY;
    circuit->joining.count = 0;
    circuit->effort = (hop_circuit_effort){.next_round = HOP_NEVER};
    circuit->state = HOP_CIRCUIT_RELEASED;
    hop_circuit_changed(circuit);
    circuit->active = circuit->node->now;
    hop_node_wake(circuit->node, circuit->node->now);
}

void hop_circuit_refuse(hop_circuit *circuit, hop_refusal reason)
{
    hop_circuit_release(circuit, true);
    circuit->state = HOP_CIRCUIT_REFUSED;
    hop_hold_drop_all(&circuit->packets, circuit->node, HOP_DROP_REFUSED);
    circuit->search.reason = reason;
    if (!hop_stream_is_carrier(circuit->id))
        hop_node_tell_app(
            circuit->node,
            (hop_app_notice){.kind = HOP_APP_REFUSED, .id.stream = circuit->id, .refusal = reason});
}

hop_circuit_request hop_circuit_request_of(const hop_circuit *circuit)
{
    return (hop_circuit_request){.call = circuit->call,
                                 .destination = circuit->destination,
                                 .demand = circuit->demand,
                                 .path = circuit->path,
                                 .fault.node = HOP_NOBODY,
                                 .label = circuit->label,
                                 .avoid = circuit->avoid};
}

void hop_circuit_set_path(hop_circuit *circuit, const hop_path *path)
{
    circuit->path = *path;
    circuit->least_length = HOP_MIN(circuit->least_length, path->length);
    circuit->shorten_at = hop_node_after(circuit->node, HOP_FRAMES_SHORTCUT);
    hop_diffusion_hasten(circuit);
    circuit->broken_ahead = false;
    circuit->warning.at = 0;
    hop_circuit_changed(circuit);
    if (hop_circuit_is_destination(circuit) && !hop_stream_is_carrier(circuit->id))
        hop_node_emit(circuit->node, (hop_event){.kind = HOP_EVENT_PATH,
                                                 .peer = circuit->in,
                                                 .packet.stream = circuit->id,
                                                 .path = *path});
}
