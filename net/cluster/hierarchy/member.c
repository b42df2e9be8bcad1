#include "net/cluster/hierarchy/member.h"

#include "core/numeric.h"
#include "net/cluster/hierarchy/ties.h"

void hop_member_stir(hop_member *member)
{
    hop_node *node = member->clusterer.node;
    member->review_due = hop_node_wake(
        node, hop_earlier(member->review_due, hop_node_after(node, HOP_FRAMES_TIER_REVIEW)));
}

const hop_advert *hop_member_advert(const hop_member *member, int level)
{
    const hop_sheet *sheet = hop_atlas_find(&member->atlas, level, member->address.at[level]);
    return sheet && level <= member->address.top ? &sheet->advert : NULL;
}

/* Until a cluster's link state comes, a neighbour in it may know what lies above. */
static void borrow_ancestors(const hop_member *member, hop_address *address, int level)
{
    for (size_t i = 0; i < member->peer_count; i++) {
        const hop_address *other = hop_peer_address(member, member->peers[i]);
        if (!other || other->top < level || other->at[level] != address->at[level])
            continue;
        for (int above = level + 1; above <= other->top; above++)
            address->at[above] = other->at[above];
        address->top = other->top;
        return;
    }
}

static void enter(hop_member *member, int level)
{
    hop_tier *tier = &member->tiers[level];
    *tier = (hop_tier){.entered = member->clusterer.node->now,
                       .stale_since = HOP_NEVER,
                       .foundings = tier->foundings};
}

/* Each cluster's link state names the next one up. Where there is none yet, the old ones stand. */
static void move_to(hop_member *member, hop_address address, int from_level)
{
    const hop_address old = member->address;
    for (int level = from_level; level <= address.top; level++) {
        const hop_sheet *sheet = hop_atlas_find(&member->atlas, level, address.at[level]);
        const hop_advert *advert = sheet ? &sheet->advert : NULL;
        if (advert && advert->parent == HOP_NO_CLUSTER) {
            address.top = (uint8_t)level;
        } else if (advert) {
            address.at[level + 1] = advert->parent;
            address.top = (uint8_t)HOP_MAX(address.top, level + 1);
        } else if (level > old.top || address.at[level] != old.at[level]) {
            borrow_ancestors(member, &address, level);
        }
    }
    for (int level = 1; level <= HOP_TOP_MAX; level++) {
        if (level > address.top)
            address.at[level] = 0;
        if ((level <= address.top) != (level <= old.top) || address.at[level] != old.at[level])
            enter(member, level);
    }
    hop_time now = member->clusterer.node->now;
    if (!hop_address_equal(&address, &old))
        member->steady_since = now;
    member->address = address;
    hop_atlas_survey(&member->atlas, &address, now);
    hop_member_stir(member);
}

void hop_member_resurvey(hop_member *member)
{
    move_to(member, member->address, 1);
}

void hop_member_set_parent(hop_member *member, int level, hop_cluster_id parent)
{
    hop_address address = member->address;
    hop_node *node = member->clusterer.node;
    /* What we kept of the new parent may be from long ago. */
    hop_atlas_expire(&member->atlas, hop_node_after(node, -HOP_FRAMES_TIER_PATIENCE));
    if (parent == HOP_NO_CLUSTER) {
        address.top = (uint8_t)level;
    } else {
        address.top = (uint8_t)HOP_MAX(address.top, level + 1);
        address.at[level + 1] = parent;
    }
    move_to(member, address, level + 1);
}

void hop_member_note_formation(hop_member *member)
{
    const hop_node *node = member->clusterer.node;
    int top = member->address.top;
    for (int level = 1; level <= top; level++)
        if (!hop_node_within(node, member->tiers[level].entered,
                             HOP_FRAMES_FORMATION * (level + 1)))
            member->formed |= (uint16_t)(1u << level);
    if (top && !hop_node_within(node, member->steady_since, HOP_FRAMES_FORMATION * (top + 1)))
        member->formed = UINT16_MAX;
}

void hop_member_count(hop_member *member, int level, hop_counter counter)
{
    hop_node *node = member->clusterer.node;
    if (member->formed >> level & 1)
        node->counters[counter]++;
    else if (counter != HOP_COUNTER_HEAD_CHANGES)
        node->counters[HOP_COUNTER_CLUSTER_FORMATIONS]++;
}

int hop_member_patience(const hop_member *member, int level)
{
    return hop_node_for_crowd(member->clusterer.node, HOP_FRAMES_TIER_PATIENCE * (level + 1) / 2);
}

void hop_member_broadcast(hop_member *member, const hop_writer *message)
{
    hop_node *node = member->clusterer.node;
    hop_send send = hop_node_control(node, HOP_EVERYONE, message);
    send.deadline = hop_node_after(node, hop_node_for_crowd(node, HOP_FRAMES_TIER_BROADCAST));
    /* A leader's link states can fill its queue. The brief messages have another, and overtake. */
    if (send.layers.base.data[0] != HOP_MESSAGE_HIERARCHY_ADVERT)
        send.id.stream.source = node->id;
    hop_node_request(node, &(hop_request){.kind = HOP_REQUEST_SEND, .send = send});
}

const hop_address *hop_peer_address(const hop_member *member, const hop_peer *peer)
{
    return peer && peer->notice.address.top && hop_is_tied(member, peer) ? &peer->notice.address
                                                                         : NULL;
}

hop_peer *hop_member_peer(const hop_member *member, hop_node_id id)
{
    for (size_t i = 0; i < member->peer_count; i++)
        if (member->peers[i]->id == id)
            return member->peers[i];
    return NULL;
}
