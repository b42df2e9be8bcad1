#include "net/call/multipoint/tree.h"

#include <stdlib.h>
#include <utlist.h>

#include "core/numeric.h"

/* Packet intervals of silence after which the initiator sends a pulse. */
#define PULSE_INTERVALS 1.5

hop_session_tree *hop_session_tree_find(const hop_session_trees *trees, hop_session session)
{
    for (hop_session_tree *tree = trees->first; tree; tree = tree->next)
        if (hop_session_matches(session, tree->session) &&
            (session.stream.port || hop_session_tree_is_fed(tree)))
            return tree;
    return NULL;
}

hop_session_tree *hop_session_tree_get(hop_session_trees *trees, hop_session session)
{
    hop_node *node = trees->service->node;
    hop_session_tree *tree = hop_session_tree_find(trees, session);
    if (tree)
        return tree;
    tree = trees->count < HOP_TREES_MAX ? malloc(sizeof *tree) : NULL;
    if (!tree) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        return NULL;
    }
    *tree = (hop_session_tree){.service = trees->service,
                               .node = node,
                               .session = session,
                               .demand.rate = 1,
                               .since = node->now,
                               .fed = HOP_NEVER};
    DL_APPEND(trees->first, tree);
    trees->count++;
    hop_node_wake(node, node->now);
    return tree;
}

void hop_session_tree_remove(hop_session_trees *trees, hop_session_tree *tree)
{
    DL_DELETE(trees->first, tree);
    trees->count--;
    hop_hold_clear(&tree->history);
    hop_hold_clear(&tree->reorder.early);
    free(tree);
}

bool hop_session_tree_is_root(const hop_session_tree *tree)
{
    return tree->session.stream.source == tree->node->id;
}

int hop_session_tree_pulse(const hop_session_tree *tree)
{
    double frames = PULSE_INTERVALS / tree->demand.rate / hop_to_seconds(tree->node->frame);
    return (int)fmin(fmax(ceil(frames), HOP_FRAMES_PULSE), HOP_FRAMES_PULSE_MAX);
}

/* Those further down wait longer, since a graft above them would feed them too. */
int hop_session_tree_patience(const hop_session_tree *tree)
{
    return 2 * hop_session_tree_pulse(tree) + HOP_FRAMES_STARVE * HOP_MIN(tree->rank, 4);
}

static bool was_fed_within(const hop_session_tree *tree, int frames)
{
    return tree->fed != HOP_NEVER && hop_node_within(tree->node, tree->fed, frames);
}

bool hop_session_tree_is_fed(const hop_session_tree *tree)
{
    return !tree->ended && was_fed_within(tree, hop_session_tree_patience(tree));
}

/* No history reaches back so far, and the sequence numbers may since have come round. */
static bool has_lost_its_place(const hop_session_tree *tree)
{
    return tree->fed != HOP_NEVER && !was_fed_within(tree, HOP_FRAMES_TREE_IDLE);
}

hop_progress hop_session_tree_progress(const hop_session_tree *tree)
{
    if (has_lost_its_place(tree))
        return (hop_progress){0};
    hop_progress progress = tree->progress;
    progress.starved = tree->fed != HOP_NEVER && !hop_session_tree_is_fed(tree);
    if (!progress.known && tree->reorder.started) {
        progress.known = true;
        progress.next = tree->reorder.expected;
    }
    return progress;
}

bool hop_session_tree_can_feed(const hop_session_tree *tree, hop_progress other)
{
    hop_progress own = tree->progress;
    bool has_more = own.known && (!other.known || hop_serial_after(own.next, other.next) > 0);
    bool is_ahead = !other.starved || has_more || hop_serial_after(own.pulse, other.pulse) > 0;
    return hop_session_tree_is_fed(tree) &&
           (hop_session_tree_is_root(tree) || (is_ahead && !tree->node->endpoint));
}

bool hop_session_tree_admit(hop_session_tree *tree, uint16_t sequence)
{
    if (has_lost_its_place(tree))
        tree->progress.known = tree->reorder.started = false;
    if (!tree->progress.known)
        tree->seen = (hop_window){.newest = sequence};
    if (!hop_window_admit(&tree->seen, sequence))
        return false;
    tree->progress.known = true;
    tree->progress.next = (uint16_t)(tree->seen.newest + 1);
    tree->fed = tree->node->now;
    return true;
}

static void forget_old_packets(hop_session_tree *tree)
{
    for (hop_held *oldest; (oldest = tree->history.first);) {
        if (tree->history.count < HOP_HOLD_MAX &&
            hop_node_within(tree->node, oldest->since, HOP_FRAMES_TREE_HISTORY))
            return;
        for (size_t i = 0; i < tree->branch_count; i++)
            if (tree->branches[i].backlog == oldest)
                tree->branches[i].backlog = oldest->next;
        hop_hold_remove(&tree->history, oldest);
    }
}

static void deliver(hop_session_tree *tree, hop_packet_id id, hop_layers layers)
{
    hop_reorder *reorder = &tree->reorder;
    if (!reorder->started)
        reorder->expected = id.sequence;
    if (hop_serial_after(id.sequence, reorder->expected) >= 0)
        hop_reorder_on_packet(reorder, tree->node, id, layers);
}

hop_held *hop_session_tree_keep(hop_session_tree *tree, hop_packet_id id, hop_layers layers)
{
    if (tree->listening)
        deliver(tree, id, layers);
    forget_old_packets(tree);
    return hop_hold_add(&tree->history, tree->node, id, layers);
}

hop_held *hop_session_tree_recall(hop_session_tree *tree, hop_progress other)
{
    forget_old_packets(tree);
    hop_held *packet = other.known ? tree->history.first : NULL;
    while (packet && hop_serial_after(packet->id.sequence, other.next) < 0)
        packet = packet->next;
    return packet;
}

void hop_session_tree_listen(hop_session_tree *tree, hop_progress from)
{
    hop_reorder *reorder = &tree->reorder;
    if (tree->listening)
        return;
    tree->listening = tree->has_listened = true;
    if (!from.known)
        from = hop_session_tree_progress(tree);
    /* Only a packet that the history still holds could be delivered again. */
    int overlap = hop_serial_after(reorder->expected, from.next);
    if (reorder->started && overlap > 0 && overlap <= HOP_WINDOW_SIZE)
        from.next = reorder->expected;
    reorder->started = from.known;
    reorder->expected = from.next;
    for (hop_held *packet = hop_session_tree_recall(tree, from); packet; packet = packet->next)
        deliver(tree, packet->id, packet->layers);
}

void hop_session_tree_stop_listening(hop_session_tree *tree)
{
    tree->listening = false;
    hop_hold_clear(&tree->reorder.early);
}
