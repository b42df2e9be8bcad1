/*
 * A link near the threshold comes and goes, and loses broadcasts. One is left out only for two that
 * are both better, so a connected network stays connected.
 */
#include "net/cluster/hierarchy/ties.h"

#include "core/numeric.h"

#define QUALITY_STRONG 6 /* 9 dB */
#define WAVERING 2       /* steps of quality by which a chosen link may fall, and stay */
#define HELLOS_TO_JUDGE 3

static int quality_between(const hop_neighbour *a, const hop_neighbour *b)
{
    const hop_link_quality *there = hop_neighbour_hears(a, b->link.neighbour);
    const hop_link_quality *back = hop_neighbour_hears(b, a->link.neighbour);
    return there && back ? HOP_MIN(there->quality, back->quality) : -1;
}

static bool has_way_round(const hop_neighbours *table, const hop_neighbour *far, int better_than)
{
    for (size_t i = 0; i < table->count; i++) {
        const hop_neighbour *relay = table->entries[i];
        if (hop_neighbour_is_switch(relay) && hop_neighbour_quality(relay) > better_than &&
            quality_between(relay, far) > better_than)
            return true;
    }
    return false;
}

static bool is_worth_having(const hop_neighbours *table, const hop_neighbour *far, bool chosen)
{
    int quality = hop_neighbour_quality(far) + (chosen ? WAVERING : 0);
    if (quality >= QUALITY_STRONG)
        return true;
    /* The first hellos do not show all the ways round. */
    return (chosen || far->sample_count >= HELLOS_TO_JUDGE) && !has_way_round(table, far, quality);
}

void hop_ties_review(hop_member *member, hop_peer *peer)
{
    const hop_neighbours *table = &member->clusterer.node->neighbours;
    const hop_neighbour *far = hop_neighbours_usable(table, peer->id);
    if (!far)
        return;
    bool chosen = is_worth_having(table, far, peer->chosen);
    bool doubtful = chosen && (peer->doubtful || hop_neighbour_quality(far) <= QUALITY_STRONG);
    if (chosen == peer->chosen && doubtful == peer->doubtful)
        return;
    peer->chosen = chosen;
    peer->doubtful = doubtful;
    hop_member_stir(member);
}

void hop_ties_list(const hop_member *member, hop_border_notice *notice)
{
    notice->tie_count = 0;
    for (size_t i = 0; i < member->peer_count && notice->tie_count < HOP_GATEWAYS_MAX; i++)
        if (member->peers[i]->doubtful)
            notice->ties[notice->tie_count++] = member->peers[i]->id;
}

bool hop_is_tied(const hop_member *member, const hop_peer *peer)
{
    const hop_node *node = member->clusterer.node;
    bool chosen = peer->chosen;
    for (size_t i = 0; i < peer->notice.tie_count && !chosen; i++)
        chosen = peer->notice.ties[i] == node->id;
    return chosen && hop_neighbours_usable(&node->neighbours, peer->id);
}
