#include "net/circuit/handoff.h"

#include "core/numeric.h"
#include "net/circuit/forward.h"
#include "net/circuit/lifetime.h"
#include "net/circuit/search.h"
#include "net/circuit/shortcut.h"
#include "net/path.h"

/* Levels of quality by which a weak link must beat the one that it replaces. */
#define WORTHWHILE_GAIN 3
/* Levels that a link must lose to count as fading. */
#define FADE 2

static const hop_neighbour *next_hop(const hop_circuit *circuit)
{
    return hop_neighbours_usable(&circuit->node->neighbours, circuit->out);
}

static hop_circuit_fault describe_fault(const hop_circuit *circuit)
{
    hop_circuit_fault fault = {.node = circuit->node->id, .hard = circuit->broken};
    const hop_neighbour *next = next_hop(circuit);
    if (next && circuit->reserved)
        fault.floor = (uint8_t)(next->link.out.quality + WORTHWHILE_GAIN);
    fault.beyond = hop_path_after(&circuit->path, fault.node);
    return fault;
}

static void report(hop_circuit *circuit, hop_handoff_cause cause)
{
    circuit->effort.reported = true;
    hop_circuit_changed(circuit);
    if (circuit->direct)
        return;
    hop_riders_emit(&circuit->riders, circuit->node,
                    (hop_event){.kind = HOP_EVENT_FAULT,
                                .peer = circuit->out,
                                .packet.stream = circuit->latest.stream,
                                .cause = cause});
}

static bool is_mending_own_link(const hop_circuit *circuit)
{
    const hop_circuit_request *request = &circuit->search.request;
    return circuit->search.active && request->fault.node == circuit->node->id &&
           request->rung != HOP_RUNG_SHORTCUT;
}

static void break_link(hop_circuit *circuit, hop_break how)
{
    circuit->holds_dead_link = circuit->broken = true;
    circuit->reserved = false;
    if (how == HOP_BREAK_DISOWNED)
        hop_forward_recall_recent(circuit, circuit->out, HOP_FRAMES_HISTORY);
    else if (circuit->out != circuit->destination)
        hop_forward_rewind(circuit);
    if (is_mending_own_link(circuit)) {
        circuit->search.request.fault = describe_fault(circuit);
        circuit->search.eager = true;
    } else {
        circuit->effort.wanted = false; /* whatever was planned, begin again at once */
    }
    report(circuit, HOP_CAUSE_HARD);
}

/* In a crowd, leaving a link that is no worse than when it was chosen risks more than it gains. */
static bool is_worth_leaving(hop_circuit *circuit, hop_link_quality link)
{
    circuit->best_quality = HOP_MAX(circuit->best_quality, link.quality);
    bool fading = link.quality + FADE <= circuit->best_quality;
    circuit->was_strong |= !link.weak;
    if (hop_node_is_crowded(circuit->node))
        return link.weak && link.quality < HOP_QUALITY_KEPT_IN_CROWD;
    return link.weak &&
           (circuit->was_strong || fading || circuit->node->free_slots >= HOP_SLOTS_AMPLE);
}

static void review(hop_circuit *circuit)
{
    hop_node *node = circuit->node;
    hop_circuit_effort *effort = &circuit->effort;
    if (circuit->state != HOP_CIRCUIT_OPEN || circuit->out == HOP_NOBODY)
        return;
    const hop_neighbour *next = next_hop(circuit);
    if (!next && !circuit->broken)
        break_link(circuit, HOP_BREAK_SILENT);
    if (circuit->spare && circuit->broken)
        return;
    if (circuit->direct) {
        if (!circuit->reserved && !circuit->broken)
            break_link(circuit, HOP_BREAK_SILENT);
        return;
    }
    bool weak = next && is_worth_leaving(circuit, next->link.out);
    bool ending = hop_lifetime_is_ending(circuit);

    /* Losing the slots is a fault too. A call that has fallen silent is mended when it speaks. */
    bool speaks = hop_node_within(node, circuit->active, HOP_FRAMES_HOLD);
    if ((!weak && !ending && circuit->reserved) || !speaks) {
        if (effort->reported && next && !next->link.out.weak)
            hop_riders_emit(&circuit->riders, node,
                            (hop_event){.kind = HOP_EVENT_OUTLASTED,
                                        .peer = circuit->out,
                                        .packet.stream = circuit->latest.stream});
        effort->wanted = effort->reported = false;
        effort->next_round = HOP_NEVER;
        if (hop_node_within(node, circuit->active, 1))
            hop_shortcut_review(circuit);
        return;
    }
    if ((weak || ending) && !effort->reported && !circuit->broken)
        report(circuit, weak ? HOP_CAUSE_SOFT : HOP_CAUSE_PREDICTED);
    if (!effort->wanted || (!circuit->search.active && hop_node_due(node, effort->next_round))) {
        effort->rounds = effort->wanted ? effort->rounds : 0;
        effort->wanted = true;
        hop_circuit_fault fault = describe_fault(circuit);
        fault.foreseen = !weak && circuit->reserved && !hop_lifetime_is_over(circuit);
        hop_search_begin(circuit, &fault);
    }
}

void hop_handoff_review(hop_circuit *circuit)
{
    review(circuit);
    if (circuit->holds_dead_link && circuit->search.candidate != circuit->out)
        hop_circuit_let_go(circuit, circuit->out, false);
    circuit->holds_dead_link = false;
}

void hop_handoff_on_break(hop_circuit *circuit, hop_break how)
{
    if (circuit->state != HOP_CIRCUIT_OPEN || circuit->broken)
        return;
    break_link(circuit, how);
    hop_handoff_review(circuit);
}

void hop_handoff_on_climb(hop_circuit *circuit, hop_node_id from, const hop_circuit_climb *climb)
{
    if (circuit->state != HOP_CIRCUIT_OPEN || from != circuit->out ||
        (circuit->search.active && circuit->search.request.rung != HOP_RUNG_SHORTCUT))
        return;
    /* Our own link may be bad too. The one bypass then goes round both. */
    circuit->effort.resume = climb->resume;
    circuit->broken_ahead |= climb->fault.hard;
    circuit->warning.at = circuit->node->now;
    circuit->warning.node = climb->fault.node;
    circuit->warning.resume = climb->resume;
    hop_circuit_changed(circuit);
    if (circuit->spare && climb->fault.hard)
        return;
    circuit->effort.helping_until =
        climb->fault.hard ? hop_node_after(circuit->node, HOP_FRAMES_HELP) : 0;
    hop_search_begin(circuit, &climb->fault);
}

/* Only the position on the circuit can tell whether a node lies beyond the bad link. */
bool hop_handoff_on_bypass(hop_circuit *circuit, hop_node_id from,
                           const hop_circuit_request *request)
{
    hop_node *node = circuit->node;
    hop_path path;
    if (hop_path_find(&request->fault.beyond, node->id) < 0 ||
        !hop_path_splice(&request->path, &circuit->path, node->id, &path))
        return false;
    hop_joining_add(&circuit->joining, node,
                    &(hop_bypass){from, request->fault.node, node->now, request->rung,
                                  request->path, request->delay_spent_ms});
    circuit->active = node->now;
    uint8_t free_slots = hop_circuit_is_destination(circuit) ? UINT8_MAX : node->free_slots;
    hop_circuit_tell(node, from,
                     &(hop_circuit_message){
                         HOP_MESSAGE_CIRCUIT_ACCEPT, circuit->id,
                         .accept = {request->token, free_slots, path, hop_lifetime_tell(circuit)}});
    return true;
}

static void tell_route(const hop_circuit *circuit, hop_node_id to, const hop_path *route)
{
    hop_circuit_tell(
        circuit->node, to,
        &(hop_circuit_message){HOP_MESSAGE_CIRCUIT_ROUTE, circuit->id, .route = *route});
}

void hop_handoff_on_packet(hop_circuit *circuit, hop_node_id from)
{
    hop_node *node = circuit->node;
    hop_bypass bypass;
    hop_path path;
    bool is_first = hop_joining_take(&circuit->joining, from, &bypass);
    /* Packets keep coming another way, so a bypass this old has been given up without a word. */
    hop_joining_forget_before(&circuit->joining,
                              hop_node_after(node, -hop_node_for_crowd(node, HOP_FRAMES_RETIRE)));
    if (!is_first || !hop_path_splice(&bypass.path, &circuit->path, node->id, &path))
        return;
    hop_node_id old_in = circuit->in;
    circuit->in = from;
    circuit->delay_spent_ms = bypass.delay_spent_ms;
    tell_route(circuit, from, &path);
    if (hop_path_equal(&path, &circuit->path))
        return;

    hop_riders_emit(&circuit->riders, node,
                    (hop_event){.kind = HOP_EVENT_REJOINED,
                                .peer = bypass.fault,
                                .packet = circuit->latest,
                                .rung = bypass.rung});
    hop_circuit_set_path(circuit, &path);
    tell_route(circuit, circuit->out, &path);
    if (hop_path_find(&path, old_in) < 0 && hop_neighbours_usable(&node->neighbours, old_in))
        tell_route(circuit, old_in, &path);
}

/* The rest of the circuit has changed, and carries traffic. */
static void on_route_from_downstream(hop_circuit *circuit, const hop_path *route)
{
    hop_path path;
    if (!hop_path_splice(&circuit->path, route, circuit->node->id, &path))
        return;
    hop_circuit_set_path(circuit, &path);
    hop_circuit_retire(circuit);
    circuit->effort.helping_until = 0;
    if (!circuit->effort.wanted)
        hop_search_cancel(circuit); /* it was for a fault that someone else has mended */
    tell_route(circuit, circuit->in, &path);
    if (!hop_path_equal(&path, route))
        tell_route(circuit, circuit->out, &path); /* it crossed with a handoff further upstream */
}

void hop_handoff_on_route(hop_circuit *circuit, hop_node_id from, const hop_path *route)
{
    hop_node *node = circuit->node;
    int place = hop_path_find(route, node->id);
    int sender = hop_path_find(route, from);
    hop_path path;

    /* It can overtake the accept, and says all that the accept would. */
    if (place >= 0 && sender == place + 1 && from == circuit->search.candidate &&
        circuit->search.eager)
        hop_search_on_accept(
            circuit, from,
            &(hop_circuit_accept){circuit->search.request.token, UINT8_MAX, .path = *route});
    if (circuit->state != HOP_CIRCUIT_OPEN)
        return;

    if (place < 0 && from == circuit->out && !hop_circuit_is_source(circuit)) {
        if (hop_path_find(route, circuit->in) < 0)
            tell_route(circuit, circuit->in, route);
        hop_circuit_release(circuit, false);
    } else if (place >= 0 && sender == place + 1 && from == circuit->out) {
        on_route_from_downstream(circuit, route);
    } else if (place > 0 && sender == place - 1 && from == circuit->in &&
               hop_path_splice(route, &circuit->path, node->id, &path)) {
        hop_circuit_set_path(circuit, &path);
        tell_route(circuit, circuit->out, &path);
    }
}
