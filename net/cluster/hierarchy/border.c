/*
 * A virtual gateway's id spreads among its border switches, the later id winning, with each one's
 * distance from the switch that chose it. A part that is cut off from that switch sees its
 * distances climb, and chooses a later id.
 */
#include "net/cluster/hierarchy/border.h"

#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"
#include "net/cluster/hierarchy/ties.h"

#define DETOUR_MAX 3    /* hops by which a distance may grow before the gateway counts as split */
#define FIRST_IDS 4096  /* a new gateway's id is among these */
#define ID_STEP_MAX 256 /* and each later one at most this far on */
#define MISSES_TO_ASK 2 /* a hello may overtake the notice that it names */
#define MISSES_TO_ASK_UNTIED 16

hop_peer *hop_border_meet(hop_member *member, hop_node_id id)
{
    hop_peer *peer = hop_member_peer(member, id);
    if (peer)
        return peer;
    if (member->peer_count == HOP_NEIGHBOURS_MAX || !(peer = calloc(1, sizeof *peer))) {
        member->clusterer.node->counters[HOP_COUNTER_TABLE_FULL]++;
        return NULL;
    }
    peer->id = id;
    member->peers[member->peer_count++] = peer;
    return peer;
}

static void forget_the_gone(hop_member *member)
{
    size_t kept = 0;
    for (size_t i = 0; i < member->peer_count; i++) {
        if (hop_neighbours_find(&member->clusterer.node->neighbours, member->peers[i]->id))
            member->peers[kept++] = member->peers[i];
        else
            free(member->peers[i]);
    }
    member->peer_count = kept;
}

void hop_border_on_notice(hop_member *member, hop_node_id from, const hop_border_notice *notice)
{
    hop_peer *peer = hop_border_meet(member, from);
    if (!peer)
        return;
    peer->notice = *notice;
    peer->notices_missed = 0;
    hop_ties_review(member, peer);
    hop_member_stir(member);
}

void hop_border_on_hello(hop_member *member, hop_peer *peer, const hop_hierarchy_hello *hello)
{
    hop_node *node = member->clusterer.node;
    peer->size = hello->size;
    if (peer->notice.address.top && peer->notice.serial == hello->notice) {
        peer->notices_missed = 0;
        return;
    }
    int borne = hop_is_tied(member, peer) ? MISSES_TO_ASK : MISSES_TO_ASK_UNTIED;
    if (peer->notices_missed < borne)
        peer->notices_missed++;
    if (peer->notices_missed < borne || !hop_neighbours_usable(&node->neighbours, peer->id))
        return;
    uint8_t buffer[1];
    hop_writer message = hop_writer_on(buffer, sizeof buffer);
    hop_write_u8(&message, HOP_MESSAGE_HIERARCHY_ASK);
    hop_node_send_control(node, peer->id, &message);
    peer->notices_missed = 0;
}

static void send_notice_after(hop_member *member, int frames)
{
    hop_node *node = member->clusterer.node;
    hop_time allowed = member->notice_sent + hop_node_for_crowd(node, frames) * node->frame;
    member->notice_due = hop_node_wake(node, hop_earlier(member->notice_due, allowed));
}

void hop_border_on_ask(hop_member *member)
{
    send_notice_after(member, HOP_FRAMES_NOTICE);
}

/*
 * With no cluster in common, a stranger is named by its top cluster if that is level with ours, and
 * if it is higher, by the one that could be our top's parent. A lower one is left to come to us.
 */
static bool name_peer(const hop_address *ours, const hop_address *theirs, hop_border *border)
{
    int level = hop_address_common_level(ours, theirs) - 1;
    if (level < 0)
        level = ours->top + (theirs->top > ours->top);
    if (!ours->top || level > theirs->top)
        return false;
    *border = (hop_border){.peer_level = (uint8_t)level, .peer = theirs->at[level]};
    return true;
}

static const hop_border *find_border(const hop_border_notice *notice, int level,
                                     hop_cluster_id peer)
{
    for (size_t i = 0; i < notice->border_count; i++)
        if (notice->borders[i].peer_level == level && notice->borders[i].peer == peer)
            return &notice->borders[i];
    return NULL;
}

/* The neighbour's part in a gateway between the same two clusters, on either side of it. */
static const hop_border *fellow(const hop_member *member, const hop_peer *peer,
                                const hop_border *border)
{
    const hop_address *theirs = hop_peer_address(member, peer);
    int level = border->peer_level;
    hop_cluster_id ours = member->address.at[level];
    if (!theirs || theirs->top < level)
        return NULL;
    if (theirs->at[level] == ours)
        return find_border(&peer->notice, level, border->peer);
    return theirs->at[level] == border->peer ? find_border(&peer->notice, level, ours) : NULL;
}

/* The latest id among the neighbours, from the one nearest to where it was chosen. */
static const hop_border *best_fellow(const hop_member *member, const hop_border *border)
{
    const hop_border *best = NULL;
    for (size_t i = 0; i < member->peer_count; i++) {
        const hop_border *other = fellow(member, member->peers[i], border);
        if (other && other->distance < UINT8_MAX - 1 &&
            (!best || hop_serial_after(other->id, best->id) > 0 ||
             (other->id == best->id && other->distance < best->distance)))
            best = other;
    }
    return best;
}

/* Gives the border its id and distance, and returns the least distance that it has had with it. */
static uint8_t label(hop_member *member, hop_border *border)
{
    hop_random *random = &member->clusterer.node->random;
    const hop_border *old = find_border(&member->notice, border->peer_level, border->peer);
    const hop_border *best = best_fellow(member, border);
    if (best && (!old || hop_serial_after(best->id, old->id) > 0)) {
        border->id = best->id;
        return border->distance = (uint8_t)(best->distance + 1);
    }
    if (!old) {
        border->id = (uint16_t)(1 + hop_random_below(random, FIRST_IDS));
        return 0;
    }
    uint8_t nearest = member->nearest[old - member->notice.borders];
    border->id = old->id;
    if (old->distance == 0)
        return 0;
    if (best && best->id == old->id && best->distance < nearest + DETOUR_MAX) {
        border->distance = (uint8_t)(best->distance + 1);
        return HOP_MIN(nearest, border->distance);
    }
    border->id = (uint16_t)(old->id + 1 + hop_random_below(random, ID_STEP_MAX));
    return 0;
}

void hop_border_review(hop_member *member)
{
    forget_the_gone(member);
    hop_border_notice fresh = {.serial = member->notice.serial, .address = member->address};
    uint8_t nearest[HOP_GATEWAYS_MAX] = {0};
    bool relabelled = false;
    for (size_t i = 0; i < member->peer_count && fresh.border_count < HOP_GATEWAYS_MAX; i++) {
        const hop_address *theirs = hop_peer_address(member, member->peers[i]);
        hop_border border;
        if (!theirs || !name_peer(&member->address, theirs, &border) || border.peer_level == 0 ||
            border.peer_level >= member->address.top ||
            find_border(&fresh, border.peer_level, border.peer))
            continue;
        nearest[fresh.border_count] = label(member, &border);
        fresh.borders[fresh.border_count++] = border;
        const hop_border *old = find_border(&member->notice, border.peer_level, border.peer);
        relabelled |= !old || old->id != border.id || old->distance != border.distance;
    }
    hop_ties_list(member, &fresh);
    bool retied = memcmp(fresh.ties, member->notice.ties, sizeof fresh.ties) != 0 ||
                  fresh.tie_count != member->notice.tie_count;
    bool moved = !hop_address_equal(&fresh.address, &member->notice.address);
    if (moved || relabelled || retied || fresh.border_count != member->notice.border_count) {
        member->notice_changed = true;
        send_notice_after(member, moved ? HOP_FRAMES_NOTICE : HOP_FRAMES_NOTICE_BORDERS);
    }
    member->notice = fresh;
    for (size_t i = 0; i < fresh.border_count; i++)
        member->nearest[i] = nearest[i];
}

void hop_border_tick(hop_member *member)
{
    hop_node *node = member->clusterer.node;
    if (!member->notice.address.top || !hop_node_due(node, member->notice_due))
        return;
    /* A notice that is sent again keeps its serial, so that only those who lack it care. */
    bool refresh = !hop_node_within(node, member->notice_sent, HOP_FRAMES_ADVERT_REFRESH);
    if (member->notice_changed || refresh)
        member->notice.serial++;
    uint8_t buffer[HOP_HIERARCHY_MESSAGE_MAX];
    hop_writer message = hop_writer_on(buffer, sizeof buffer);
    hop_border_notice_encode(&message, &member->notice);
    hop_member_broadcast(member, &message);
    member->notice_changed = false;
    member->notice_sent = node->now;
    member->notice_due = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_ADVERT_REFRESH));
}

bool hop_border_gateway(const hop_member *member, const hop_peer *peer, hop_gateway *gateway)
{
    const hop_address *theirs = hop_peer_address(member, peer);
    hop_border name;
    if (!theirs || !name_peer(&member->address, theirs, &name))
        return false;
    const hop_border *border = find_border(&member->notice, name.peer_level, name.peer);
    *gateway = (hop_gateway){
        .peer_level = name.peer_level, .peer = name.peer, .id = border ? border->id : 0};
    return true;
}
