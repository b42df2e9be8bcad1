#include "net/circuit/search.h"

#include "core/numeric.h"
#include "net/circuit/bandwidth.h"
#include "net/circuit/choice.h"
#include "net/circuit/diffusion.h"
#include "net/circuit/effort.h"
#include "net/circuit/forward.h"
#include "net/circuit/lifetime.h"
#include "net/circuit/priority.h"
#include "net/path.h"

/* The old link is broken, or has lost its slots. */
static bool is_rescue(const hop_circuit_search *search)
{
    return hop_search_is_repair(search) && search->request.fault.floor == 0;
}

void hop_search_send_refusal(hop_node *node, hop_stream circuit, hop_node_id to,
                             hop_circuit_refusal refusal)
{
    node->counters[HOP_COUNTER_CIRCUIT_REFUSALS]++;
    hop_circuit_tell(
        node, to, &(hop_circuit_message){HOP_MESSAGE_CIRCUIT_REFUSE, circuit, .refusal = refusal});
}

static void fail(hop_circuit *circuit)
{
    hop_circuit_search *search = &circuit->search;
    search->active = false;
    if (search->asker != HOP_NOBODY) {
        hop_search_send_refusal(circuit->node, circuit->id, search->asker,
                                (hop_circuit_refusal){search->request.token, search->reason});
        hop_circuit_release(circuit, false);
    } else {
        hop_effort_on_failure(circuit);
    }
}

/* After a climb from a hard fault, the packets that are stuck downstream go again from here. */
static void recall_stuck_packets(hop_circuit *circuit)
{
    const hop_circuit_fault *fault = &circuit->search.request.fault;
    if (fault->hard && fault->node != circuit->node->id && circuit->out != HOP_NOBODY)
        hop_forward_recall_from(circuit, circuit->out, circuit->effort.resume);
}

/* Nodes further on give up sooner, so that their refusals come in time. */
static hop_time patience_for(const hop_circuit *circuit, hop_circuit_choice choice)
{
    const hop_circuit_search *search = &circuit->search;
    hop_time frame = circuit->node->frame;
    hop_time patience = frame * (hop_search_is_repair(search)
                                     ? hop_node_for_crowd(circuit->node, HOP_FRAMES_REPAIR_ANSWER)
                                     : HOP_FRAMES_SETUP_ANSWER);
    patience -= patience / 2 * search->request.path.length / HOP_PATH_MAX;
    return hop_search_is_repair(search) ? patience
                                        : patience + frame * HOP_FRAMES_SETUP_HOP * choice.hops;
}

static void set_pace(hop_circuit *circuit, hop_circuit_choice choice)
{
    const hop_node *node = circuit->node;
    hop_circuit_search *search = &circuit->search;
    hop_rung rung = search->request.rung;
    search->hasty =
        is_rescue(search) || (hop_search_is_repair(search) && rung != HOP_RUNG_SHORTCUT &&
                              !search->request.fault.foreseen &&
                              node->free_slots >= HOP_SLOTS_SCARCE && !hop_node_is_crowded(node));
    bool trusted =
        hop_search_is_repair(search)
            ? search->hasty && (choice.sure || circuit->broken || search->asker != HOP_NOBODY)
            : node->settings.circuits.early_data;
    /* With no slot free and none to share, the request itself will most likely never leave. */
    search->eager =
        trusted && (node->free_slots > 0 || circuit->reserved || circuit->holds_dead_link);
    /* A brief has no room for the delay so far. */
    search->briefed = search->eager && hop_search_is_repair(search) && rung == HOP_RUNG_HANDOFF &&
                      !circuit->demand.max_delay_ms;
}

static hop_circuit_message request_message(const hop_circuit *circuit)
{
    return (hop_circuit_message){HOP_MESSAGE_CIRCUIT_REQUEST, circuit->id,
                                 .request = circuit->search.request};
}

/* The request would take the turn of data that is ready to go, and can carry its brief. */
static void reserve_and_request(hop_circuit *circuit)
{
    hop_node *node = circuit->node;
    hop_circuit_search *search = &circuit->search;
    bool deferred = search->briefed && (search->request.by_brief || circuit->broken);
    search->request_due =
        deferred ? hop_node_wake(node, hop_node_after(node, HOP_FRAMES_BRIEF)) : HOP_NEVER;
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_circuit_message message = request_message(circuit);
    if (!deferred)
        hop_circuit_message_encode(&writer, &message);
    hop_request reserve = {
        .kind = HOP_REQUEST_RESERVE,
        .send = hop_circuit_control(node, search->candidate, &writer),
        .reserve = {circuit->id, search->candidate, circuit->in, circuit->demand,
                    .rescue = is_rescue(search),
                    .hurried = search->briefed && node->free_slots >= HOP_SLOTS_AMPLE}};
    if (hop_circuit_is_source(circuit))
        reserve.reserve.since_packet = (node->now - circuit->active) % node->frame;
    reserve.reserve.demand.base_bytes += HOP_CIRCUIT_HEADER_BYTES;
    hop_node_request(node, &reserve);
}

static void ask(hop_circuit *circuit, hop_circuit_choice choice)
{
    hop_node *node = circuit->node;
    hop_circuit_search *search = &circuit->search;
    search->candidate = choice.node;
    hop_path_append(&search->tried, choice.node);
    search->request.directions = choice.directions;
    search->request.delay_spent_ms = circuit->delay_spent_ms + choice.delay_ms;
    search->request.rung = HOP_MAX(search->request.rung, choice.rung);
    search->firm = search->accepted = false;
    search->asked = node->now;
    search->deadline = hop_node_wake(node, node->now + patience_for(circuit, choice));
    circuit->first_asked = hop_earlier(circuit->first_asked, node->now);
    /* A link that has only just come back is too poor to carry a long backlog. */
    if (circuit->broken && choice.node == circuit->out)
        hop_forward_shed(circuit);
    set_pace(circuit, choice);
    reserve_and_request(circuit);
    if (search->eager)
        recall_stuck_packets(circuit);
    hop_forward_tick(circuit);
}

static void wait_for_route(hop_circuit *circuit)
{
    hop_circuit_search *search = &circuit->search;
    int frames = search->asker == HOP_NOBODY ? HOP_FRAMES_SOURCE_ROUTE : HOP_FRAMES_SETUP_ROUTE;
    search->sought = true;
    search->deadline = hop_node_wake(circuit->node, hop_node_after(circuit->node, frames));
    hop_router *router = circuit->engine->router;
    router->type->seek(router, circuit->destination, HOP_SEEK_ANY);
}

static bool is_forbidden(const hop_circuit *circuit)
{
    return !hop_search_is_repair(&circuit->search) &&
           (hop_diffusion_forbids(circuit) || hop_circuit_takes_kept_slots(circuit));
}

static void advance(hop_circuit *circuit)
{
    hop_circuit_search *search = &circuit->search;
    hop_circuit_choice choice = hop_circuit_choose(circuit);
    if (is_forbidden(circuit)) {
        circuit->node->counters[HOP_COUNTER_HEAD_REFUSALS] += hop_circuit_takes_kept_slots(circuit);
        choice = (hop_circuit_choice){.node = HOP_NOBODY, .blocked = true};
    }
    if (choice.blocked)
        search->reason = HOP_REFUSAL_NO_CAPACITY;
    else if (choice.too_slow && search->reason == HOP_REFUSAL_NO_ROUTE)
        search->reason = HOP_REFUSAL_TOO_SLOW;
    if (choice.node != HOP_NOBODY && hop_effort_must_queue(circuit, choice.node))
        hop_effort_queue(circuit);
    else if (choice.node != HOP_NOBODY)
        ask(circuit, choice);
    else if (choice.no_route && !hop_search_is_repair(search) && !search->sought)
        wait_for_route(circuit);
    else
        fail(circuit);
}

static void drop_candidate(hop_circuit *circuit, bool tear_down)
{
    hop_node_id candidate = circuit->search.candidate;
    if (candidate == HOP_NOBODY)
        return;
    circuit->search.candidate = HOP_NOBODY;
    hop_circuit_let_go(circuit, candidate, tear_down && candidate != circuit->out);
    if (candidate != circuit->out || circuit->broken)
        hop_forward_recall_recent(circuit, candidate, HOP_FRAMES_HISTORY);
}

void hop_search_cancel(hop_circuit *circuit)
{
    drop_candidate(circuit, true);
    circuit->search.active = false;
}

static void start(hop_circuit *circuit, hop_node_id asker, const hop_circuit_request *request)
{
    circuit->search = (hop_circuit_search){
        .active = true, .request = *request, .asker = asker, .candidate = HOP_NOBODY};
    advance(circuit);
}

static hop_circuit_request own_request(hop_circuit *circuit, const hop_circuit_fault *fault)
{
    hop_circuit_request request = hop_circuit_request_of(circuit);
    request.token = (uint16_t)hop_random_bits(&circuit->node->random);
    hop_circuit_request_aim(&request, circuit->node->id, fault);
    return request;
}

void hop_search_begin(hop_circuit *circuit, const hop_circuit_fault *fault)
{
    hop_circuit_request request = own_request(circuit, fault);
    hop_search_cancel(circuit);
    hop_circuit_retire(circuit);
    circuit->effort.next_round = HOP_NEVER;
    circuit->effort.may_climb = true;
    start(circuit, HOP_NOBODY, &request);
}

void hop_search_shorten(hop_circuit *circuit, const hop_circuit_fault *stretch)
{
    hop_circuit_request request = own_request(circuit, stretch);
    request.rung = HOP_RUNG_SHORTCUT;
    request.hops_left = stretch->beyond.length;
    circuit->effort.may_climb = false;
    start(circuit, HOP_NOBODY, &request);
}

void hop_search_relay(hop_circuit *circuit, hop_node_id asker, const hop_circuit_request *request)
{
    circuit->in = asker;
    circuit->path = request->path;
    start(circuit, asker, request);
}

void hop_search_take_up(hop_circuit *circuit)
{
    hop_circuit_search *search = &circuit->search;
    const hop_circuit_effort *effort = &circuit->effort;
    bool between_rounds = effort->wanted && effort->next_round != HOP_NEVER;
    if (search->active || !(between_rounds || effort->helping_until > circuit->node->now))
        return;
    hop_circuit_choice choice = hop_circuit_choose(circuit);
    if (choice.node == HOP_NOBODY || hop_effort_must_queue(circuit, choice.node) ||
        is_forbidden(circuit))
        return;
    search->active = true;
    search->request.token++;
    ask(circuit, choice);
}

void hop_search_forgive(hop_circuit *circuit, hop_node_id neighbour)
{
    hop_circuit_search *search = &circuit->search;
    int place = hop_path_find(&search->tried, neighbour);
    if (place >= 0 && !search->active)
        search->tried.nodes[place] = search->tried.nodes[--search->tried.length];
}

/* Makes the candidate the outgoing link. The old one is kept until the new one carries traffic. */
static void switch_over(hop_circuit *circuit)
{
    hop_circuit_search *search = &circuit->search;
    if (!search->eager)
        recall_stuck_packets(circuit);
    if (circuit->out != search->candidate) {
        circuit->retiring = circuit->out;
        circuit->retire_by =
            hop_node_after(circuit->node, hop_node_for_crowd(circuit->node, HOP_FRAMES_RETIRE));
    }
    if (circuit->state == HOP_CIRCUIT_SETTING_UP)
        circuit->opened = circuit->node->now;
    circuit->out = search->candidate;
    circuit->best_quality = 0;
    circuit->was_strong = false;
    circuit->reserved = true;
    circuit->broken = search->active = false;
    search->candidate = HOP_NOBODY;
    circuit->effort = (hop_circuit_effort){.next_round = HOP_NEVER};
    circuit->state = HOP_CIRCUIT_OPEN;
    circuit->active = circuit->node->now;
    hop_node_wake(circuit->node, circuit->node->now);
}

/* A circuit is promised only once its slots are firm, unless a repair cannot wait for that. */
static void succeed_if_ready(hop_circuit *circuit)
{
    hop_node *node = circuit->node;
    hop_circuit_search *search = &circuit->search;
    if (!search->accepted || !(search->firm || search->hasty))
        return;
    if (hop_effort_is_too_late(circuit)) {
        hop_circuit_refuse(circuit, HOP_REFUSAL_NO_CAPACITY);
        return;
    }
    switch_over(circuit);
    if (search->accept.narrowed)
        hop_bandwidth_narrow(circuit);
    hop_circuit_set_path(circuit, &search->accept.path);
    hop_circuit_message message = {HOP_MESSAGE_CIRCUIT_ACCEPT, circuit->id,
                                   .accept = search->accept};
    message.accept.free_slots = HOP_MIN(message.accept.free_slots, node->free_slots);
    hop_lifetime_on_news(circuit, search->accept.lifetime);
    if (search->asker != HOP_NOBODY)
        message.accept.lifetime = hop_lifetime_tell(circuit);
    message.accept.narrowed = hop_bandwidth_is_narrowed(circuit);
    hop_circuit_tell(node, search->asker, &message);
    if (hop_search_is_own_setup(&circuit->search)) {
        circuit->admitted = node->now;
        if (!hop_stream_is_carrier(circuit->id))
            hop_node_tell_app(node,
                              (hop_app_notice){.kind = HOP_APP_ADMITTED, .id.stream = circuit->id});
    }
}

static bool awaits(const hop_circuit *circuit, hop_node_id from, uint16_t token)
{
    const hop_circuit_search *search = &circuit->search;
    return search->active && from == search->candidate && token == search->request.token;
}

void hop_search_on_accept(hop_circuit *circuit, hop_node_id from, const hop_circuit_accept *accept)
{
    hop_circuit_search *search = &circuit->search;
    hop_path path;
    if (!awaits(circuit, from, accept->token) ||
        !hop_path_splice(&circuit->path, &accept->path, circuit->node->id, &path))
        return;
    hop_capacity_on_accept(&circuit->engine->capacity, circuit->node, from, circuit->destination,
                           accept->free_slots);
    search->accepted = true;
    search->accept = *accept;
    search->accept.path = path;
    succeed_if_ready(circuit);
}

void hop_search_on_refusal(hop_circuit *circuit, hop_node_id from, hop_circuit_refusal refusal)
{
    if (!awaits(circuit, from, refusal.token))
        return;
    if (refusal.reason == HOP_REFUSAL_NO_CAPACITY) {
        circuit->search.reason = refusal.reason;
        hop_capacity_on_refusal(&circuit->engine->capacity, circuit->node, from,
                                circuit->destination, circuit->demand);
    } else if (circuit->search.reason == HOP_REFUSAL_NO_ROUTE) {
        circuit->search.reason = refusal.reason;
    }
    drop_candidate(circuit, false);
    advance(circuit);
}

/* Only the acknowledgement may have been lost, so the branch is torn down in case it has begun. */
void hop_search_on_unacknowledged(hop_circuit *circuit, hop_node_id to, uint16_t token)
{
    if (awaits(circuit, to, token) && !circuit->search.accepted)
        hop_search_on_silence(circuit);
}

void hop_search_on_reservation(hop_circuit *circuit, const hop_reservation *reservation)
{
    if (reservation->outcome == HOP_RESERVATION_FIRM) {
        circuit->search.firm = true;
        succeed_if_ready(circuit);
        return;
    }
    if (hop_search_is_vital(&circuit->search) && hop_bandwidth_narrow(circuit)) {
        reserve_and_request(circuit);
        return;
    }
    /* Slots belong to the sender, so there is no room toward any other neighbour either. */
    circuit->search.reason = HOP_REFUSAL_NO_CAPACITY;
    if (hop_search_is_vital(&circuit->search))
        hop_priority_make_room(circuit);
    drop_candidate(circuit, true);
    fail(circuit);
}

/* A refusal is final, so it must not rest on queries that went out before the call was made. */
static void on_partition(hop_circuit *circuit)
{
    hop_time began = circuit->search.deadline - HOP_FRAMES_SOURCE_ROUTE * circuit->node->frame;
    if (hop_node_within(circuit->node, began, HOP_FRAMES_SOURCE_DOUBT))
        wait_for_route(circuit);
    else
        hop_circuit_refuse(circuit, HOP_REFUSAL_NO_ROUTE);
}

void hop_search_on_route(hop_circuit *circuit, bool reachable)
{
    hop_circuit_search *search = &circuit->search;
    bool waiting = search->active && search->candidate == HOP_NOBODY;
    if (!waiting && reachable)
        hop_search_take_up(circuit);
    else if (waiting && !reachable && search->asker == HOP_NOBODY)
        on_partition(circuit);
    else if (waiting)
        advance(circuit);
}

void hop_search_on_silence(hop_circuit *circuit)
{
    drop_candidate(circuit, true);
    advance(circuit);
}

void hop_search_tick(hop_circuit *circuit)
{
    hop_circuit_search *search = &circuit->search;
    if (search->candidate != HOP_NOBODY && hop_node_due(circuit->node, search->request_due)) {
        hop_circuit_message message = request_message(circuit);
        search->request_due = HOP_NEVER;
        hop_circuit_tell(circuit->node, search->candidate, &message);
    }
    if (circuit->search.active && hop_node_due(circuit->node, circuit->search.deadline))
        hop_search_on_silence(circuit);
}
