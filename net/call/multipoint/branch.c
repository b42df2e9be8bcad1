#include "net/call/multipoint/branch.h"

#include "core/numeric.h"

/* A backlog goes this many times as fast as the call. */
#define CATCH_UP_SPEED 2

static void say(const hop_session_tree *tree, const hop_branch *branch, hop_word word)
{
    uint8_t byte = (uint8_t)word;
    hop_carrier_send(tree->service->circuits, branch->carrier,
                     (hop_packet_id){.sequence = tree->progress.pulse},
                     (hop_layers){.base = {&byte, 1}});
}

static void refuse(const hop_session_tree *tree, const hop_path *way, hop_refusal refusal)
{
    hop_multipoint_send(
        tree->service,
        &(hop_multipoint_message){HOP_MULTIPOINT_REFUSE, tree->session, *way, .refusal = refusal});
}

void hop_branches_add(hop_session_tree *tree, const hop_path *way, hop_progress progress)
{
    hop_node *node = tree->node;
    hop_carrier_order order = {HOP_CALL_MULTIPOINT, hop_way_end(way), tree->demand,
                               .label = hop_session_label(tree->session, tree->rank)};
    order.demand.base_bytes = HOP_MAX(order.demand.base_bytes, 1); /* for the words */
    hop_stream carrier = {0};
    if (tree->branch_count < HOP_BRANCHES_MAX)
        carrier = hop_carrier_open(tree->service->circuits, &order);
    else
        node->counters[HOP_COUNTER_TABLE_FULL]++;
    if (!carrier.port) {
        refuse(tree, way, HOP_REFUSAL_NO_CAPACITY);
        return;
    }
    hop_held *backlog = hop_session_tree_recall(tree, progress);
    tree->branches[tree->branch_count++] = (hop_branch){.to = order.to,
                                                        .carrier = carrier,
                                                        .way = *way,
                                                        .backlog = backlog,
                                                        .since = node->now,
                                                        .renewed = node->now,
                                                        .retired = HOP_NEVER};
    node->counters[HOP_COUNTER_GRAFTS]++;
    hop_node_wake(node, node->now);
}

static hop_branch *branch_to(hop_session_tree *tree, hop_node_id to)
{
    for (size_t i = 0; i < tree->branch_count; i++)
        if (tree->branches[i].to == to && tree->branches[i].retired == HOP_NEVER)
            return &tree->branches[i];
    return NULL;
}

/* Others may be fed from along it, so it goes on for a while, and warns them. */
static void retire(hop_session_tree *tree, hop_branch *branch)
{
    branch->retired = branch->next_farewell = hop_node_wake(tree->node, tree->node->now);
}

/* Whoever asks again after it has had time to be fed is getting nothing by the old branch. */
static void on_ask(hop_session_tree *tree, hop_branch *old, const hop_multipoint_message *ask)
{
    if (old && (!old->open || hop_node_within(tree->node, old->since, HOP_FRAMES_GRAFT / 2)))
        return;
    if (!hop_session_tree_can_feed(tree, ask->progress)) {
        refuse(tree, &ask->way, HOP_REFUSAL_NO_ROUTE);
        return;
    }
    if (old)
        retire(tree, old);
    hop_branches_add(tree, &ask->way, ask->progress);
}

void hop_branches_on_message(hop_session_tree *tree, const hop_multipoint_message *message)
{
    hop_branch *branch = branch_to(tree, hop_way_end(&message->way));
    bool is_named = branch && branch->carrier.port == message->carrier;
    if (message->type == HOP_MULTIPOINT_ASK)
        on_ask(tree, branch, message);
    else if (is_named && message->type == HOP_MULTIPOINT_RENEW)
        branch->renewed = tree->node->now;
    else if (is_named)
        retire(tree, branch);
}

bool hop_branches_on_packet(hop_session_tree *tree, hop_packet_id id, hop_layers layers)
{
    if (!hop_session_tree_admit(tree, id.sequence))
        return false;
    hop_held *packet = hop_session_tree_keep(tree, id, layers);
    for (hop_branch *branch = tree->branches; branch < tree->branches + tree->branch_count;
         branch++) {
        if (!branch->backlog && branch->open)
            hop_carrier_send(tree->service->circuits, branch->carrier, id, layers);
        else if (!branch->backlog)
            branch->backlog = packet;
    }
    return true;
}

bool hop_branches_on_pulse(hop_session_tree *tree, uint16_t pulse)
{
    if (tree->fed != HOP_NEVER && hop_serial_after(pulse, tree->progress.pulse) <= 0)
        return false;
    tree->progress.pulse = pulse;
    tree->fed = tree->node->now;
    for (size_t i = 0; i < tree->branch_count; i++)
        if (tree->branches[i].open)
            say(tree, &tree->branches[i], HOP_WORD_PULSE);
    return true;
}

static void catch_up(hop_session_tree *tree, hop_branch *branch)
{
    hop_node *node = tree->node;
    double interval = fmin(1 / (double)tree->demand.rate, hop_to_seconds(node->frame));
    while (branch->backlog && hop_node_due(node, branch->backlog_due)) {
        hop_held *packet = branch->backlog;
        branch->backlog = packet->next;
        branch->backlog_due += hop_from_seconds(interval / CATCH_UP_SPEED);
        hop_carrier_send(tree->service->circuits, branch->carrier, packet->id, packet->layers);
    }
}

/* False when the branch is to close. */
static bool tend_open(hop_session_tree *tree, hop_branch *branch)
{
    hop_node *node = tree->node;
    if (!branch->open) {
        branch->open = true;
        branch->since = branch->renewed = branch->backlog_due = node->now;
        if (!branch->backlog)
            say(tree, branch, HOP_WORD_PULSE); /* so that those along it know of it at once */
    }
    catch_up(tree, branch);
    if (tree->ended && !branch->backlog) {
        say(tree, branch, HOP_WORD_END);
        return false;
    }
    if (branch->retired == HOP_NEVER && hop_node_expired(node, branch->renewed, HOP_FRAMES_LEASE))
        retire(tree, branch);
    if (branch->retired == HOP_NEVER)
        return true;
    if (hop_node_due(node, branch->next_farewell)) {
        say(tree, branch, HOP_WORD_FAREWELL);
        branch->next_farewell = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_FAREWELL));
    }
    return !hop_node_expired(node, branch->retired, HOP_FRAMES_GRAFT);
}

static bool tend(hop_session_tree *tree, hop_branch *branch)
{
    hop_carrier carrier;
    if (!hop_carrier_find(tree->service->circuits, branch->carrier, &carrier) ||
        carrier.state == HOP_CARRIER_ENDED)
        return false;
    if (carrier.state == HOP_CARRIER_REFUSED) {
        refuse(tree, &branch->way, carrier.refusal);
        return false;
    }
    return carrier.state == HOP_CARRIER_SETTING_UP || tend_open(tree, branch);
}

void hop_branches_tick(hop_session_tree *tree)
{
    for (size_t i = tree->branch_count; i-- > 0;) {
        if (tend(tree, &tree->branches[i]))
            continue;
        hop_carrier_close(tree->service->circuits, tree->branches[i].carrier);
        tree->branches[i] = tree->branches[--tree->branch_count];
    }
}
