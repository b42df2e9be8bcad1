/* A set of places in a neighbourhood: this node and its neighbours, numbered in order of id. */
#ifndef NET_CLUSTER_CLIQUE_SET_H
#define NET_CLUSTER_CLIQUE_SET_H

#include "core/link.h"

#define HOP_PLACES_MAX (HOP_NEIGHBOURS_MAX + 1)
#define HOP_NO_PLACE (-1)

_Static_assert(HOP_PLACES_MAX <= 128, "a set has 128 bits");

typedef struct {
    uint64_t words[2];
} hop_set;

static inline hop_set hop_set_with(hop_set set, int place)
{
    set.words[place >= 64] |= UINT64_C(1) << (place & 63);
    return set;
}

static inline hop_set hop_set_of(int place)
{
    return hop_set_with((hop_set){{0}}, place);
}

static inline bool hop_set_has(hop_set set, int place)
{
    return set.words[place >= 64] >> (place & 63) & 1;
}

static inline hop_set hop_set_both(hop_set a, hop_set b)
{
    return (hop_set){{a.words[0] & b.words[0], a.words[1] & b.words[1]}};
}

static inline hop_set hop_set_either(hop_set a, hop_set b)
{
    return (hop_set){{a.words[0] | b.words[0], a.words[1] | b.words[1]}};
}

static inline hop_set hop_set_less(hop_set a, hop_set b)
{
    return (hop_set){{a.words[0] & ~b.words[0], a.words[1] & ~b.words[1]}};
}

static inline bool hop_set_is_empty(hop_set set)
{
    return !(set.words[0] | set.words[1]);
}

static inline bool hop_set_equal(hop_set a, hop_set b)
{
    return a.words[0] == b.words[0] && a.words[1] == b.words[1];
}

static inline int hop_set_size(hop_set set)
{
    return __builtin_popcountll(set.words[0]) + __builtin_popcountll(set.words[1]);
}

/* The lowest place beyond that one, or HOP_NO_PLACE. Begin with HOP_NO_PLACE. */
static inline int hop_set_next(hop_set set, int place)
{
    for (int from = place + 1; from < 128; from = (from | 63) + 1) {
        uint64_t rest = set.words[from >= 64] >> (from & 63);
        if (rest)
            return from + __builtin_ctzll(rest);
    }
    return HOP_NO_PLACE;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `place` is being declared. */
#define HOP_SET_FOREACH(set, place)                                                                \
    for (int place = hop_set_next(set, HOP_NO_PLACE); (place) != HOP_NO_PLACE;                     \
         (place) = hop_set_next(set, place))
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
