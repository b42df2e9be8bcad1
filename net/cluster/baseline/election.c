/*
 * A switch stands as a candidate when no better head is within two hops, and takes office when no
 * better candidate is. That settles on the heads that a greedy choice in order of rank would give,
 * and no switch takes office merely because it has yet to hear of a better one.
 */
#include "net/cluster/baseline/election.h"

#include <stdlib.h>

#define STRENGTH_NOISE 2 /* one level of quality each way */

static const hop_rank nobody = {HOP_NOBODY, UINT16_MAX};

/* The best of each kind that the neighbours' hellos tell of. */
typedef struct {
    hop_rank near_head, far_head;
    hop_node_id via; /* to the far head */
    hop_rank near_rival, far_rival;
} survey;

static bool outranks(hop_rank a, hop_rank b)
{
    if (a.id == HOP_NOBODY || b.id == HOP_NOBODY)
        return a.id != HOP_NOBODY;
    return a.score != b.score ? a.score < b.score : a.id < b.id;
}

static hop_rank better(hop_rank a, hop_rank b)
{
    return outranks(b, a) ? b : a;
}

void hop_election_start(hop_election *election, hop_node *node)
{
    *election = (hop_election){.node = node,
                               .own = {.seat = HOP_SEAT_NONE, .head = nobody, .via = HOP_NOBODY},
                               .born = node->now};
}

static size_t place_of(const hop_election *election, hop_node_id id)
{
    size_t place = 0;
    while (place < election->peer_count && election->peers[place].own.id != id)
        place++;
    return place;
}

const hop_head_field *hop_election_peer(const hop_election *election, hop_node_id id)
{
    size_t place = place_of(election, id);
    return place < election->peer_count ? &election->peers[place] : NULL;
}

void hop_election_hear(hop_election *election, const hop_head_field *field)
{
    hop_node *node = election->node;
    const hop_neighbour *neighbour = hop_neighbours_usable(&node->neighbours, field->own.id);
    size_t place = place_of(election, field->own.id);
    bool is_new = place == election->peer_count;
    /* Faint links come and go among still nodes. One that was fit counts until it breaks. */
    if (!neighbour ||
        (is_new && hop_neighbour_quality(neighbour) < HOP_QUALITY_FIT && field->via != node->id))
        return;
    election->peer_count += is_new;
    election->peers[place] = *field;
    int strength = neighbour->link.in.quality + neighbour->link.out.quality;
    if (is_new || abs(strength - election->strengths[place]) > STRENGTH_NOISE)
        election->strengths[place] = (uint8_t)strength;
    if (field->established && hop_node_within(node, election->born, HOP_FRAMES_HEAD_LISTEN))
        hop_office_join_late(&election->office, node);
}

void hop_election_forget(hop_election *election, hop_node_id peer)
{
    size_t place = place_of(election, peer);
    if (place == election->peer_count)
        return;
    election->peers[place] = election->peers[--election->peer_count];
    election->strengths[place] = election->strengths[election->peer_count];
}

/* What a neighbour says of itself is newer than what another says of it. */
static bool tells_of_a_far_head(const hop_election *election, const hop_head_field *peer)
{
    return peer->seat == HOP_SEAT_INNER && peer->head.id != election->node->id &&
           !hop_election_peer(election, peer->head.id);
}

static survey look_around(const hop_election *election)
{
    survey seen = {nobody, nobody, HOP_NOBODY, nobody, nobody};
    for (size_t i = 0; i < election->peer_count; i++) {
        const hop_head_field *peer = &election->peers[i];
        if (peer->seat == HOP_SEAT_HEAD)
            seen.near_head = better(seen.near_head, peer->own);
        if (peer->candidate)
            seen.near_rival = better(seen.near_rival, peer->own);
        if (peer->rival.id != election->node->id)
            seen.far_rival = better(seen.far_rival, peer->rival);

        /* Of several ways to one head, the lowest id, so that few members need pass rosters on. */
        bool is_better = peer->head.id == seen.far_head.id ? peer->own.id < seen.via
                                                           : outranks(peer->head, seen.far_head);
        if (is_better && tells_of_a_far_head(election, peer)) {
            seen.far_head = peer->head;
            seen.via = peer->own.id;
        }
    }
    return seen;
}

/* Whether this node is to be a head now. */
static bool contend(hop_election *election, const survey *seen)
{
    hop_node *node = election->node;
    hop_head_field *own = &election->own;
    hop_rank head = better(seen->near_head, seen->far_head);
    if (own->seat == HOP_SEAT_HEAD)
        return outranks(own->own, head);

    if (!own->candidate)
        election->candidate_since = node->now;
    own->candidate = node->settings.keep_heads ? head.id == HOP_NOBODY : outranks(own->own, head);
    bool elected =
        own->candidate && outranks(own->own, better(seen->near_rival, seen->far_rival)) &&
        !hop_node_within(node, election->born, hop_node_for_crowd(node, HOP_FRAMES_HEAD_LISTEN)) &&
        !hop_node_within(node, election->candidate_since,
                         hop_node_for_crowd(node, HOP_FRAMES_CANDIDACY));
    own->candidate &= !elected;
    return elected;
}

static void take_seat(hop_head_field *own, hop_seat seat, hop_rank head, hop_node_id via)
{
    own->seat = head.id == HOP_NOBODY ? HOP_SEAT_NONE : seat;
    own->head = head;
    own->via = via;
}

void hop_election_review(hop_election *election, uint16_t score)
{
    hop_node *node = election->node;
    hop_head_field *own = &election->own;
    own->own = (hop_rank){node->id, score};
    survey seen = look_around(election);
    if (contend(election, &seen))
        take_seat(own, HOP_SEAT_HEAD, own->own, HOP_NOBODY);
    else if (seen.near_head.id != HOP_NOBODY)
        take_seat(own, HOP_SEAT_INNER, seen.near_head, seen.near_head.id);
    else
        take_seat(own, HOP_SEAT_OUTER, seen.far_head, seen.via);
    own->rival = seen.near_rival;
    hop_office_note(&election->office, node, own->head.id);
    own->established = hop_office_election_is_over(&election->office, node);
}
