#include "net/cluster/clique/peers.h"

#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"

static hop_peer **place_of(hop_peer **peers, hop_node_id id)
{
    while (*peers && (*peers)->id < id)
        peers = &(*peers)->next;
    return peers;
}

hop_peer *hop_peers_find(hop_peer *peers, hop_node_id id)
{
    hop_peer *peer = *place_of(&peers, id);
    return peer && peer->id == id ? peer : NULL;
}

void hop_peers_add(hop_peer **peers, hop_node *node, hop_node_id id)
{
    hop_peer **place = place_of(peers, id);
    hop_peer *peer = malloc(sizeof *peer);
    if (!peer) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        return;
    }
    *peer = (hop_peer){.next = *place, .id = id, .since = node->now, .next_request = HOP_NEVER};
    *place = peer;
}

void hop_peers_remove(hop_peer **peers, hop_node_id id)
{
    hop_peer **place = place_of(peers, id);
    hop_peer *peer = *place;
    if (peer && peer->id == id) {
        *place = peer->next;
        free(peer);
    }
}

bool hop_peer_take_rank(hop_peer *peer, uint8_t rank)
{
    bool changed = !peer->heard || peer->rank != rank;
    if (!peer->heard)
        peer->found_in_place = rank != 0;
    peer->heard = true;
    peer->rank = rank;
    return changed;
}

bool hop_peer_take_links(hop_peer *peer, const hop_node *node)
{
    const hop_neighbour *neighbour = hop_neighbours_find(&node->neighbours, peer->id);
    hop_node_id ids[HOP_NEIGHBOURS_MAX];
    size_t count = 0;
    for (; neighbour && count < neighbour->far_count; count++) {
        size_t place = count;
        for (; place > 0 && ids[place - 1] > neighbour->far[count].node; place--)
            ids[place] = ids[place - 1];
        ids[place] = neighbour->far[count].node;
    }
    hop_members known = {peer->far, peer->far_count};
    if (hop_members_compare(known, (hop_members){ids, count}) == 0)
        return false;

    hop_time since[HOP_NEIGHBOURS_MAX];
    for (size_t i = 0; i < count; i++) {
        int place = hop_members_find(known, ids[i]);
        since[i] = place == HOP_NO_PLACE ? node->now : peer->far_since[place];
    }
    memcpy(peer->far, ids, count * sizeof *ids);
    memcpy(peer->far_since, since, count * sizeof *since);
    peer->far_count = count;
    return true;
}

uint8_t hop_peers_rank_above(const hop_peer *peers, const hop_node *node)
{
    int rank = 1;
    bool ready = false;
    for (const hop_peer *peer = peers; peer; peer = peer->next) {
        ready |= !hop_node_within(node, peer->since, HOP_FRAMES_CLIQUE_DAMPING);
        if (peer->found_in_place)
            rank = HOP_MAX(rank, peer->rank + 1);
    }
    return ready ? (uint8_t)HOP_MIN(rank, UINT8_MAX) : 0;
}

static bool has_lasted(const hop_node *node, hop_time since, hop_time *next)
{
    hop_time ripe = since + HOP_FRAMES_CLIQUE_DAMPING * node->frame;
    if (ripe > node->now)
        *next = hop_earlier(*next, ripe);
    return ripe <= node->now;
}

static void number_places(const hop_peer *peers, hop_node_id self, hop_neighbourhood *graph)
{
    *graph = (hop_neighbourhood){0};
    for (; peers && peers->id < self; peers = peers->next)
        graph->ids[graph->count++] = peers->id;
    graph->self = graph->count;
    graph->ids[graph->count++] = self;
    for (; peers; peers = peers->next)
        graph->ids[graph->count++] = peers->id;
}

hop_time hop_peers_survey(const hop_peer *peers, const hop_node *node, uint8_t own_rank,
                          hop_neighbourhood *graph)
{
    number_places(peers, node->id, graph);
    hop_members everyone = {graph->ids, (size_t)graph->count};
    hop_set listed[HOP_PLACES_MAX] = {{{0}}};
    hop_time next = HOP_NEVER;
    for (const hop_peer *peer = peers; peer; peer = peer->next) {
        int place = hop_members_find(everyone, peer->id);
        if (!has_lasted(node, peer->since, &next) || !peer->rank || !own_rank)
            continue;
        listed[graph->self] = hop_set_with(listed[graph->self], place);
        listed[place] = hop_set_of(graph->self);
        if (peer->rank < own_rank || (peer->rank == own_rank && peer->id < node->id))
            graph->seniors = hop_set_with(graph->seniors, place);
        for (size_t i = 0; i < peer->far_count; i++) {
            int other = hop_members_find(everyone, peer->far[i]);
            if (other != HOP_NO_PLACE && other != place &&
                has_lasted(node, peer->far_since[i], &next))
                listed[place] = hop_set_with(listed[place], other);
        }
    }
    /* A link counts when both of its ends list it. */
    for (int place = 0; place < graph->count; place++)
        HOP_SET_FOREACH(listed[place], other)
            if (hop_set_has(listed[other], place))
                graph->links[place] = hop_set_with(graph->links[place], other);
    return next;
}
