#include "net/cluster/hierarchy/office.h"

#include "core/numeric.h"
#include "net/cluster/hierarchy/border.h"
#include "net/cluster/hierarchy/qos.h"
#include "net/cluster/hierarchy/spread.h"
#include "net/cluster/hierarchy/title.h"

/* What has changed: gateways' ids or voters, the clusters adjoined outside the parent, or more. */
typedef enum { SAME, RETOUCHED, OUTLOOK, RESHAPED } difference;

hop_node_id hop_office_rank(const hop_member *member, int level, int rank)
{
    hop_siblings children = hop_atlas_level(&member->atlas, level - 1);
    int passed = -1;
    for (; rank >= 0 && passed != HOP_NOBODY; rank--) {
        int next = HOP_NOBODY;
        for (size_t i = 0; i < children.count; i++)
            if (children.states[i]->leader > passed)
                next = HOP_MIN(next, children.states[i]->leader);
        passed = next;
    }
    return passed < 0 ? HOP_NOBODY : (hop_node_id)passed;
}

bool hop_office_has_quorum(const hop_member *member, int level)
{
    const hop_node *node = member->clusterer.node;
    const hop_tier *tier = &member->tiers[level];
    const hop_advert *advert = hop_member_advert(member, level);
    bool promised = node->now < tier->promised_until;
    if (tier->overruled || (!advert && !promised))
        return false;
    size_t size = advert ? advert->state.size : UINT8_MAX;
    size_t votes = 2 * hop_atlas_level(&member->atlas, level - 1).count;
    bool casting_vote = advert && advert->state.leader == node->id;
    return votes + casting_vote > (promised ? HOP_MIN(size, tier->promised) : size);
}

void hop_office_expect(hop_member *member, int level, size_t size)
{
    hop_tier *tier = &member->tiers[level];
    tier->promised = (uint8_t)size;
    tier->promised_until =
        hop_node_after(member->clusterer.node, 2 * hop_member_patience(member, level));
}

static int64_t key_of(const hop_gateway *gateway)
{
    return (int64_t)gateway->peer_level << 32 | (int64_t)gateway->peer << 16 | gateway->id;
}

/* Keeps them in order, nearest first, so that a full list loses the farthest. */
static void add_gateway(hop_member *member, hop_cluster_state *state, const hop_gateway *gateway)
{
    size_t place = 0;
    while (place < state->gateway_count && key_of(&state->gateways[place]) < key_of(gateway))
        place++;
    if (place < state->gateway_count && key_of(&state->gateways[place]) == key_of(gateway)) {
        hop_service *across = &state->gateways[place].across;
        *across = hop_service_either(*across, gateway->across);
        return;
    }
    if (state->gateway_count == HOP_GATEWAYS_MAX) {
        member->clusterer.node->counters[HOP_COUNTER_TABLE_FULL]++;
        if (place == HOP_GATEWAYS_MAX)
            return;
        state->gateway_count--;
    }
    for (size_t i = state->gateway_count++; i > place; i--)
        state->gateways[i] = state->gateways[i - 1];
    state->gateways[place] = *gateway;
}

static void add_links(hop_member *member, hop_cluster_state *state)
{
    const hop_node *node = member->clusterer.node;
    for (size_t i = 0; i < member->peer_count; i++) {
        hop_gateway gateway;
        if (!hop_border_gateway(member, member->peers[i], &gateway))
            continue;
        const hop_neighbour *far = hop_neighbours_usable(&node->neighbours, member->peers[i]->id);
        gateway.across = hop_service_of_link(node, far, HOP_OUTWARD);
        gateway.inward = gateway.outward = HOP_SERVICE_IDEAL;
        add_gateway(member, state, &gateway);
    }
}

static void add_ways_out(hop_member *member, hop_cluster_state *state)
{
    const hop_address *address = &member->address;
    hop_siblings children = hop_atlas_level(&member->atlas, state->level - 1);
    state->size = (uint8_t)children.count;
    for (size_t i = 0; i < children.count; i++) {
        for (size_t g = 0; g < children.states[i]->gateway_count; g++) {
            const hop_gateway *gateway = &children.states[i]->gateways[g];
            int level = gateway->peer_level;
            /* A child that has not yet heard of a merge may name our own side as the far one. */
            if (level >= state->level &&
                (level > address->top || gateway->peer != address->at[level]))
                add_gateway(member, state, gateway);
        }
    }
}

static void add_groups(hop_member *member, hop_cluster_state *state)
{
    if (state->level == 0) {
        state->groups = member->groups;
        return;
    }
    hop_siblings children = hop_atlas_level(&member->atlas, state->level - 1);
    for (size_t i = 0; i < children.count; i++)
        for (size_t g = 0; g < children.states[i]->groups.count; g++)
            if (!hop_groups_add(&state->groups, children.states[i]->groups.numbers[g]))
                member->clusterer.node->counters[HOP_COUNTER_TABLE_FULL]++;
}

/* All but the services of a cluster, which are costly to work out. */
static void draft(hop_member *member, int level, hop_advert *advert)
{
    hop_node *node = member->clusterer.node;
    const hop_advert *old = hop_member_advert(member, level);
    *advert = (hop_advert){.serial = old ? (uint16_t)(old->serial + 1) : 0,
                           .parent = hop_parent_in(&member->address, level),
                           .state = {.level = (uint8_t)level,
                                     .cluster = member->address.at[level],
                                     .leader = node->id,
                                     .size = 1}};
    if (level == 0)
        add_links(member, &advert->state);
    else
        add_ways_out(member, &advert->state);
    if (level == 1)
        advert->voters = hop_title_voters(member);
    add_groups(member, &advert->state);
}

static void characterise(const hop_member *member, hop_cluster_state *state)
{
    if (state->level == 0)
        return;
    hop_siblings children = hop_atlas_level(&member->atlas, state->level - 1);
    hop_qos_characterise(&(hop_cluster_map){member->address, children.count, children.states},
                         state);
}

static size_t next_peer(const hop_cluster_state *state, size_t place)
{
    int64_t peer = key_of(&state->gateways[place]) >> 16;
    while (place < state->gateway_count && key_of(&state->gateways[place]) >> 16 == peer)
        place++;
    return place;
}

static bool is_to_sibling(const hop_cluster_state *state, size_t place)
{
    return place < state->gateway_count && state->gateways[place].peer_level == state->level;
}

/* Which gateways join two clusters matters less than whether any does. */
static difference compare(const hop_advert *told, const hop_advert *now)
{
    const hop_cluster_state *a = &told->state, *b = &now->state;
    if (told->parent != now->parent || a->leader != b->leader || a->size != b->size)
        return RESHAPED;
    size_t i = 0, j = 0;
    for (; i < a->gateway_count && j < b->gateway_count; i = next_peer(a, i), j = next_peer(b, j))
        if (key_of(&a->gateways[i]) >> 16 != key_of(&b->gateways[j]) >> 16)
            break;
    if (i < a->gateway_count || j < b->gateway_count)
        return is_to_sibling(a, i) || is_to_sibling(b, j) ? RESHAPED : OUTLOOK;
    bool same = a->gateway_count == b->gateway_count && hop_groups_equal(&a->groups, &b->groups) &&
                hop_voters_equal(&told->voters, &now->voters);
    for (i = 0; same && i < a->gateway_count; i++)
        same = key_of(&a->gateways[i]) == key_of(&b->gateways[i]);
    return same ? SAME : RETOUCHED;
}

static void publish(hop_member *member, hop_advert *advert)
{
    hop_tier *tier = &member->tiers[advert->state.level];
    characterise(member, &advert->state);
    tier->published = tier->weighed = member->clusterer.node->now;
    tier->stale_since = HOP_NEVER;
    hop_spread_publish(member, advert);
}

static bool has_waited(hop_member *member, hop_time since, int frames)
{
    hop_node *node = member->clusterer.node;
    hop_time due = since + hop_node_for_crowd(node, frames) * node->frame;
    if (due > node->now)
        member->review_due = hop_earlier(member->review_due, due);
    return due <= node->now;
}

static bool services_are_news(hop_member *member, const hop_advert *told, hop_advert *now)
{
    hop_tier *tier = &member->tiers[now->state.level];
    if (!has_waited(member, tier->weighed, HOP_FRAMES_ADVERT_SERVICES * (now->state.level + 1)))
        return false;
    tier->weighed = member->clusterer.node->now;
    characterise(member, &now->state);
    return hop_qos_is_news(&told->state, &now->state);
}

/* A change waits a little for others like it, and longer after a link state has just gone. */
static bool is_due(hop_member *member, hop_advert *now)
{
    int level = now->state.level;
    hop_tier *tier = &member->tiers[level];
    const hop_advert *told = hop_member_advert(member, level);
    if (!told || !tier->published)
        return true;
    difference change = compare(told, now);
    if (change == SAME) {
        tier->stale_since = HOP_NEVER;
        return has_waited(member, tier->published, HOP_FRAMES_ADVERT_REFRESH * (level + 1)) ||
               services_are_news(member, told, now);
    }
    tier->stale_since = hop_earlier(tier->stale_since, member->clusterer.node->now);
    if (change == RETOUCHED)
        return has_waited(member, tier->stale_since, HOP_FRAMES_ADVERT_RETOUCH * (level + 1));
    int pause = change == RESHAPED ? HOP_FRAMES_ADVERT_PAUSE * (level + 2) / 2
                                   : HOP_FRAMES_ADVERT_OUTLOOK * (level + 1);
    return has_waited(member, tier->stale_since, HOP_FRAMES_ADVERT_GATHER * level) &&
           has_waited(member, tier->published, pause);
}

static void review_leadership(hop_member *member, int level)
{
    hop_node *node = member->clusterer.node;
    hop_tier *tier = &member->tiers[level];
    bool leading =
        member->tiers[level - 1].leading && hop_office_rank(member, level, 0) == node->id;
    if (leading && !tier->leading)
        tier->leading_since = node->now;
    tier->leading = leading;
    if (!leading)
        tier->in_office = tier->overruled = false;
    if (!leading || tier->in_office || !hop_office_has_quorum(member, level))
        return;
    /* A newcomer is the lowest that it knows of only until it has heard of the others. */
    const hop_advert *advert = hop_member_advert(member, level);
    if (advert && !has_waited(member, tier->leading_since, HOP_FRAMES_SUCCESSION * level))
        return;
    tier->in_office = true;
    tier->published = 0;
    if (level == 1 && (!advert || advert->state.leader != node->id) &&
        hop_clusterer_is_shown(&member->clusterer))
        hop_member_count(member, level, HOP_COUNTER_HEAD_CHANGES);
}

void hop_office_review(hop_member *member, int level)
{
    if (level > 0)
        review_leadership(member, level);
    if (!member->tiers[level].in_office || (level > 0 && !hop_office_has_quorum(member, level)))
        return;
    hop_advert advert;
    draft(member, level, &advert);
    if (is_due(member, &advert))
        publish(member, &advert);
}

void hop_office_set_parent(hop_member *member, int level, hop_cluster_id parent)
{
    hop_member_set_parent(member, level, parent);
    hop_border_review(member);
    hop_advert advert;
    draft(member, level, &advert);
    publish(member, &advert);
}
