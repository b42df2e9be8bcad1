#include "net/route/predictive/steering.h"

#include "core/numeric.h"
#include "net/predict/foresight.h"
#include "net/route/predictive/forwarder.h"

#define NEAR_HOPS 2    /* as far as hellos tell of */
#define HOP_SHARE 0.75 /* of the reach, which a usual hop covers */
#define GUESS_MAX 16   /* hops; a longer guess would stop a request that has enough left */

typedef struct {
    hop_router *backbone;
    const hop_node *node;
    const hop_errand *errand;
    hop_course *course;
    hop_position here;
} step;

bool hop_steering_origin(const hop_node *node, hop_position *at)
{
    hop_sighting best = hop_foresight_self(node->foresight);
    int best_quality = best.has_fix ? HOP_QUALITY_MAX : -1;
    for (size_t i = 0; i < node->neighbours.count; i++) {
        const hop_neighbour *neighbour = node->neighbours.entries[i];
        if (hop_neighbour_is_switch(neighbour) && neighbour->sighting.has_fix &&
            hop_neighbour_quality(neighbour) > best_quality) {
            best = neighbour->sighting;
            best_quality = hop_neighbour_quality(neighbour);
        }
    }
    *at = hop_motion_at(&best.motion, node->now);
    return best.has_fix;
}

uint8_t hop_steering_hops(const hop_node *node, hop_position target)
{
    hop_position here;
    double stride = HOP_SHARE * hop_foresight_reach(node->foresight);
    if (!hop_steering_origin(node, &here) || stride == 0)
        return NEAR_HOPS + 1;
    return (uint8_t)HOP_CLAMP(ceil(hop_distance(here, target) / stride), NEAR_HOPS + 1, GUESS_MAX);
}

static bool is_on(const hop_path *path, hop_node_id id)
{
    return path && hop_path_find(path, id) >= 0;
}

static bool is_open(const step *s, const hop_neighbour *neighbour)
{
    hop_node_id id = neighbour->link.neighbour;
    return neighbour->link.state == HOP_LINK_UP && !neighbour->role.silent &&
           hop_neighbour_may_carry(neighbour, s->errand->to) && !is_on(s->errand->tried, id) &&
           !is_on(s->errand->visited, id);
}

static double distance_left(const step *s, const hop_neighbour *neighbour)
{
    if (!neighbour->sighting.has_fix)
        return INFINITY;
    return floor(
        hop_distance(hop_motion_at(&neighbour->sighting.motion, s->node->now), s->course->target));
}

static void add(hop_forwarders *list, const step *s, const hop_neighbour *neighbour)
{
    list->entries[list->count++] = hop_forwarder_of(s->node, neighbour, s->here, s->course->target);
}

static hop_node_id choose(const step *s, hop_forwarders *list)
{
    if (list->count == 0)
        return HOP_NOBODY;
    return s->errand->demand ? hop_forwarder_for_call(list) : hop_forwarder_for_datagram(list);
}

/* The destination itself, or one of its neighbours, wherever it is thought to be. */
static hop_node_id by_hellos(const step *s)
{
    if (s->errand->to == HOP_NOBODY)
        return HOP_NOBODY;
    hop_next_hops next = s->backbone->type->next_hops(s->backbone, s->errand->to);
    hop_forwarders list;
    list.count = 0;
    for (const hop_next_hop *hop = next.hops; hop < next.hops + next.count; hop++) {
        const hop_neighbour *neighbour = hop_neighbours_find(&s->node->neighbours, hop->node);
        if (!is_open(s, neighbour) || (hop->detour && list.count))
            continue;
        if (hop->node == s->errand->to && !list.count)
            return hop->node;
        if (hop_neighbour_hears(neighbour, s->errand->to))
            add(&list, s, neighbour);
    }
    return choose(s, &list);
}

static hop_node_id greedily(const step *s)
{
    const hop_neighbours *table = &s->node->neighbours;
    hop_forwarders list;
    list.count = 0;
    for (size_t i = 0; i < table->count; i++)
        if (is_open(s, table->entries[i]) &&
            distance_left(s, table->entries[i]) < s->course->nearest)
            add(&list, s, table->entries[i]);
    hop_node_id next = choose(s, &list);
    if (next != HOP_NOBODY) {
        s->course->nearest = distance_left(s, hop_neighbours_find(table, next));
        s->course->trail.count = s->course->trail.depth = 0;
    }
    return next;
}

/* Black nodes are few, and every node is beside one. Where they have a gap, any node will do. */
static hop_node_id unexplored(const step *s)
{
    const hop_neighbours *table = &s->node->neighbours;
    bool black_only = hop_backbone_is_sound(s->backbone->backbone);
    const hop_neighbour *best = NULL;
    for (size_t i = 0; i < table->count; i++) {
        const hop_neighbour *neighbour = table->entries[i];
        if (!is_open(s, neighbour) || (black_only && !neighbour->role.black) ||
            hop_trail_find(&s->course->trail, table->ids[i]) >= 0)
            continue;
        if (!best || (neighbour->role.black != best->role.black
                          ? neighbour->role.black
                          : distance_left(s, neighbour) < distance_left(s, best)))
            best = neighbour;
    }
    return best ? best->link.neighbour : HOP_NOBODY;
}

static hop_node_id round_the_void(const step *s, size_t reach)
{
    hop_trail *trail = &s->course->trail;
    if (s->errand->demand)
        return unexplored(s);
    if (!hop_trail_visit(trail, s->node->id, reach))
        return HOP_NOBODY;
    hop_node_id next = unexplored(s);
    if (next != HOP_NOBODY)
        return next;
    const hop_neighbour *back = hop_neighbours_find(&s->node->neighbours, hop_trail_retreat(trail));
    return back && is_open(s, back) ? back->link.neighbour : HOP_NOBODY;
}

hop_node_id hop_steer(hop_router *backbone, const hop_errand *errand, hop_course *course,
                      size_t reach)
{
    step s = {backbone, backbone->node, errand, course, course->target};
    /* The course counts a hop that has failed as made. */
    if (!errand->demand && errand->tried && errand->tried->length && !course->trail.count)
        course->nearest = INFINITY;
    if (hop_steering_origin(s.node, &s.here) && hop_foresight_self(s.node->foresight).has_fix)
        course->nearest = fmin(course->nearest, floor(hop_distance(s.here, course->target)));
    hop_node_id next = by_hellos(&s);
    if (next == HOP_NOBODY)
        next = greedily(&s);
    return next == HOP_NOBODY ? round_the_void(&s, reach) : next;
}
