#include "net/circuit/bandwidth.h"

#include "net/circuit/diffusion.h"

bool hop_bandwidth_is_narrowed(const hop_circuit *circuit)
{
    return circuit->demand.rate == circuit->demand.min_rate;
}

static void reserve_anew(hop_circuit *circuit)
{
    hop_request reserve = {
        .kind = HOP_REQUEST_RESERVE,
        .reserve = {circuit->id, circuit->out, circuit->in, circuit->demand, .rescue = true}};
    reserve.reserve.demand.base_bytes += HOP_CIRCUIT_HEADER_BYTES;
    hop_node_request(circuit->node, &reserve);
}

/* The size of a carrier is its user's to choose. */
bool hop_bandwidth_narrow(hop_circuit *circuit)
{
    if (circuit->demand.min_rate == 0 || hop_bandwidth_is_narrowed(circuit) ||
        hop_stream_is_carrier(circuit->id))
        return false;
    circuit->demand.rate = circuit->demand.min_rate;
    circuit->search.request.demand = circuit->demand;
    if (circuit->reserved)
        reserve_anew(circuit);
    hop_diffusion_hasten(circuit);
    if (hop_circuit_is_source(circuit))
        hop_node_tell_app(circuit->node,
                          (hop_app_notice){.kind = HOP_APP_NARROWED, .id.stream = circuit->id});
    return true;
}

static void tell(const hop_circuit *circuit, hop_node_id to, hop_circuit_report report)
{
    report.narrowed = hop_bandwidth_is_narrowed(circuit);
    hop_circuit_tell(
        circuit->node, to,
        &(hop_circuit_message){HOP_MESSAGE_CIRCUIT_REPORT, circuit->id, .report = report});
}

/* One that is wrong about the rate is sent back, so that the hops beyond a repair narrow too. */
void hop_bandwidth_on_report(hop_circuit *circuit, hop_node_id from, hop_circuit_report report)
{
    if (circuit->state != HOP_CIRCUIT_OPEN || (from != circuit->out && from != circuit->in))
        return;
    bool is_news = report.narrowed && hop_bandwidth_narrow(circuit);
    if (from == circuit->in ? is_news : !report.narrowed && hop_bandwidth_is_narrowed(circuit))
        tell(circuit, circuit->out, report);
    if (from == circuit->in)
        return;
    tell(circuit, circuit->in, report);
    if (hop_circuit_is_source(circuit))
        hop_node_emit(circuit->node, (hop_event){.kind = HOP_EVENT_REPORT,
                                                 .peer = circuit->destination,
                                                 .packet.stream = circuit->id,
                                                 .receipt = report.receipt});
}

void hop_bandwidth_tick(hop_circuit *circuit)
{
    hop_node *node = circuit->node;
    bool wanted = circuit->demand.min_rate > 0 || circuit->engine->router->type->reports_calls;
    if (!wanted || !hop_circuit_is_destination(circuit) || circuit->state != HOP_CIRCUIT_OPEN ||
        hop_stream_is_carrier(circuit->id) ||
        !hop_node_expired(node, hop_later(circuit->made, circuit->reported), HOP_FRAMES_QOS_REPORT))
        return;
    circuit->reported = node->now;
    hop_node_wake(node, hop_node_after(node, HOP_FRAMES_QOS_REPORT));
    if (hop_neighbours_usable(&node->neighbours, circuit->in))
        tell(circuit, circuit->in, (hop_circuit_report){.receipt = circuit->reorder.receipt});
}
