#include "net/backbone/survey.h"

#include <string.h>

/* A black node may resign when its black neighbours stay joined within this many hops. */
#define DETOUR_HOPS 5
#define SHORT_WALK_HOPS 3
#define UNREACHED UINT8_MAX

/* Backbone hops from where a walk began, by place in the table of sources. */
typedef struct {
    uint8_t hops[HOP_SOURCES_MAX];
    uint16_t queue[HOP_SOURCES_MAX];
    size_t count;
} distances;

/* Of two nodes that are leaving, the one with fewer neighbours goes first. */
static bool goes_first(const hop_wire_message *a, const hop_wire_message *b)
{
    return a->degree != b->degree ? a->degree < b->degree : a->source > b->source;
}

/* The place of a black node that can be counted on, or -1. */
static int place_of_black(const hop_wire *wire, hop_node_id id)
{
    const hop_wire_message *own = &wire->head.own;
    const hop_source *source = hop_sources_find(&wire->sources, id);
    if (!source || source->message.colour != HOP_BLACK || source->doubted)
        return -1;
    if (own->colour == HOP_BLACK && source->message.leaving &&
        (!own->leaving || goes_first(&source->message, own)))
        return -1;
    return (int)(source - wire->sources.entries);
}

static void step_to(const hop_wire *wire, distances *found, hop_node_id id, int hops)
{
    int place = place_of_black(wire, id);
    if (place < 0 || found->hops[place] != UNREACHED)
        return;
    found->hops[place] = (uint8_t)hops;
    found->queue[found->count++] = (uint16_t)place;
}

/* Breadth first. This node is not in the table, so the walk never passes through it. */
static void walk(const hop_wire *wire, int start, int limit, distances *found)
{
    memset(found->hops, UNREACHED, wire->sources.count);
    found->hops[start] = 0;
    found->queue[0] = (uint16_t)start;
    found->count = 1;
    for (size_t next = 0; next < found->count && found->hops[found->queue[next]] < limit; next++) {
        const hop_wire_message *message = &wire->sources.entries[found->queue[next]].message;
        int hops = found->hops[found->queue[next]] + 1;
        for (int i = 0; i < message->link_count; i++)
            step_to(wire, found, message->links[i], hops);

        /* A full list may have left some out, and a neighbour's hello has them all. */
        const hop_neighbour *neighbour =
            message->link_count == HOP_WIRE_LINKS_MAX
                ? hop_neighbours_find(&wire->node->neighbours, message->source)
                : NULL;
        for (int i = 0; neighbour && i < neighbour->far_count; i++)
            if (neighbour->far[i].heard.quality >= HOP_QUALITY_FIT)
                step_to(wire, found, neighbour->far[i].node, hops);
    }
}

static bool reached(const hop_wire *wire, const distances *found, hop_node_id id)
{
    int place = place_of_black(wire, id);
    return place >= 0 && (!found || found->hops[place] != UNREACHED);
}

/* With no walk to go by, any black node will do. */
static bool is_covered(const hop_wire *wire, const distances *found, const hop_neighbour *neighbour)
{
    if (reached(wire, found, neighbour->role.attachment))
        return true;
    for (int i = 0; i < neighbour->far_count; i++)
        if (neighbour->far[i].heard.quality >= HOP_QUALITY_FIT &&
            reached(wire, found, neighbour->far[i].node))
            return true;
    return false;
}

typedef struct {
    size_t black_count, other_count;
    int blacks[HOP_NEIGHBOURS_MAX];                  /* by place in the table of sources */
    const hop_neighbour *others[HOP_NEIGHBOURS_MAX]; /* those not yet shown to be covered */
} neighbours_sorted;

/* A black neighbour that cannot be counted on will need cover as a green one does. */
static void sort_neighbours(const hop_wire *wire, bool with_white, neighbours_sorted *sorted)
{
    const hop_neighbours *table = &wire->node->neighbours;
    sorted->black_count = sorted->other_count = 0;
    for (size_t i = 0; i < table->count; i++) {
        const hop_neighbour *neighbour = table->entries[i];
        if (!hop_neighbour_is_fit(neighbour))
            continue;
        int place = neighbour->role.black ? place_of_black(wire, table->ids[i]) : -1;
        if (place >= 0)
            sorted->blacks[sorted->black_count++] = place;
        else if (with_white || !(neighbour->role.white || neighbour->role.black))
            sorted->others[sorted->other_count++] = neighbour;
    }
}

/* Walks from one black neighbour, strikes off those it covers, and says if it reached the rest. */
static bool joins_the_rest(const hop_wire *wire, neighbours_sorted *sorted, size_t black, int limit)
{
    distances found;
    walk(wire, sorted->blacks[black], limit, &found);
    for (size_t i = sorted->other_count; i-- > 0;)
        if (is_covered(wire, &found, sorted->others[i]))
            sorted->others[i] = sorted->others[--sorted->other_count];
    for (size_t i = black + 1; i < sorted->black_count; i++)
        if (found.hops[sorted->blacks[i]] == UNREACHED)
            return false;
    return true;
}

hop_gap hop_survey_gap(const hop_wire *wire)
{
    neighbours_sorted sorted;
    sort_neighbours(wire, false, &sorted);
    if (sorted.black_count == 0)
        return HOP_GAP_NONE;
    /* A short walk settles it in most places. */
    if (joins_the_rest(wire, &sorted, 0, SHORT_WALK_HOPS) && sorted.other_count == 0)
        return HOP_GAP_NONE;
    if (!joins_the_rest(wire, &sorted, 0, HOP_BACKBONE_HORIZON - 1))
        return HOP_GAP_NARROW;
    for (size_t i = 1; i < sorted.black_count && sorted.other_count; i++)
        joins_the_rest(wire, &sorted, i, HOP_BACKBONE_HORIZON - 1);
    return sorted.other_count ? HOP_GAP_WIDE : HOP_GAP_NONE;
}

bool hop_survey_is_redundant(const hop_wire *wire)
{
    neighbours_sorted sorted;
    sort_neighbours(wire, true, &sorted);
    for (size_t i = 0; i < sorted.other_count; i++)
        if (!is_covered(wire, NULL, sorted.others[i]))
            return false;
    for (size_t i = 0; i < sorted.black_count; i++)
        if (!joins_the_rest(wire, &sorted, i, DETOUR_HOPS))
            return false;
    return sorted.black_count > 0 && sorted.other_count == 0;
}

/* The wire runs over fit links alone. */
static bool is_on_the_wire(const hop_wire *wire, hop_node_id id)
{
    const hop_source *source = hop_sources_find(&wire->sources, id);
    return source && !source->doubted &&
           hop_node_within(wire->node, source->heard, HOP_FRAMES_STALE);
}

bool hop_survey_is_outlier(const hop_wire *wire, const hop_neighbour *neighbour)
{
    const hop_neighbour_role *role = &neighbour->role;
    if (neighbour->link.state != HOP_LINK_UP || !role->known || hop_neighbour_is_fit(neighbour))
        return false;
    if (role->degree == 0)
        return true;
    if (is_on_the_wire(wire, neighbour->link.neighbour))
        return false;
    for (int i = 0; i < neighbour->far_count; i++)
        if (neighbour->far[i].heard.quality >= HOP_QUALITY_FIT &&
            is_on_the_wire(wire, neighbour->far[i].node))
            return false;
    return true;
}
