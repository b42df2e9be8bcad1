#include "net/call/multipoint/member.h"

#include <stdlib.h>
#include <utlist.h>

#include "net/call/multipoint/graft.h"

#define REFUSALS_MAX 3

typedef enum { IDLE, JOINING, JOINED, REFUSED } phase;

typedef struct hop_membership {
    struct hop_membership *next;
    hop_session_trees *trees;
    hop_call_service *service;
    hop_session session;
    phase phase;
    hop_time since; /* it began joining */
    hop_graft graft;

    uint16_t port; /* the application's, or 0 */
    hop_direction asked;
    bool entered; /* the application has been told that it is admitted */
    hop_demand demand;
    bool sending;     /* its circuit to the initiator is open */
    hop_hold waiting; /* for that */
    hop_time next_report;

    uint8_t serial; /* of the last invitation, or 0 */
    hop_direction named;
    hop_progress from;
    hop_time invited;
} membership;

static membership *add(hop_memberships *memberships, hop_session session)
{
    hop_call_service *service = memberships->trees->service;
    membership *member = memberships->count < HOP_TREES_MAX ? malloc(sizeof *member) : NULL;
    if (!member) {
        service->node->counters[HOP_COUNTER_TABLE_FULL]++;
        return NULL;
    }
    *member = (membership){.trees = memberships->trees, .service = service, .session = session};
    LL_PREPEND(memberships->first, member);
    memberships->count++;
    return member;
}

static void discard(hop_memberships *memberships, membership *member)
{
    LL_DELETE(memberships->first, member);
    memberships->count--;
    hop_hold_clear(&member->waiting);
    free(member);
}

void hop_memberships_clear(hop_memberships *memberships)
{
    while (memberships->first)
        discard(memberships, memberships->first);
}

static membership *find(const hop_memberships *memberships, hop_session session)
{
    membership *member = memberships->first;
    while (member && !hop_session_matches(member->session, session))
        member = member->next;
    return member;
}

static hop_session_tree *tree_of(const membership *member)
{
    return member->session.stream.port ? hop_session_tree_find(member->trees, member->session)
                                       : NULL;
}

static void report(membership *member)
{
    hop_refusal refusal = member->phase == REFUSED ? member->graft.refusal : HOP_REFUSAL_KINDS;
    hop_multipoint_send(member->service,
                        &(hop_multipoint_message){HOP_MULTIPOINT_REPORT, member->session,
                                                  hop_way_by_letter(member->session.stream.source),
                                                  .refusal = refusal, .serial = member->serial});
}

static void tell_app(hop_node *node, uint16_t port, hop_refusal refusal)
{
    hop_app_notice_kind kind =
        refusal == HOP_REFUSAL_KINDS ? HOP_APP_MEMBER_ADMITTED : HOP_APP_MEMBER_REFUSED;
    hop_node_tell_app(node, (hop_app_notice){kind, .id.stream = {node->id, port},
                                             .refusal = refusal, .member = node->id});
}

static void conclude(membership *member, phase outcome)
{
    member->phase = outcome;
    if (member->named)
        report(member);
    if (member->asked && !member->entered)
        tell_app(member->service->node, member->port,
                 outcome == JOINED ? HOP_REFUSAL_KINDS : member->graft.refusal);
    member->entered = member->asked && outcome == JOINED;
    if (outcome == REFUSED)
        member->asked = HOP_DIRECTION_NONE;
}

static void begin(membership *member, int wait)
{
    hop_node *node = member->service->node;
    member->phase = JOINING;
    member->since = hop_node_after(node, wait);
    hop_graft_reset(&member->graft, member->since);
}

static void set_sending(membership *member, bool sending)
{
    hop_circuits *circuits = member->service->circuits;
    if (sending == member->sending)
        return;
    member->sending = sending;
    hop_circuits_on_app(circuits,
                        &(hop_app_request){sending ? HOP_APP_OPEN : HOP_APP_CLOSE, member->port,
                                           .to = member->session.stream.source,
                                           .demand = member->demand});
    for (hop_held *packet; sending && (packet = member->waiting.first);) {
        hop_circuits_on_app(circuits,
                            &(hop_app_request){HOP_APP_SEND, member->port, packet->id.sequence,
                                               .layers = packet->layers});
        hop_hold_remove(&member->waiting, packet);
    }
}

static void enter(hop_memberships *memberships, const hop_app_request *request)
{
    hop_node *node = memberships->trees->service->node;
    hop_session any = {.group = request->to};
    membership *member = memberships->first;
    while (member && !(member->session.group == any.group && (member->port || member->named)))
        member = member->next;
    if (!request->port || (member && member->port)) {
        tell_app(node, request->port, HOP_REFUSAL_BAD_REQUEST);
        return;
    }
    member = member ? member : add(memberships, any);
    if (!member) {
        tell_app(node, request->port, HOP_REFUSAL_NO_CAPACITY);
        return;
    }
    member->port = request->port;
    member->asked = request->direction;
    member->demand = request->demand;
    if (member->asked)
        begin(member, 0);
    hop_node_wake(node, node->now);
}

bool hop_memberships_on_app(hop_memberships *memberships, const hop_app_request *request)
{
    hop_node *node = memberships->trees->service->node;
    membership *member = memberships->first;
    while (member && (!member->port || member->port != request->port))
        member = member->next;
    if (request->kind == HOP_APP_ENTER) {
        enter(memberships, request);
    } else if (member && request->kind == HOP_APP_SEND && !member->sending) {
        hop_hold_add(&member->waiting, node,
                     (hop_packet_id){{node->id, request->port}, request->sequence},
                     request->layers);
        hop_node_wake(node, hop_node_after(node, HOP_FRAMES_HOLD));
    } else if (member && request->kind == HOP_APP_CLOSE) {
        set_sending(member, false);
        hop_hold_drop_all(&member->waiting, node, HOP_DROP_NO_CIRCUIT);
        member->port = 0;
        member->entered = false;
        member->asked = HOP_DIRECTION_NONE;
        hop_node_wake(node, node->now);
    } else {
        return false;
    }
    return true;
}

void hop_memberships_on_invite(hop_memberships *memberships, const hop_multipoint_message *invite)
{
    hop_node *node = memberships->trees->service->node;
    membership *member = find(memberships, invite->session);
    hop_node_wake(node, node->now);
    if (!invite->serial) { /* the answer to a report on a call that is over */
        if (member && member->session.stream.port)
            member->asked = member->named = HOP_DIRECTION_NONE;
        return;
    }
    member = member ? member : add(memberships, invite->session);
    if (!member || (member->serial && (int8_t)(invite->serial - member->serial) < 0))
        return;
    if (invite->serial != member->serial && invite->direction)
        begin(member, invite->wait);
    member->session = invite->session;
    member->serial = invite->serial;
    member->named = invite->direction;
    member->from = invite->progress;
    member->invited = node->now;
    if (member->phase != JOINING || !member->named)
        report(member);
}

void hop_memberships_on_answer(hop_memberships *memberships, const hop_multipoint_message *answer)
{
    membership *member = find(memberships, answer->session);
    if (member)
        hop_graft_on_answer(&member->graft, member->service->node, answer);
}

static void search(membership *member, const hop_session_tree *tree, bool down)
{
    hop_progress progress = tree ? hop_session_tree_progress(tree) : (hop_progress){0};
    const hop_multipoint_message *offer =
        hop_graft_search(&member->graft, member->service, member->session, progress);
    if (!offer)
        return;
    member->session = offer->session;
    hop_node_wake(member->service->node, member->service->node->now);
    if (down)
        hop_multipoint_send(member->service,
                            &(hop_multipoint_message){HOP_MULTIPOINT_ASK, member->session,
                                                      offer->way, .progress = progress});
}

/* A member that has been admitted is never refused: it goes on looking. */
static bool has_failed(const membership *member)
{
    return member->phase == JOINING && !member->entered &&
           (member->graft.refusers.length >= REFUSALS_MAX ||
            hop_node_expired(member->service->node, member->since, HOP_FRAMES_ENTRY));
}

static void stay_joined(membership *member, bool down)
{
    hop_node *node = member->service->node;
    hop_session_tree *tree = hop_session_tree_find(member->trees, member->session);
    if (tree)
        member->session = tree->session;
    bool is_found = member->session.stream.port != 0;
    if (down && is_found && (tree = hop_session_tree_get(member->trees, member->session)))
        hop_session_tree_listen(tree, member->named ? member->from : (hop_progress){0});
    if (down ? tree && hop_session_tree_is_fed(tree) : is_found) {
        hop_graft_reset(&member->graft, node->now);
        if (down)
            hop_node_wake(node, tree->fed + hop_session_tree_patience(tree) * node->frame);
        if (member->phase == JOINING)
            conclude(member, JOINED);
    } else if (has_failed(member)) {
        conclude(member, REFUSED);
        hop_node_wake(node, node->now);
    } else {
        search(member, tree, down);
    }
}

/* Nothing else would tell a source that joined by itself, and hears nothing, of the call's end. */
static void keep_in_touch(membership *member)
{
    hop_node *node = member->service->node;
    if (member->sending && !member->named && member->asked == HOP_DIRECTION_UP &&
        hop_node_due(node, member->next_report)) {
        report(member);
        member->next_report = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_INVITATION));
    }
}

static void review(membership *member)
{
    hop_node *node = member->service->node;
    hop_session_tree *tree = tree_of(member);
    if (tree && tree->ended)
        member->asked = member->named = HOP_DIRECTION_NONE;
    if (member->serial && hop_node_expired(node, member->invited, HOP_FRAMES_NAMED)) {
        member->serial = 0;
        member->named = HOP_DIRECTION_NONE;
    }
    unsigned direction = member->phase == REFUSED ? 0 : member->asked | member->named;
    if (direction)
        stay_joined(member, direction & HOP_DIRECTION_DOWN);
    /* After the end, stragglers may still come. */
    if (tree && !tree->ended && !(direction & HOP_DIRECTION_DOWN))
        hop_session_tree_stop_listening(tree);
    set_sending(member,
                direction & HOP_DIRECTION_UP && member->port && member->session.stream.port);
    keep_in_touch(member);
    hop_hold *waiting = &member->waiting;
    while (waiting->first && hop_node_expired(node, waiting->first->since, HOP_FRAMES_HOLD))
        hop_hold_drop(waiting, node, waiting->first, HOP_DROP_NO_CIRCUIT);
}

/* One that was dismissed is kept for a time, so that a late invitation is known for what it is. */
void hop_memberships_tick(hop_memberships *memberships)
{
    membership *member, *next;
    LL_FOREACH_SAFE(memberships->first, member, next) {
        review(member);
        if (!member->port && !member->serial)
            discard(memberships, member);
    }
}
