#include "net/cluster/clique/essential.h"

/*
 * The paper sorts the cliques, and drops each one that overlaps a later one. So a clique is
 * essential when it is the greatest for every one of its members, and no list need be kept.
 */
typedef struct {
    const hop_neighbourhood *graph;
    hop_set greatest[HOP_PLACES_MAX];
} survey;

/* One level of the Bron-Kerbosch search. */
typedef struct {
    hop_set clique, open, closed, branches;
} level;

/* By size, and then lexicographically. */
static bool is_greater(hop_set a, hop_set b)
{
    if (hop_set_size(a) != hop_set_size(b))
        return hop_set_size(a) > hop_set_size(b);
    return hop_set_next(hop_set_less(a, b), HOP_NO_PLACE) >
           hop_set_next(hop_set_less(b, a), HOP_NO_PLACE);
}

static void consider(survey *search, hop_set clique)
{
    HOP_SET_FOREACH(clique, place)
        if (is_greater(clique, search->greatest[place]))
            search->greatest[place] = clique;
}

/* The one of `among` that has the most links into `open`. */
static int best_linked(const hop_neighbourhood *graph, hop_set among, hop_set open)
{
    int best = 0, most = -1;
    HOP_SET_FOREACH(among, place) {
        int links = hop_set_size(hop_set_both(graph->links[place], open));
        if (links > most) {
            most = links;
            best = place;
        }
    }
    return best;
}

/* Greedily adds up to that many of `open`. */
static hop_set grow(const hop_neighbourhood *graph, hop_set clique, hop_set open, int room)
{
    HOP_SET_FOREACH(clique, place)
        open = hop_set_both(open, graph->links[place]);
    for (; room > 0 && !hop_set_is_empty(open); room--) {
        int place = best_linked(graph, open, open);
        clique = hop_set_with(clique, place);
        open = hop_set_both(open, graph->links[place]);
    }
    return clique;
}

static level enter(survey *search, hop_set clique, hop_set open, hop_set closed)
{
    hop_set rest = hop_set_either(open, closed);
    if (hop_set_is_empty(rest))
        consider(search, clique);
    int pivot = best_linked(search->graph, rest, open);
    return (level){clique, open, closed, hop_set_less(open, search->graph->links[pivot])};
}

/* Considers every maximal clique of seniors. False when the steps run out first. */
static bool search_all(survey *search)
{
    const hop_set none = {{0}};
    level stack[HOP_PLACES_MAX + 1];
    stack[0] = enter(search, none, search->graph->seniors, none);
    for (int depth = 0, steps = 0; depth >= 0;) {
        level *top = &stack[depth];
        int place = hop_set_next(hop_set_both(top->branches, top->open), HOP_NO_PLACE);
        if (place == HOP_NO_PLACE) {
            depth--;
            continue;
        }
        if (++steps > HOP_CLIQUE_SEARCH_STEPS)
            return false;
        hop_set links = search->graph->links[place];
        stack[++depth] = enter(search, hop_set_with(top->clique, place),
                               hop_set_both(top->open, links), hop_set_both(top->closed, links));
        top->open = hop_set_less(top->open, hop_set_of(place));
        top->closed = hop_set_with(top->closed, place);
    }
    return true;
}

static bool is_essential(const survey *search, hop_set clique)
{
    HOP_SET_FOREACH(clique, place)
        if (!hop_set_equal(search->greatest[place], clique))
            return false;
    return true;
}

void hop_find_essential(const hop_neighbourhood *graph, hop_essentials *found)
{
    survey search = {.graph = graph};
    *found = (hop_essentials){.cut_short = !search_all(&search)};
    HOP_SET_FOREACH(graph->seniors, place)
        if (hop_set_is_empty(search.greatest[place]))
            consider(&search, grow(graph, hop_set_of(place), graph->seniors, HOP_PLACES_MAX));

    int room = HOP_CLIQUE_GROWTH_MAX;
    HOP_SET_FOREACH(graph->seniors, place) {
        hop_set core = search.greatest[place];
        if (hop_set_next(core, HOP_NO_PLACE) != place || !is_essential(&search, core))
            continue;
        hop_set grown = grow(graph, core, graph->links[graph->self], room);
        room -= hop_set_size(grown) - hop_set_size(core);
        found->clusters[found->count++] = hop_set_with(grown, graph->self);
    }
}
