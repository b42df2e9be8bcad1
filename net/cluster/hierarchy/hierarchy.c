/* Wires the hierarchy's parts together, and answers those who use it. */
#include "net/cluster/hierarchy/hierarchy.h"

#include <stdlib.h>

#include "net/cluster/hierarchy/border.h"
#include "net/cluster/hierarchy/office.h"
#include "net/cluster/hierarchy/order.h"
#include "net/cluster/hierarchy/reform.h"
#include "net/cluster/hierarchy/spread.h"
#include "net/cluster/hierarchy/ties.h"

static hop_clusterer *create(hop_node *node)
{
    hop_member *member = calloc(1, sizeof *member);
    if (!member)
        return NULL;
    member->address.at[0] = node->id;
    member->notice_due = member->order_again = HOP_NEVER;
    member->tiers[0] = (hop_tier){.leading = true, .in_office = true, .stale_since = HOP_NEVER};
    if (node->endpoint)
        return &member->clusterer;
    /* So that a switch that restarts is unlikely to repeat itself. */
    member->notice.serial = (uint8_t)hop_random_bits(&node->random);
    for (int level = 1; level <= HOP_TOP_MAX; level++)
        member->tiers[level].foundings = (uint8_t)hop_random_bits(&node->random);
    member->review_due = hop_node_wake(node, node->now);
    return &member->clusterer;
}

static void destroy(hop_clusterer *clusterer)
{
    hop_member *member = (hop_member *)clusterer;
    hop_atlas_clear(&member->atlas);
    for (size_t i = 0; i < member->peer_count; i++)
        free(member->peers[i]);
    free(member);
}

static bool on_message(hop_clusterer *clusterer, const hop_arrival *arrival)
{
    hop_member *member = (hop_member *)clusterer;
    hop_reader reader = hop_reader_on(arrival->layers.base);
    union {
        hop_border_notice notice;
        hop_advert advert;
        hop_advert_summary summary;
        hop_cluster_order order;
    } message;
    if (clusterer->node->endpoint)
        return true;
    switch (hop_read_u8(&reader)) {
    case HOP_MESSAGE_HIERARCHY_NOTICE:
        if (!hop_border_notice_decode(&reader, &message.notice) ||
            message.notice.address.at[0] != arrival->from)
            return false;
        hop_border_on_notice(member, arrival->from, &message.notice);
        return true;
    case HOP_MESSAGE_HIERARCHY_ASK:
        hop_border_on_ask(member);
        return hop_reader_done(&reader);
    case HOP_MESSAGE_HIERARCHY_ADVERT:
        if (!hop_advert_decode(&reader, &message.advert))
            return false;
        hop_spread_on_advert(member, arrival->from, &message.advert);
        return true;
    case HOP_MESSAGE_HIERARCHY_SUMMARY:
        if (!hop_advert_summary_decode(&reader, &message.summary))
            return false;
        hop_spread_on_summary(member, &message.summary);
        return true;
    case HOP_MESSAGE_HIERARCHY_ORDER:
        if (!hop_cluster_order_decode(&reader, &message.order))
            return false;
        hop_order_on_message(member, &message.order);
        return true;
    default:
        return false;
    }
}

static bool on_beacon(hop_clusterer *clusterer, hop_node_id from, hop_bytes field)
{
    hop_member *member = (hop_member *)clusterer;
    hop_reader reader = hop_reader_on(field);
    hop_hierarchy_hello hello;
    if (clusterer->node->endpoint || field.size == 0)
        return true;
    if (!hop_hierarchy_hello_decode(&reader, &hello))
        return false;
    hop_peer *peer = hop_border_meet(member, from);
    if (peer) {
        hop_ties_review(member, peer);
        hop_border_on_hello(member, peer, &hello);
        hop_spread_on_hello(member, peer, &hello);
    }
    return true;
}

static void on_link(hop_clusterer *clusterer, hop_node_id neighbour, bool usable)
{
    hop_member *member = (hop_member *)clusterer;
    if (clusterer->node->endpoint)
        return;
    hop_peer *peer = hop_member_peer(member, neighbour);
    if (peer)
        hop_ties_review(member, peer);
    /* A switch that is new to us most likely lacks our address too. */
    if (usable && !(peer && peer->notice.address.top))
        hop_border_on_ask(member);
    hop_member_stir(member);
}

static void review(hop_member *member)
{
    hop_node *node = member->clusterer.node;
    member->review_due = hop_node_after(node, HOP_FRAMES_TIER_PATIENCE);
    hop_atlas_expire(&member->atlas, hop_node_after(node, -HOP_FRAMES_ADVERT_KEPT));
    if (!member->address.top)
        hop_reform_review(member, 0);
    hop_border_review(member);
    for (int level = 0; member->address.top && level <= member->address.top; level++) {
        hop_office_review(member, level);
        if (level > 0 && level <= member->address.top)
            hop_reform_review(member, level);
    }
    hop_member_note_formation(member);
    hop_node_wake(node, member->review_due);
}

static void tick(hop_clusterer *clusterer)
{
    hop_member *member = (hop_member *)clusterer;
    if (clusterer->node->endpoint)
        return;
    if (hop_node_due(clusterer->node, member->review_due))
        review(member);
    hop_border_tick(member);
    hop_order_tick(member);
    hop_spread_tick(member);
}

static void describe(const hop_clusterer *clusterer, hop_cluster_view *view)
{
    const hop_member *member = (const hop_member *)clusterer;
    if (!member->address.top)
        return;
    hop_siblings switches = hop_atlas_level(&member->atlas, 0);
    hop_node_id members[HOP_CHILDREN_MAX];
    for (size_t i = 0; i < switches.count; i++)
        members[i] = switches.states[i]->cluster;
    hop_cluster_view_add(view, members, switches.count);
    view->head = hop_office_rank(member, 1, 0);
    view->address = member->address;
    view->entries += (uint32_t)(member->peer_count + member->atlas.count);
    for (size_t i = 0; i < member->atlas.count; i++) {
        const hop_cluster_state *state = &member->atlas.sheets[i]->advert.state;
        view->entries += (uint32_t)(state->gateway_count + state->link_count);
    }
}

const hop_clusterer_type hop_hierarchy_clusterer = {
    .name = "hierarchy",
    .part = HOP_PART_HIERARCHY,
    .field = HOP_FIELD_HIERARCHY,
    .create = create,
    .destroy = destroy,
    .on_message = on_message,
    .on_beacon = on_beacon,
    .on_link = on_link,
    .tick = tick,
    .describe = describe,
};

const hop_address *hop_hierarchy_address(const hop_clusterer *hierarchy)
{
    return &((const hop_member *)hierarchy)->address;
}

hop_cluster_map hop_hierarchy_map(const hop_clusterer *hierarchy)
{
    const hop_member *member = (const hop_member *)hierarchy;
    return (hop_cluster_map){member->address, member->atlas.starts[member->address.top],
                             member->atlas.believed};
}

hop_node_id hop_hierarchy_leader(const hop_clusterer *hierarchy, int level, int rank)
{
    const hop_member *member = (const hop_member *)hierarchy;
    if (!member->address.top || level < 0 || level > member->address.top)
        return HOP_NOBODY;
    if (level == 0)
        return rank == 0 ? hierarchy->node->id : HOP_NOBODY;
    return hop_office_rank(member, level, rank);
}

void hop_hierarchy_set_groups(hop_clusterer *hierarchy, const hop_groups *groups)
{
    hop_member *member = (hop_member *)hierarchy;
    if (!hop_groups_equal(&member->groups, groups))
        hop_member_stir(member);
    member->groups = *groups;
}

const hop_address *hop_hierarchy_neighbour(const hop_clusterer *hierarchy, hop_node_id neighbour)
{
    const hop_member *member = (const hop_member *)hierarchy;
    const hop_peer *peer = hop_member_peer(member, neighbour);
    bool is_current = peer && peer->notice.address.top && !peer->notices_missed &&
                      hop_neighbours_usable(&hierarchy->node->neighbours, neighbour);
    return is_current ? &peer->notice.address : hop_peer_address(member, peer);
}
