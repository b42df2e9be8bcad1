#include "net/backbone/attachment.h"

#include "core/numeric.h"

#define QUALITY_GOOD 9   /* beyond this, a stronger link is no better */
#define QUALITY_MARGIN 2 /* levels, and neighbours, by which a rival must lead */
#define DEGREE_MARGIN 3

bool hop_outranks(uint8_t degree, hop_node_id id, uint8_t other_degree, hop_node_id other_id)
{
    return degree != other_degree ? degree > other_degree : id < other_id;
}

static bool outranks(const hop_neighbour *a, const hop_neighbour *b)
{
    return hop_outranks(a->role.degree, a->link.neighbour, b->role.degree, b->link.neighbour);
}

static int quality_of(const hop_neighbour *neighbour)
{
    return HOP_MIN(hop_neighbour_quality(neighbour), QUALITY_GOOD);
}

static bool is_better(const hop_neighbour *a, const hop_neighbour *b)
{
    if (a->role.leaving != b->role.leaving)
        return b->role.leaving;
    return quality_of(a) != quality_of(b) ? quality_of(a) > quality_of(b) : outranks(a, b);
}

static bool is_worth_a_handoff(const hop_neighbour *rival, const hop_neighbour *present)
{
    if (rival->role.leaving)
        return false;
    return present->role.leaving || quality_of(rival) >= quality_of(present) + QUALITY_MARGIN ||
           rival->role.degree >= present->role.degree + DEGREE_MARGIN;
}

hop_node_id hop_attachment_choose(const hop_node *node, hop_node_id present)
{
    const hop_neighbour *best = NULL, *kept = NULL;
    for (size_t i = 0; i < node->neighbours.count; i++) {
        const hop_neighbour *neighbour = node->neighbours.entries[i];
        if (!neighbour->role.black || !hop_neighbour_is_fit(neighbour))
            continue;
        if (neighbour->link.neighbour == present)
            kept = neighbour;
        if (!best || is_better(neighbour, best))
            best = neighbour;
    }
    if (kept && !is_worth_a_handoff(best, kept))
        return present;
    return best ? best->link.neighbour : HOP_NOBODY;
}

hop_node_id hop_attachment_recruit(const hop_node *node)
{
    const hop_neighbour *best = NULL;
    for (size_t i = 0; i < node->neighbours.count; i++) {
        const hop_neighbour *neighbour = node->neighbours.entries[i];
        if (hop_neighbour_is_fit(neighbour) && !neighbour->endpoint &&
            (!best || (neighbour->role.white != best->role.white ? best->role.white
                                                                 : outranks(neighbour, best))))
            best = neighbour;
    }
    return best ? best->link.neighbour : HOP_NOBODY;
}
