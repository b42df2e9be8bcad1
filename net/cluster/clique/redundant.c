/*
 * All nodes take the clusters in one order, least first. A cluster's fate depends on which greater
 * clusters were founded, and on the fate of lesser ones alone. So the verdicts settle, on what one
 * node would get by removing redundant clusters one at a time, and no two removals can each count
 * on the other's cluster.
 */
#include "net/cluster/clique/redundant.h"

#include <string.h>

/* The clusters that hold this node, as their founders gave them, least first. */
typedef struct {
    size_t count;
    hop_members entries[HOP_CLIQUE_CANDIDATES_MAX];
} roll;

static void enrol(roll *list, hop_node *node, const hop_clique_report *report)
{
    for (size_t i = 0; i < report->count; i++) {
        hop_members cluster = hop_clique_report_cluster(report, i);
        if (hop_members_find(cluster, node->id) == HOP_NO_PLACE)
            continue;
        size_t place = 0;
        while (place < list->count && hop_members_compare(list->entries[place], cluster) < 0)
            place++;
        if (place < list->count && hop_members_compare(list->entries[place], cluster) == 0)
            continue;
        if (list->count == HOP_CLIQUE_CANDIDATES_MAX) {
            node->counters[HOP_COUNTER_TABLE_FULL]++;
            return;
        }
        memmove(list->entries + place + 1, list->entries + place,
                (list->count++ - place) * sizeof cluster);
        list->entries[place] = cluster;
    }
}

static hop_candidate candidate_of(hop_members cluster, const hop_neighbourhood *graph,
                                  const hop_candidates *before, hop_time now)
{
    hop_candidate candidate = {.name = hop_members_name(cluster), .since = now, .stands = true};
    for (size_t i = 0; i < before->count; i++)
        if (before->entries[i].name == candidate.name)
            candidate.since = before->entries[i].since;
    hop_members everyone = {graph->ids, (size_t)graph->count};
    for (size_t i = 0; i < cluster.count; i++) {
        int place = hop_members_find(everyone, cluster.ids[i]);
        if (place != HOP_NO_PLACE)
            candidate.members = hop_set_with(candidate.members, place);
    }
    return candidate;
}

/* The lowest id among the other members that find it redundant, or HOP_NOBODY. */
static hop_node_id first_objector(const hop_peer *peers, hop_members cluster, uint32_t name)
{
    for (; peers; peers = peers->next)
        if (hop_clique_report_vetoes(&peers->report, name) &&
            hop_members_find(cluster, peers->id) != HOP_NO_PLACE)
            return peers->id;
    return HOP_NOBODY;
}

/* A lesser cluster is counted on only once there has been time to hear of a veto against it. */
static bool is_covered(const hop_candidates *candidates, size_t index, const hop_node *node)
{
    const hop_candidate *cluster = &candidates->entries[index];
    hop_set bare = cluster->members;
    for (size_t i = 0; i < candidates->count; i++) {
        const hop_candidate *other = &candidates->entries[i];
        bool settled = !hop_node_within(node, hop_later(cluster->since, other->since),
                                        HOP_FRAMES_CLIQUE_VERDICT);
        if (i > index || (i < index && other->stands && settled))
            bare = hop_set_less(bare, other->members);
    }
    return hop_set_is_empty(bare);
}

hop_time hop_find_redundant(hop_candidates *candidates, hop_node *node, const hop_peer *peers,
                            const hop_neighbourhood *graph, hop_clique_report *own)
{
    roll founded = {0};
    enrol(&founded, node, own);
    for (const hop_peer *peer = peers; peer; peer = peer->next)
        enrol(&founded, node, &peer->report);
    hop_candidates before = *candidates;
    candidates->count = founded.count;
    for (size_t i = 0; i < founded.count; i++)
        candidates->entries[i] = candidate_of(founded.entries[i], graph, &before, node->now);

    hop_time next = HOP_NEVER;
    own->veto_count = 0;
    for (size_t i = 0; i < founded.count; i++) {
        hop_candidate *cluster = &candidates->entries[i];
        hop_node_id objector = first_objector(peers, founded.entries[i], cluster->name);
        cluster->stands = objector == HOP_NOBODY;
        if (hop_node_within(node, cluster->since, HOP_FRAMES_CLIQUE_VERDICT))
            next = hop_earlier(next, cluster->since + HOP_FRAMES_CLIQUE_VERDICT * node->frame);
        if (objector < node->id || !is_covered(candidates, i, node))
            continue; /* one veto is enough, and it falls to the lowest id */
        if (own->veto_count == HOP_CLIQUE_VETOES_MAX) {
            node->counters[HOP_COUNTER_TABLE_FULL]++;
            continue;
        }
        own->vetoes[own->veto_count++] = cluster->name;
        cluster->stands = false;
    }
    return next;
}
