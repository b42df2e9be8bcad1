/* The steps that every model is made of. */
#include "lab/mobility/walker.h"

double hop_span_draw(hop_span span, hop_random *random)
{
    return hop_random_between(random, span.low, span.high);
}

hop_position hop_area_draw(hop_position area, hop_random *random)
{
    double x = hop_random_between(random, 0, area.x);
    return (hop_position){x, hop_random_between(random, 0, area.y)};
}

bool hop_walker_reach(hop_walker *walker, hop_position to, double seconds)
{
    walker->time += hop_from_seconds(seconds);
    walker->at = to;
    return hop_trace_add(walker->trace, walker->node, walker->time, to, walker->error);
}

bool hop_walker_visit(hop_walker *walker, hop_haunt haunt, double speed)
{
    return hop_walker_reach(walker, haunt.at, hop_distance(walker->at, haunt.at) / speed) &&
           (haunt.dwell_seconds == 0 || hop_walker_reach(walker, haunt.at, haunt.dwell_seconds));
}
