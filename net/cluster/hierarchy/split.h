/* MMWN's heuristic for cutting a cluster in two, each part connected and both of much one size. */
#ifndef NET_CLUSTER_HIERARCHY_SPLIT_H
#define NET_CLUSTER_HIERARCHY_SPLIT_H

#include <stddef.h>
#include <stdint.h>

#define HOP_CHILDREN_MAX 64

/* A bit for each child of a cluster. */
typedef uint64_t hop_children;

static inline hop_children hop_child(size_t index)
{
    return UINT64_C(1) << index;
}

/* The set must not be empty. */
static inline size_t hop_children_first(hop_children set)
{
    return (size_t)__builtin_ctzll(set);
}

static inline int hop_children_count(hop_children set)
{
    return __builtin_popcountll(set);
}

/*
 * `adjacent` gives each child's neighbours. `whole` is connected, and holds `start` and at least
 * one more. Returns one of the two parts.
 */
hop_children hop_split_from(const hop_children *adjacent, hop_children whole, size_t start);

/* The most even result from any start, and of those the one that cuts the fewest links. */
hop_children hop_split(const hop_children *adjacent, hop_children whole);

#endif
