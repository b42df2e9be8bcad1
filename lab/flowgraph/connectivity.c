/* Counts connected groups of nodes by union-find. */
#include "lab/flowgraph/connectivity.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "lab/flowgraph/pool.h"

/* Two nodes' places in the flowgraph, the lower first. */
typedef struct {
    int low, high;
} pair;

static bool is_on(const hop_node_spec *node, hop_time time)
{
    return node->power_on <= time && time < node->power_off;
}

static int compare_pairs(const void *left, const void *right)
{
    const pair *a = left, *b = right;
    return a->low != b->low ? a->low - b->low : a->high - b->high;
}

/* Sorted, so that a pair which works both ways appears twice in a row. */
static size_t list_working(const hop_flowgraph *flowgraph, hop_time time, double needed_snr_db,
                           pair *pairs)
{
    size_t count = 0;
    for (size_t i = 0; i < flowgraph->channel.link_count; i++) {
        const hop_link_spec *link = &flowgraph->channel.links[i];
        int from = hop_flowgraph_node_index(flowgraph, link->from);
        int to = hop_flowgraph_node_index(flowgraph, link->to);
        if (is_on(&flowgraph->nodes[from], time) && is_on(&flowgraph->nodes[to], time) &&
            hop_timeline_at(&link->snr_db, time) >= needed_snr_db)
            pairs[count++] = (pair){HOP_MIN(from, to), HOP_MAX(from, to)};
    }
    qsort(pairs, count, sizeof *pairs, compare_pairs);
    return count;
}

static int leader_of(int *leaders, int node)
{
    while (leaders[node] != node) {
        leaders[node] = leaders[leaders[node]];
        node = leaders[node];
    }
    return node;
}

static void join_groups(int *leaders, size_t node_count, const pair *pairs, size_t pair_count)
{
    for (size_t i = 0; i < node_count; i++)
        leaders[i] = (int)i;
    for (size_t i = 1; i < pair_count; i++) {
        if (compare_pairs(&pairs[i - 1], &pairs[i]) != 0)
            continue;
        int a = leader_of(leaders, pairs[i].low), b = leader_of(leaders, pairs[i].high);
        leaders[HOP_MAX(a, b)] = HOP_MIN(a, b);
    }
}

static hop_connectivity count_groups(const hop_flowgraph *flowgraph, hop_time time,
                                     const int *leaders)
{
    hop_connectivity found = {0};
    for (size_t i = 0; i < flowgraph->node_count; i++) {
        if (!is_on(&flowgraph->nodes[i], time))
            continue;
        found.nodes_on++;
        if (leaders[i] == (int)i && found.groups++ < HOP_COUNT(found.apart))
            found.apart[found.groups - 1] = flowgraph->nodes[i].id;
    }
    return found;
}

bool hop_connectivity_at(const hop_flowgraph *flowgraph, hop_time time, double needed_snr_db,
                         hop_connectivity *connectivity, hop_error *error)
{
    hop_pool *scratch = NULL;
    pair *pairs = hop_pool_take(&scratch, flowgraph->channel.link_count, sizeof *pairs, error);
    int *leaders = hop_pool_take(&scratch, flowgraph->node_count, sizeof *leaders, error);
    bool room = pairs && leaders;
    if (room) {
        size_t pair_count = list_working(flowgraph, time, needed_snr_db, pairs);
        join_groups(leaders, flowgraph->node_count, pairs, pair_count);
        *connectivity = count_groups(flowgraph, time, leaders);
    }
    hop_pool_free(scratch);
    return room;
}
