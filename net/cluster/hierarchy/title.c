#include "net/cluster/hierarchy/title.h"

#include <string.h>

#define EVERY_SWITCH (~(hop_children)0)

static bool is_at_rest(const hop_member *member)
{
    hop_time since = hop_later(member->atlas.regrouped, member->tiers[1].leading_since);
    return !hop_node_within(member->clusterer.node, since, hop_member_patience(member, 1));
}

static bool holds_most(const hop_member *member, hop_children part, const hop_voters *voters)
{
    hop_siblings switches = hop_atlas_level(&member->atlas, 0);
    int votes = 0;
    for (size_t i = 0; i < switches.count; i++) {
        for (size_t v = 0; part & hop_child(i) && v < voters->count; v++) {
            bool casting_vote = v == 0;
            if (voters->switches[v] == switches.states[i]->cluster)
                votes += 2 + casting_vote;
        }
    }
    return votes > voters->count;
}

bool hop_title_is_lost(const hop_member *member)
{
    const hop_advert *told = hop_member_advert(member, 1);
    return told && is_at_rest(member) && !holds_most(member, EVERY_SWITCH, &told->voters);
}

size_t hop_title_award(hop_member *member, const hop_children *parts, size_t count, size_t ours)
{
    const hop_node *node = member->clusterer.node;
    const hop_voters *voters = &hop_member_advert(member, 1)->voters;
    if (holds_most(member, EVERY_SWITCH, voters) && voters->switches[0] == node->id) {
        member->tiers[1].sole_voter_until = hop_node_after(node, hop_member_patience(member, 1));
        return ours;
    }
    size_t heir = 0;
    while (heir < count && !holds_most(member, parts[heir], voters))
        heir++;
    return heir;
}

hop_voters hop_title_voters(const hop_member *member)
{
    const hop_node *node = member->clusterer.node;
    const hop_advert *told = hop_member_advert(member, 1);
    hop_voters voters = {.count = 1, .switches = {node->id}};
    if (!told || node->now < member->tiers[1].sole_voter_until)
        return voters;
    if (!is_at_rest(member) || !holds_most(member, EVERY_SWITCH, &told->voters))
        return told->voters;
    hop_siblings switches = hop_atlas_level(&member->atlas, 0);
    for (size_t i = 0; i < switches.count; i++)
        if (switches.states[i]->cluster != node->id)
            voters.switches[voters.count++] = switches.states[i]->cluster;
    return voters;
}

bool hop_voters_equal(const hop_voters *a, const hop_voters *b)
{
    return a->count == b->count &&
           memcmp(a->switches, b->switches, a->count * sizeof *a->switches) == 0;
}
