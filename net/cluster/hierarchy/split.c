#include "net/cluster/hierarchy/split.h"

#include <limits.h>
#include <stdlib.h>

static hop_children around(const hop_children *adjacent, hop_children set)
{
    hop_children found = 0;
    for (; set; set &= set - 1)
        found |= adjacent[hop_children_first(set)];
    return found;
}

static size_t farthest(const hop_children *adjacent, hop_children whole, size_t from)
{
    hop_children ring = hop_child(from), seen = ring;
    for (hop_children next; (next = around(adjacent, ring) & whole & ~seen); seen |= next)
        ring = next;
    return hop_children_first(ring);
}

/* The paper takes any free neighbour. This takes the one that least hems in the other part. */
static hop_children next_for(const hop_children *adjacent, hop_children whole, hop_children part,
                             hop_children other)
{
    hop_children best = 0, wanted = around(adjacent, other) | other;
    int least = INT_MAX;
    for (hop_children free = around(adjacent, part) & whole & ~part & ~other; free;
         free &= free - 1) {
        size_t child = hop_children_first(free);
        int cost = (wanted & hop_child(child) ? 2 * HOP_CHILDREN_MAX : 0) +
                   hop_children_count(adjacent[child] & whole & wanted) -
                   hop_children_count(adjacent[child] & part);
        if (cost < least) {
            least = cost;
            best = hop_child(child);
        }
    }
    return best;
}

hop_children hop_split_from(const hop_children *adjacent, hop_children whole, size_t start)
{
    size_t seed = farthest(adjacent, whole, start);
    hop_children first = hop_child(seed), second = hop_child(farthest(adjacent, whole, seed));
    for (hop_children before = 0; before != (first | second);) {
        before = first | second;
        first |= next_for(adjacent, whole, first, second);
        second |= next_for(adjacent, whole, second, first);
    }
    return first;
}

static int links_cut(const hop_children *adjacent, hop_children part, hop_children other)
{
    int count = 0;
    for (; part; part &= part - 1)
        count += hop_children_count(adjacent[hop_children_first(part)] & other);
    return count;
}

hop_children hop_split(const hop_children *adjacent, hop_children whole)
{
    hop_children best = 0;
    int least = INT_MAX;
    for (hop_children starts = whole; starts; starts &= starts - 1) {
        hop_children part = hop_split_from(adjacent, whole, hop_children_first(starts));
        int imbalance = abs(2 * hop_children_count(part) - hop_children_count(whole));
        int cost = imbalance * HOP_CHILDREN_MAX * HOP_CHILDREN_MAX +
                   links_cut(adjacent, part, whole & ~part);
        if (cost < least) {
            least = cost;
            best = part;
        }
    }
    return best;
}
