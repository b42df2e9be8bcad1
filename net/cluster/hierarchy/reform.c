#include "net/cluster/hierarchy/reform.h"

#include <limits.h>
#include <stdlib.h>

#include "core/numeric.h"
#include "net/cluster/hierarchy/office.h"
#include "net/cluster/hierarchy/order.h"
#include "net/cluster/hierarchy/title.h"

/* Two primes. Switches with ids below the stride never make the same cluster id. */
#define ID_STRIDE 1021u
#define ID_MODULUS 65521u
#define IDS_EACH (ID_MODULUS / ID_STRIDE)

static const hop_hierarchy_settings *sizes_of(const hop_member *member)
{
    return &member->clusterer.node->settings.hierarchy;
}

static int size_of(const hop_member *member, int level)
{
    return (int)hop_atlas_level(&member->atlas, level - 1).count;
}

static hop_cluster_id new_id(hop_member *member, int level)
{
    hop_cluster_id id = 0;
    for (unsigned tries = 0; tries < IDS_EACH; tries++) {
        unsigned turn = member->tiers[level].foundings++ % IDS_EACH;
        id = (hop_cluster_id)((member->clusterer.node->id + turn * ID_STRIDE) % ID_MODULUS);
        if (!hop_atlas_find(&member->atlas, level, id))
            break;
    }
    return id;
}

static void found_parent(hop_member *member, int level)
{
    if (level == HOP_TOP_MAX) {
        member->clusterer.node->counters[HOP_COUNTER_TABLE_FULL]++;
        return;
    }
    hop_office_set_parent(member, level, new_id(member, level + 1));
    hop_office_expect(member, level + 1, 1);
}

/* The lower the better; INT_MAX for a union that would have to split. */
static int misfit(const hop_member *member, int size)
{
    const hop_hierarchy_settings *sizes = sizes_of(member);
    return size > sizes->split ? INT_MAX : abs(size - sizes->preferred);
}

/* A switch prefers a cluster with room, then one in which it has many neighbours. */
static hop_cluster_id cluster_to_join(const hop_member *member, bool needs_room)
{
    hop_cluster_id best = HOP_NO_CLUSTER;
    int best_worth = 0;
    for (size_t i = 0; i < member->peer_count; i++) {
        const hop_address *theirs = hop_peer_address(member, member->peers[i]);
        bool has_room = member->peers[i]->size < sizes_of(member)->split;
        if (!theirs || theirs->at[1] == member->address.at[1] || (needs_room && !has_room))
            continue;
        int worth = has_room ? HOP_NEIGHBOURS_MAX : 0;
        for (size_t j = 0; j < member->peer_count; j++) {
            const hop_address *other = hop_peer_address(member, member->peers[j]);
            worth += other && other->at[1] == theirs->at[1];
        }
        if (worth > best_worth) {
            best_worth = worth;
            best = theirs->at[1];
        }
    }
    return best;
}

/* Any cluster of that level that a child of ours of the level below adjoins. */
static hop_cluster_id way_out(const hop_cluster_state *state, int level)
{
    for (size_t i = 0; i < state->gateway_count; i++)
        if (state->gateways[i].peer_level == level)
            return state->gateways[i].peer;
    return HOP_NO_CLUSTER;
}

static bool borders_on(const hop_member *member, int level, hop_cluster_id cluster)
{
    hop_siblings children = hop_atlas_level(&member->atlas, level - 1);
    for (size_t i = 0; i < children.count; i++) {
        const hop_cluster_state *child = children.states[i];
        for (size_t g = 0; g < child->gateway_count; g++)
            if (child->gateways[g].peer_level == level && child->gateways[g].peer == cluster)
                return true;
    }
    return false;
}

/* Of two small clusters only the lesser moves, or they could change places. */
static hop_cluster_id merge_partner(const hop_member *member, int level)
{
    hop_siblings siblings = hop_atlas_level(&member->atlas, level);
    hop_cluster_id ours = member->address.at[level], best = HOP_NO_CLUSTER;
    int size = size_of(member, level), least = INT_MAX;
    for (size_t i = 0; i < siblings.count; i++) {
        const hop_cluster_state *other = siblings.states[i];
        bool would_come = other->size < size || (other->size == size && other->cluster > ours);
        int cost = misfit(member, size + other->size);
        if (other->cluster != ours && !(would_come && other->size < sizes_of(member)->merge) &&
            cost < least && borders_on(member, level, other->cluster)) {
            least = cost;
            best = other->cluster;
        }
    }
    return best;
}

static hop_cluster_order order_for(const hop_member *member, int level, bool founds)
{
    return (hop_cluster_order){
        .level = (uint8_t)level, .cluster = member->address.at[level], .founds = founds};
}

static void move_all(hop_member *member, int level, hop_cluster_id to, bool founds)
{
    hop_siblings children = hop_atlas_level(&member->atlas, level - 1);
    hop_cluster_order order = order_for(member, level, founds);
    for (size_t i = 0; i < children.count; i++)
        order.transfers[order.count++] = (hop_transfer){children.states[i]->cluster, to};
    hop_order_give(member, &order);
}

/* Cuts until every part is within the size, and returns how many there are. */
static size_t cut(hop_member *member, int level, hop_siblings children, hop_children *parts)
{
    hop_children adjacent[HOP_CHILDREN_MAX] = {0};
    parts[0] = 0;
    for (size_t i = 0; i < children.count; i++) {
        parts[0] |= hop_child(i);
        for (size_t j = 0; j < children.count; j++)
            if (hop_clusters_adjoin(children.states[i], children.states[j]))
                adjacent[i] |= hop_child(j);
    }
    size_t count = 1;
    for (size_t i = 0; i < count; i++) {
        while (hop_children_count(parts[i]) > sizes_of(member)->split) {
            parts[count] = hop_split(adjacent, parts[i]);
            parts[i] &= ~parts[count];
            bool even = abs(hop_children_count(parts[i]) - hop_children_count(parts[count++])) <= 1;
            member->clusterer.node
                ->counters[even ? HOP_COUNTER_EVEN_CUTS : HOP_COUNTER_UNEVEN_CUTS]++;
            hop_member_count(member, level, HOP_COUNTER_CLUSTER_SPLITS);
        }
    }
    return count;
}

/* Our own part keeps the id, unless the voters say otherwise. */
static void split(hop_member *member, int level)
{
    hop_siblings children = hop_atlas_level(&member->atlas, level - 1);
    hop_children parts[HOP_CHILDREN_MAX], ours = 0;
    for (size_t i = 0; i < children.count; i++)
        if (children.states[i]->cluster == member->address.at[level - 1])
            ours = hop_child(i);
    hop_cluster_order order = order_for(member, level, true);
    size_t count = cut(member, level, children, parts), heir = 0;
    while (heir < count && !(parts[heir] & ours))
        heir++;
    if (level == 1)
        heir = hop_title_award(member, parts, count, heir);
    for (size_t i = 0; i < count; i++) {
        if (i == heir)
            continue;
        hop_cluster_id id = new_id(member, level);
        for (hop_children left = parts[i]; left; left &= left - 1)
            order.transfers[order.count++] =
                (hop_transfer){children.states[hop_children_first(left)]->cluster, id};
    }
    hop_order_give(member, &order);
}

/* A child that is alone joins another cluster. One that can name none starts again as a top. */
static void change_membership(hop_member *member, int level)
{
    const hop_advert *child = hop_member_advert(member, level - 1);
    hop_cluster_id to = level == 1 ? cluster_to_join(member, false) : HOP_NO_CLUSTER;
    if (level > 1 && child)
        to = way_out(&child->state, level);
    if (to == HOP_NO_CLUSTER && level == 1)
        found_parent(member, 0);
    else
        hop_office_set_parent(member, level - 1, to);
    hop_member_count(member, level, HOP_COUNTER_CLUSTER_MOVES);
}

static void recover(hop_member *member, int level)
{
    int size = size_of(member, level);
    if (size == 1) {
        change_membership(member, level);
        return;
    }
    hop_cluster_id partner =
        size < sizes_of(member)->merge ? merge_partner(member, level) : HOP_NO_CLUSTER;
    bool founds = partner == HOP_NO_CLUSTER;
    move_all(member, level, founds ? new_id(member, level) : partner, founds);
    hop_member_count(member, level,
                     founds ? HOP_COUNTER_CLUSTER_SPLITS : HOP_COUNTER_CLUSTER_MERGES);
}

/* Of tops that meet, the lowest founds their parent, and the others join it. */
static hop_task way_up(const hop_cluster_state *top)
{
    if (way_out(top, top->level + 1) != HOP_NO_CLUSTER)
        return HOP_TASK_ATTACH;
    if (top->gateway_count == 0)
        return HOP_TASK_NONE;
    return way_out(top, top->level) > top->cluster ? HOP_TASK_FOUND : HOP_TASK_AWAIT;
}

static void attach(hop_member *member, int level, const hop_cluster_state *top)
{
    hop_cluster_id parent = way_out(top, level + 1);
    if (parent == HOP_NO_CLUSTER)
        found_parent(member, level);
    else
        hop_office_set_parent(member, level, parent);
    hop_member_count(member, level, HOP_COUNTER_CLUSTER_MOVES);
}

static hop_task task_at(const hop_member *member, int level)
{
    const hop_tier *tier = &member->tiers[level];
    const hop_advert *advert = hop_member_advert(member, level);
    int size = size_of(member, level);
    if (!tier->leading || !member->tiers[level - 1].in_office)
        return HOP_TASK_NONE;
    if (!hop_office_has_quorum(member, level))
        return HOP_TASK_RECOVER;
    if (!tier->in_office || !advert)
        return HOP_TASK_NONE;
    /* A top rises before it splits, or each part would found a parent of its own. */
    hop_task rise = level == member->address.top ? way_up(&advert->state) : HOP_TASK_NONE;
    if (size > sizes_of(member)->split)
        return level > 1 && (rise == HOP_TASK_ATTACH || rise == HOP_TASK_FOUND) ? rise
                                                                                : HOP_TASK_SPLIT;
    if (level == 1 && size == 1 && cluster_to_join(member, true) != HOP_NO_CLUSTER)
        return HOP_TASK_JOIN;
    if (level == 1 && hop_title_is_lost(member))
        return HOP_TASK_RECOVER;
    if (level < member->address.top)
        return size < sizes_of(member)->merge && merge_partner(member, level) != HOP_NO_CLUSTER
                   ? HOP_TASK_MERGE
                   : HOP_TASK_NONE;
    return rise == HOP_TASK_NONE && size == 1 && level > 1 ? HOP_TASK_RETIRE : rise;
}

/* Then it has yet to hear from its leader, most likely, and a new id would trouble everyone. */
static bool may_be_the_greater_part(const hop_member *member, int level)
{
    const hop_advert *advert = hop_member_advert(member, level);
    int size = size_of(member, level);
    return size > 1 && (!advert || 2 * size > advert->state.size);
}

/*
 * A switch needs no one's word that it has no neighbour in its cluster. But one that has never
 * heard from the cluster followed stale news there, and in haste would only follow more.
 */
static bool has_lost_its_cluster(const hop_member *member)
{
    const hop_advert *own = hop_member_advert(member, 0);
    return own && way_out(&own->state, 0) == HOP_NO_CLUSTER && hop_member_advert(member, 1);
}

/* How long the need must last before it is acted on, in frames. */
static int wait_for(const hop_member *member, int level, hop_task task)
{
    int patience = hop_member_patience(member, level);
    switch (task) {
    case HOP_TASK_BEGIN:
        return hop_node_for_crowd(member->clusterer.node, HOP_FRAMES_FIRST_CLUSTER);
    case HOP_TASK_RECOVER:
        /* From level 3 up, link states are long, and wait their turn at each of many hops. */
        if (level > 2 || (level == 2 && may_be_the_greater_part(member, level)))
            return 2 * patience;
        return level == 1 && has_lost_its_cluster(member) ? patience / 8 : patience;
    case HOP_TASK_ATTACH:
        /* Tops that all came at once would make one vast cluster, and flood it. */
        return member->formed >> level & 1 ? patience / 8 : patience;
    case HOP_TASK_SPLIT:
    case HOP_TASK_FOUND:
        return patience / 2;
    case HOP_TASK_JOIN:
        return patience;
    case HOP_TASK_MERGE:
        return 2 * patience;
    default:
        return 3 * patience;
    }
}

static hop_time task_due(const hop_member *member, int level)
{
    const hop_tier *tier = &member->tiers[level];
    hop_time wait = wait_for(member, level, tier->task) * member->clusterer.node->frame;
    hop_time due = tier->task_since + (hop_time)(tier->task_waits * (double)wait);
    hop_time patience = hop_member_patience(member, level) * member->clusterer.node->frame;
    /* Children that seem to be cut off may only be unheard of yet, while news is still coming. */
    if (tier->task == HOP_TASK_RECOVER && level > 1)
        return HOP_CLAMP(member->atlas.changed[level - 1] + patience / 2, due, due + patience);
    /* Those that the last order sent away may not have said so yet. */
    if (tier->task == HOP_TASK_SPLIT && tier->promised > 1)
        return hop_later(due, tier->promised_until);
    return due;
}

static void carry_out(hop_member *member, int level, hop_task task)
{
    const hop_advert *advert = hop_member_advert(member, level);
    if (task == HOP_TASK_RECOVER) {
        recover(member, level);
    } else if (task == HOP_TASK_SPLIT) {
        /* The parts of the universal cluster need a parent before they part. */
        if (level == member->address.top && advert->state.gateway_count == 0)
            found_parent(member, level);
        else
            split(member, level);
    } else if (task == HOP_TASK_JOIN) {
        change_membership(member, level);
    } else if (task == HOP_TASK_MERGE) {
        move_all(member, level, merge_partner(member, level), false);
        hop_member_count(member, level, HOP_COUNTER_CLUSTER_MERGES);
    } else if (task == HOP_TASK_RETIRE) {
        hop_office_set_parent(member, level - 1, HOP_NO_CLUSTER);
    } else {
        attach(member, level, &advert->state);
    }
}

/* A switch that is new joins a cluster with room, or founds one that its neighbours may join. */
static void begin(hop_member *member)
{
    hop_cluster_id cluster = cluster_to_join(member, true);
    if (cluster == HOP_NO_CLUSTER)
        found_parent(member, 0);
    else
        hop_office_set_parent(member, 0, cluster);
}

void hop_reform_review(hop_member *member, int level)
{
    hop_node *node = member->clusterer.node;
    hop_tier *tier = &member->tiers[level];
    hop_task task = level ? task_at(member, level) : HOP_TASK_BEGIN;
    if (task != tier->task && task != HOP_TASK_NONE) {
        tier->task_since = node->now;
        tier->task_waits = (float)hop_random_between(&node->random, 1, 2);
    }
    tier->task = task;
    if (task == HOP_TASK_NONE)
        return;
    hop_time due = task_due(member, level);
    if (due > node->now) {
        member->review_due = hop_earlier(member->review_due, due);
        return;
    }
    tier->task = HOP_TASK_NONE;
    if (level)
        carry_out(member, level, task);
    else
        begin(member);
    hop_member_stir(member);
}
