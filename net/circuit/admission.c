#include "net/circuit/admission.h"

#include "net/circuit/handoff.h"
#include "net/circuit/search.h"

static const hop_circuit_fault no_fault = {.node = HOP_NOBODY};

bool hop_admission_begin(hop_circuits *engine, hop_stream id, hop_circuit_request request,
                         hop_refusal *reason)
{
    request.call = (uint16_t)hop_random_bits(&engine->node->random);
    bool valid = id.port && request.destination <= HOP_NODE_MAX &&
                 request.destination != id.source && hop_demand_is_valid(request.demand) &&
                 (!request.demand.max_delay_ms || engine->router->type->plans_routes);
    hop_circuit *circuit = valid ? hop_circuit_add(engine, id, &request) : NULL;
    *reason = valid ? HOP_REFUSAL_NO_CAPACITY : HOP_REFUSAL_BAD_REQUEST;
    if (!circuit)
        return false;
    circuit->admitted = circuit->first_asked = HOP_NEVER;
    circuit->effort.wanted = true;
    hop_search_begin(circuit, &no_fault);
    return true;
}

void hop_admission_open(hop_circuits *engine, const hop_app_request *call)
{
    hop_app_notice refused = {HOP_APP_REFUSED, .id.stream = {engine->node->id, call->port},
                              .refusal = HOP_REFUSAL_BAD_REQUEST};
    hop_circuit_request request = {.destination = call->to, .demand = call->demand};
    if (hop_stream_is_carrier(refused.id.stream) ||
        !hop_admission_begin(engine, refused.id.stream, request, &refused.refusal))
        hop_node_tell_app(engine->node, refused);
}

void hop_admission_tick(hop_circuit *circuit)
{
    if (circuit->state == HOP_CIRCUIT_SETTING_UP && !circuit->search.active &&
        hop_node_due(circuit->node, circuit->effort.next_round))
        hop_search_begin(circuit, &no_fault);
}

/* The destination's entry outlives any one path, because it knows what has been delivered. */
static bool end_here(hop_circuit *circuit, hop_node_id from, const hop_circuit_request *request)
{
    circuit->state = HOP_CIRCUIT_OPEN;
    circuit->active = circuit->node->now;
    if (request->fault.node != HOP_NOBODY)
        return hop_handoff_on_bypass(circuit, from, request);
    circuit->in = from;
    hop_circuit_set_path(circuit, &request->path);
    hop_circuit_tell(
        circuit->node, from,
        &(hop_circuit_message){HOP_MESSAGE_CIRCUIT_ACCEPT, circuit->id,
                               .accept = {request->token, UINT8_MAX, .path = request->path}});
    hop_capacity_flood(circuit->node, circuit->engine->router->flood);
    return true;
}

/* Whether an entry for the same call keeps this node from relaying the request. */
static bool stands_in_the_way(const hop_circuit *circuit, hop_node_id from,
                              const hop_circuit_request *request)
{
    if (circuit->search.request.token == request->token)
        return true;
    /* An entry that has had no packet lately is what is left of an abandoned branch. */
    bool in_use = hop_circuit_is_live(circuit) &&
                  hop_node_within(circuit->node, circuit->active, HOP_FRAMES_HISTORY);
    return request->fault.node != HOP_NOBODY && in_use && from != circuit->in;
}

/* False when the request is to be refused, for the reason given. */
static bool take(hop_circuits *engine, hop_stream id, hop_node_id from,
                 const hop_circuit_request *request, hop_refusal *reason)
{
    hop_circuit *circuit = hop_circuit_find(engine, id);
    bool known =
        circuit && circuit->call == request->call && circuit->destination == request->destination;
    bool ends_here = request->destination == engine->node->id;
    if (known && !ends_here) {
        if (circuit->state == HOP_CIRCUIT_OPEN && hop_handoff_on_bypass(circuit, from, request))
            return true;
        if (stands_in_the_way(circuit, from, request))
            return false;
    }
    if (!known || !ends_here)
        circuit = hop_circuit_add(engine, id, request);
    if (!circuit) {
        *reason = HOP_REFUSAL_NO_CAPACITY;
        return false;
    }
    if (ends_here)
        return end_here(circuit, from, request);
    hop_search_relay(circuit, from, request);
    return true;
}

void hop_admission_on_request(hop_circuits *engine, hop_stream id, hop_node_id from,
                              hop_circuit_request request)
{
    hop_node *node = engine->node;
    const hop_circuit *known = hop_circuit_find(engine, id);
    if (known && known->asked_by == from && known->asked_token == request.token)
        return;
    hop_circuit_refusal refusal = {request.token, HOP_REFUSAL_NO_ROUTE};
    bool may_come_here = (!node->endpoint || request.destination == node->id) &&
                         id.source != node->id && request.hops_left-- > 0 &&
                         hop_path_find(&request.path, node->id) < 0 &&
                         hop_path_append(&request.path, node->id);
    if (!may_come_here || !take(engine, id, from, &request, &refusal.reason)) {
        hop_search_send_refusal(node, id, from, refusal);
        return;
    }
    hop_circuit *circuit = hop_circuit_find(engine, id);
    circuit->asked_by = from;
    circuit->asked_token = request.token;
}
