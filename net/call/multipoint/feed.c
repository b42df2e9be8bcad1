#include "net/call/multipoint/feed.h"

#include "core/numeric.h"
#include "net/call/multipoint/branch.h"

/* So many more copies than new packets show that a carrier is not needed this far. */
#define LATENESS_MAX 8
#define SHORTCUT_DOUBLINGS_MAX 7

static bool is_needed(const hop_session_tree *tree)
{
    return !tree->ended && !hop_session_tree_is_root(tree) &&
           (tree->listening || tree->branch_count > 0);
}

static bool is_sound(const hop_session_tree *tree, const hop_feed *feed)
{
    return !feed->closing && !feed->spare &&
           hop_node_within(tree->node, feed->heard, hop_session_tree_patience(tree));
}

/* The sound feed, other than that one, that most often brings packets first. May be NULL. */
static const hop_feed *best_but(const hop_session_tree *tree, const hop_feed *other)
{
    const hop_feed *best = NULL;
    for (const hop_feed *feed = tree->feeds; feed < tree->feeds + tree->feed_count; feed++)
        if (feed != other && is_sound(tree, feed) && (!best || feed->lateness < best->lateness))
            best = feed;
    return best;
}

/* Empty when the carrier no longer comes here. */
static hop_path path_of(const hop_session_tree *tree, const hop_feed *feed)
{
    hop_carrier carrier;
    bool lives = hop_carrier_find(tree->service->circuits, feed->carrier, &carrier) &&
                 carrier.state != HOP_CARRIER_ENDED;
    return lives ? *carrier.path : (hop_path){0};
}

static void give_up(hop_session_tree *tree, hop_feed *feed)
{
    if (!feed->spare)
        feed->next_note = hop_node_wake(tree->node, tree->node->now);
    feed->spare = true;
}

/* A new branch to this node takes the place of any before it. NULL when there is no room. */
static hop_feed *feed_for(hop_session_tree *tree, const hop_carrier *carrier)
{
    hop_node *node = tree->node;
    for (size_t i = 0; i < tree->feed_count; i++)
        if (hop_stream_equal(tree->feeds[i].carrier, carrier->id))
            return &tree->feeds[i];
    if (carrier->state == HOP_CARRIER_ENDED)
        return NULL;
    if (tree->feed_count == HOP_FEEDS_MAX) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        return NULL;
    }
    bool ends_here = carrier->to == node->id;
    for (size_t i = 0; ends_here && i < tree->feed_count; i++)
        if (tree->feeds[i].ends_here)
            give_up(tree, &tree->feeds[i]);
    hop_node_wake(node, node->now);
    tree->feeds[tree->feed_count] =
        (hop_feed){carrier->id, ends_here, .next_note = hop_node_after(node, HOP_FRAMES_RENEWAL)};
    return &tree->feeds[tree->feed_count++];
}

static void ask(const hop_session_tree *tree, const hop_path *way)
{
    hop_multipoint_send(tree->service,
                        &(hop_multipoint_message){HOP_MULTIPOINT_ASK, tree->session, *way,
                                                  .progress = hop_session_tree_progress(tree)});
}

static void on_farewell(hop_session_tree *tree, hop_feed *feed)
{
    feed->closing = true;
    hop_path path = path_of(tree, feed);
    hop_path way = hop_way_back(&path, tree->node->id);
    if (is_needed(tree) && !best_but(tree, feed))
        ask(tree, &way);
}

/* The wait grows, since there may be no room for the shorter branch. */
static void offer_shortcut(const hop_session_tree *tree, hop_feed *late, const hop_path *way)
{
    if (tree->node->now < late->next_offer)
        return;
    late->next_offer = hop_node_after(tree->node, HOP_FRAMES_MERGE << late->offers);
    late->offers = HOP_MIN(late->offers + 1, SHORTCUT_DOUBLINGS_MAX);
    hop_multipoint_send(tree->service,
                        &(hop_multipoint_message){HOP_MULTIPOINT_OFFER, tree->session, *way,
                                                  .carrier = late->carrier.port});
}

/*
 * The feed that brings packets first cannot be fed through this node by the late one, so dropping
 * the late one closes no loop. Of a stretch that two share, only the last node acts.
 */
static void on_late_feed(hop_session_tree *tree, hop_feed *late)
{
    hop_node_id id = tree->node->id;
    const hop_feed *early = best_but(tree, late);
    if (!hop_session_tree_is_root(tree) && (!early || early->lateness > LATENESS_MAX / 2))
        return;
    if (late->ends_here) {
        give_up(tree, late);
        return;
    }
    hop_path path = path_of(tree, late), other = early ? path_of(tree, early) : (hop_path){0};
    hop_path way = hop_way_on(&path, id), beside = hop_way_on(&other, id);
    if (way.length > 1 && (beside.length < 2 || beside.nodes[1] != way.nodes[1]))
        offer_shortcut(tree, late, &way);
}

static void note_race(hop_session_tree *tree, hop_feed *feed, bool was_first)
{
    feed->lateness = HOP_CLAMP(feed->lateness + (was_first ? -1 : 1), 0, LATENESS_MAX);
    if (feed->lateness < LATENESS_MAX || !is_sound(tree, feed))
        return;
    on_late_feed(tree, feed);
    feed->lateness = LATENESS_MAX / 2 + 1;
}

bool hop_feeds_on_packet(hop_session_tree *tree, const hop_carrier *carrier, hop_packet_id id,
                         hop_layers layers)
{
    hop_node *node = tree->node;
    hop_reader reader = hop_reader_on(layers.base);
    bool is_data = id.stream.port != 0, is_root = hop_session_tree_is_root(tree);
    hop_word word = is_data ? HOP_WORD_KINDS : hop_read_below(&reader, HOP_WORD_KINDS);
    if (is_data ? !hop_stream_equal(id.stream, tree->session.stream) : !hop_reader_done(&reader))
        return false;
    hop_feed *feed = feed_for(tree, carrier);
    bool was_fed = hop_session_tree_is_fed(tree), is_new = false;
    if (!is_root) {
        tree->demand = carrier->demand;
        tree->ended |= word == HOP_WORD_END;
        is_new = is_data ? hop_branches_on_packet(tree, id, layers)
                         : word == HOP_WORD_PULSE && hop_branches_on_pulse(tree, id.sequence);
    }
    if (is_new)
        tree->rank = (uint8_t)HOP_MIN(hop_label_rank(carrier->label) + 1, UINT8_MAX);
    if (was_fed != hop_session_tree_is_fed(tree))
        hop_node_wake(node, node->now);
    if (!feed)
        return true;
    feed->heard = node->now;
    if (word == HOP_WORD_FAREWELL)
        on_farewell(tree, feed);
    else
        note_race(tree, feed, is_new);
    return true;
}

/* The wait grows, in case the engine leads each new branch back beside the other. */
void hop_feeds_on_shortcut(hop_session_tree *tree, const hop_multipoint_message *offer)
{
    hop_node *node = tree->node;
    for (const hop_feed *feed = tree->feeds; feed < tree->feeds + tree->feed_count; feed++) {
        if (feed->ends_here && feed->carrier.port == offer->carrier && is_sound(tree, feed) &&
            is_needed(tree) && node->now >= tree->next_shortcut) {
            tree->next_shortcut = hop_node_after(node, HOP_FRAMES_MERGE << tree->shortcuts);
            tree->shortcuts = HOP_MIN(tree->shortcuts + 1, SHORTCUT_DOUBLINGS_MAX);
            ask(tree, &offer->way);
        }
    }
}

/* The initiator's first branch may come before the invitation does. */
static bool may_yet_be_needed(const hop_session_tree *tree)
{
    return !tree->has_listened && tree->rank <= 1 &&
           !hop_node_expired(tree->node, tree->since, HOP_FRAMES_LEASE);
}

static void renew_or_leave(hop_session_tree *tree, hop_feed *feed, const hop_path *path)
{
    hop_node *node = tree->node;
    if (!is_needed(tree) && !may_yet_be_needed(tree))
        give_up(tree, feed);
    if (feed->closing || tree->ended || !hop_node_due(node, feed->next_note))
        return;
    hop_multipoint_type type = feed->spare ? HOP_MULTIPOINT_LEAVE : HOP_MULTIPOINT_RENEW;
    hop_multipoint_send(tree->service,
                        &(hop_multipoint_message){type, tree->session, hop_way_back(path, node->id),
                                                  .carrier = feed->carrier.port});
    feed->next_note = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_RENEWAL));
}

void hop_feeds_tick(hop_session_tree *tree)
{
    for (size_t i = tree->feed_count; i-- > 0;) {
        hop_feed *feed = &tree->feeds[i];
        hop_path path = path_of(tree, feed);
        if (!path.length)
            *feed = tree->feeds[--tree->feed_count];
        else if (feed->ends_here)
            renew_or_leave(tree, feed, &path);
    }
}
