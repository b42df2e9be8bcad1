#include "lab/mobility/track.h"

void hop_track_measure(hop_track *track)
{
    hop_waypoint *points = track->points;
    for (size_t i = 0; i < track->count; i++)
        points[i].travelled =
            i ? points[i - 1].travelled + hop_distance(points[i - 1].at, points[i].at) : 0;
}

/* How many waypoints lie at or before the time. */
static size_t count_passed(const hop_track *track, hop_time time)
{
    size_t low = 0;
    for (size_t high = track->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (track->points[middle].time <= time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

hop_waypoint hop_track_at(const hop_track *track, hop_time time)
{
    if (track->count == 0)
        return (hop_waypoint){.time = time};
    size_t passed = count_passed(track, time);
    const hop_waypoint *from = &track->points[passed ? passed - 1 : 0];
    if (passed == 0 || passed == track->count)
        return (hop_waypoint){time, from->at, from->travelled};
    const hop_waypoint *to = from + 1;
    double share = (double)(time - from->time) / (double)(to->time - from->time);
    return (hop_waypoint){time, hop_between(from->at, to->at, share),
                          from->travelled + share * (to->travelled - from->travelled)};
}
