/* Habitual routes: lap after lap of the same places, with now and then another in place of one. */
#include "lab/mobility/walker.h"

typedef struct {
    hop_haunt haunt;
    double speed; /* on the way there */
} habit;

/* The same on every lap. On a route that all share, each node starts one place further on. */
static habit habit_at(const hop_walker *walker, size_t visit)
{
    const hop_model *model = walker->model;
    const hop_habits *habits = &model->habits;
    size_t place = visit % habits->place_count;
    hop_random random = hop_random_stream(model->seed, "habit", hop_hash(walker->node, place));
    habit usual = {.speed = hop_span_draw(model->speed, &random)};
    usual.haunt.at = hop_area_draw(model->area, &random);
    usual.haunt.dwell_seconds = hop_span_draw(model->pause, &random);
    if (habits->route)
        usual.haunt = habits->route[(place + walker->rank) % habits->place_count];
    return usual;
}

bool hop_walk_by_habit(hop_walker *walker)
{
    const hop_model *model = walker->model;
    const hop_habits *habits = &model->habits;
    size_t random_nodes = (size_t)lround(habits->random_share * (double)walker->count);
    if (walker->rank >= walker->count - random_nodes)
        return hop_walk_random_waypoints(walker);

    size_t last = habits->laps ? habits->laps * habits->place_count : SIZE_MAX;
    bool good = hop_walker_reach(walker, habit_at(walker, 0).haunt.at, 0);
    for (size_t visit = 1; good && visit <= last && walker->time < model->until; visit++) {
        habit next = habit_at(walker, visit);
        if (visit < last && hop_random_chance(&walker->random, habits->deviation))
            next.haunt.at = hop_area_draw(model->area, &walker->random);
        good = hop_walker_visit(walker, next.haunt, next.speed);
    }
    return good;
}
