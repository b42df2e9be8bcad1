#include "net/call/multipoint/host.h"

#include <stdlib.h>
#include <utlist.h>

#include "core/numeric.h"
#include "net/call/multipoint/branch.h"
#include "net/circuit/message.h"

typedef struct {
    hop_node_id id;
    hop_direction direction; /* none while it is being dismissed */
    uint8_t serial;
    bool answered;
    hop_progress from;
    hop_time turn; /* when it may begin to look for the tree */
    hop_time next_letter;
} target;

typedef struct hop_hosted_call {
    struct hop_hosted_call *next;
    hop_session_tree *tree; /* which lasts while this does */
    target targets[HOP_TARGETS_MAX];
    size_t target_count;
    uint8_t serial;
    hop_time next_turn;
} hosted_call;

void hop_host_clear(hop_host *host)
{
    hosted_call *call, *next;
    LL_FOREACH_SAFE(host->first, call, next)
        free(call);
    host->first = NULL;
}

static void tell_app(const hosted_call *call, hop_node_id member, hop_refusal refusal)
{
    hop_app_notice_kind kind =
        refusal == HOP_REFUSAL_KINDS ? HOP_APP_MEMBER_ADMITTED : HOP_APP_MEMBER_REFUSED;
    hop_node_tell_app(call->tree->node,
                      (hop_app_notice){kind, .id.stream = call->tree->session.stream,
                                       .refusal = refusal, .member = member});
}

static void open_call(hop_host *host, const hop_app_request *request, bool port_is_taken)
{
    hop_node *node = host->trees->service->node;
    hop_session session = {
        {node->id, request->port}, request->to, (uint8_t)hop_random_bits(&node->random)};
    bool valid = request->port && !port_is_taken && !hop_stream_is_carrier(session.stream) &&
                 hop_demand_is_valid(request->demand);
    while (valid && hop_session_tree_find(host->trees, session))
        session.token++;
    hosted_call *call = valid ? calloc(1, sizeof *call) : NULL;
    hop_session_tree *tree = call ? hop_session_tree_get(host->trees, session) : NULL;
    if (!tree) {
        free(call);
        hop_refusal refusal = valid ? HOP_REFUSAL_NO_CAPACITY : HOP_REFUSAL_BAD_REQUEST;
        hop_node_tell_app(node, (hop_app_notice){HOP_APP_REFUSED, .id.stream = session.stream,
                                                 .refusal = refusal});
        return;
    }
    tree->demand = request->demand;
    tree->fed = node->now;
    tree->hosted = true;
    call->tree = tree;
    LL_APPEND(host->first, call);
}

static target *find_target(hosted_call *call, hop_node_id id)
{
    for (size_t i = 0; i < call->target_count; i++)
        if (call->targets[i].id == id)
            return &call->targets[i];
    return NULL;
}

static void set_direction(hosted_call *call, target *member, hop_direction direction)
{
    hop_node *node = call->tree->node;
    call->serial = (uint8_t)(call->serial % UINT8_MAX + 1);
    *member = (target){.id = member->id,
                       .direction = direction,
                       .serial = call->serial,
                       .from = {.known = true, .next = call->tree->progress.next},
                       .turn = node->now,
                       .next_letter = hop_node_wake(node, node->now)};
}

/* The first branch can only begin here. Later targets look for the tree in turn, as it grows. */
static void give_turn(hosted_call *call, target *member)
{
    hop_session_tree *tree = call->tree;
    hop_node *node = tree->node;
    member->turn = hop_later(call->next_turn, node->now);
    call->next_turn = member->turn + HOP_FRAMES_TURN * node->frame;
    if (tree->branch_count == 0) {
        hop_path way = hop_way_by_letter(member->id);
        hop_branches_add(tree, &way, member->from);
        member->turn = hop_node_after(node, HOP_FRAMES_SETUP_ANSWER);
        call->next_turn += HOP_FRAMES_TURN * node->frame;
    }
}

static void name_target(hosted_call *call, hop_node_id id, hop_direction direction)
{
    hop_node *node = call->tree->node;
    target *member = find_target(call, id);
    if ((member ? member->direction : HOP_DIRECTION_NONE) == direction)
        return;
    if (id == node->id || id > HOP_NODE_MAX) {
        tell_app(call, id, HOP_REFUSAL_BAD_REQUEST);
        return;
    }
    if (!member && call->target_count == HOP_TARGETS_MAX) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        tell_app(call, id, HOP_REFUSAL_NO_CAPACITY);
        return;
    }
    if (!member) {
        member = &call->targets[call->target_count++];
        *member = (target){.id = id};
    }
    bool gains_a_branch = direction & ~member->direction & HOP_DIRECTION_DOWN;
    set_direction(call, member, direction);
    if (gains_a_branch)
        give_turn(call, member);
}

static void send_packet(hosted_call *call, const hop_app_request *request)
{
    hop_session_tree *tree = call->tree;
    hop_packet_id id = {tree->session.stream, request->sequence};
    if (request->layers.base.size > tree->demand.base_bytes ||
        request->layers.extra.size > tree->demand.extra_bytes) {
        hop_node_drop(tree->node, id, HOP_NOBODY, HOP_DROP_TOO_BIG);
        return;
    }
    /* An application that outlives the network layer does not begin again from 0. */
    for (size_t i = 0; !tree->progress.known && i < call->target_count; i++)
        call->targets[i].from.next = request->sequence;
    hop_branches_on_packet(tree, id, request->layers);
}

/* Receivers hear of the end through the tree, after its last packet. */
static void close_call(hosted_call *call)
{
    call->tree->ended = true;
    for (size_t i = call->target_count; i-- > 0;) {
        target *member = &call->targets[i];
        if (member->direction & HOP_DIRECTION_DOWN)
            *member = call->targets[--call->target_count];
        else if (member->direction)
            set_direction(call, member, HOP_DIRECTION_NONE);
    }
    hop_node_wake(call->tree->node, call->tree->node->now);
}

bool hop_host_on_app(hop_host *host, const hop_app_request *request)
{
    hosted_call *call = host->first;
    while (call && (call->tree->ended || call->tree->session.stream.port != request->port))
        call = call->next;
    if (request->kind == HOP_APP_HOST)
        open_call(host, request, call != NULL);
    else if (call && request->kind == HOP_APP_NAME)
        name_target(call, request->to, request->direction);
    else if (call && request->kind == HOP_APP_SEND)
        send_packet(call, request);
    else if (call && request->kind == HOP_APP_CLOSE)
        close_call(call);
    else
        return request->kind == HOP_APP_NAME;
    return true;
}

/* A refusal is final, so the target is dismissed in case it is still trying. */
static void conclude(hosted_call *call, target *member, hop_refusal refusal)
{
    member->answered = true;
    member->next_letter = hop_node_after(call->tree->node, HOP_FRAMES_INVITATION);
    if (!member->direction)
        return;
    tell_app(call, member->id, refusal);
    if (refusal != HOP_REFUSAL_KINDS)
        set_direction(call, member, HOP_DIRECTION_NONE);
}

void hop_host_on_report(hop_host *host, const hop_multipoint_message *report)
{
    hop_call_service *service = host->trees->service;
    hosted_call *call = host->first;
    while (call && !hop_session_matches(report->session, call->tree->session))
        call = call->next;
    target *member = call ? find_target(call, hop_way_end(&report->way)) : NULL;
    if (member && member->serial == report->serial && !member->answered)
        conclude(call, member, report->refusal);
    else if (!report->serial && (!call || call->tree->ended))
        hop_multipoint_send(
            service,
            &(hop_multipoint_message){HOP_MULTIPOINT_INVITE, report->session, .way = report->way});
    hop_node_wake(service->node, service->node->now);
}

static void invite(hosted_call *call, target *member)
{
    hop_node *node = call->tree->node;
    hop_time wait = HOP_CLAMP((member->turn - node->now) / node->frame, 0, UINT8_MAX);
    hop_multipoint_message message = {HOP_MULTIPOINT_INVITE,         call->tree->session,
                                      hop_way_by_letter(member->id), .progress = member->from,
                                      .serial = member->serial,      .direction = member->direction,
                                      .wait = (uint8_t)wait};
    message.progress.known = !member->answered; /* one that has restarted had those already */
    hop_multipoint_send(call->tree->service, &message);
    int frames = member->answered ? HOP_FRAMES_INVITATION : HOP_FRAMES_GRAFT;
    member->next_letter = hop_node_wake(node, hop_node_after(node, frames));
}

static void tend(hosted_call *call)
{
    hop_session_tree *tree = call->tree;
    hop_node *node = tree->node;
    if (!tree->ended && hop_node_expired(node, tree->fed, hop_session_tree_pulse(tree))) {
        hop_branches_on_pulse(tree, (uint16_t)(tree->progress.pulse + 1));
        hop_node_wake(node, hop_node_after(node, hop_session_tree_pulse(tree)));
    }
    for (size_t i = call->target_count; i-- > 0;) {
        target *member = &call->targets[i];
        int patience = member->direction ? HOP_FRAMES_ENTRY + HOP_FRAMES_GRAFT : HOP_FRAMES_LEASE;
        if (!member->answered && hop_node_expired(node, member->turn, patience))
            conclude(call, member, HOP_REFUSAL_NO_ROUTE);
        if (member->answered && !member->direction)
            *member = call->targets[--call->target_count];
        else if (hop_node_due(node, member->next_letter))
            invite(call, member);
    }
}

void hop_host_tick(hop_host *host)
{
    for (hosted_call **link = &host->first, *call; (call = *link);) {
        tend(call);
        if (call->tree->ended && call->target_count == 0) {
            call->tree->hosted = false;
            *link = call->next;
            free(call);
        } else {
            link = &call->next;
        }
    }
}
