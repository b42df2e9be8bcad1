/* Random waypoints, begun in the steady state so that speed and density do not drift. */
#include "lab/mobility/walker.h"

typedef struct {
    hop_haunt to;
    double speed;
} trip;

static trip draw_trip(hop_walker *walker)
{
    trip next = {.to.at = hop_area_draw(walker->model->area, &walker->random)};
    next.to.dwell_seconds = hop_span_draw(walker->model->pause, &walker->random);
    next.speed = hop_span_draw(walker->model->speed, &walker->random);
    return next;
}

/*
 * A random moment falls in a trip with a chance in proportion to how long that trip lasts. So draw
 * a moment within the longest possible trip, until it falls inside the trip drawn with it.
 */
static bool join_a_trip(hop_walker *walker)
{
    const hop_model *model = walker->model;
    double longest = hypot(model->area.x, model->area.y) / model->speed.low + model->pause.high;
    for (;;) {
        hop_position from = hop_area_draw(model->area, &walker->random);
        trip first = draw_trip(walker);
        double travel = hop_distance(from, first.to.at) / first.speed;
        double moment = hop_random_between(&walker->random, 0, longest);
        if (moment >= travel + first.to.dwell_seconds)
            continue;
        first.to.dwell_seconds -= fmax(0, moment - travel);
        hop_position at = hop_between(from, first.to.at, fmin(1, moment / travel));
        return hop_walker_reach(walker, at, 0) && hop_walker_visit(walker, first.to, first.speed);
    }
}

bool hop_walk_random_waypoints(hop_walker *walker)
{
    bool good = join_a_trip(walker);
    while (good && walker->time < walker->model->until) {
        trip next = draw_trip(walker);
        good = hop_walker_visit(walker, next.to, next.speed);
    }
    return good;
}
