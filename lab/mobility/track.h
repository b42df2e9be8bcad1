/* Where one node is over time. Every mobility model and trace file comes down to these. */
#ifndef LAB_MOBILITY_TRACK_H
#define LAB_MOBILITY_TRACK_H

#include <stddef.h>

#include "core/position.h"
#include "core/time.h"

typedef struct {
    hop_time time;
    hop_position at;
    double travelled; /* metres since the first waypoint; hop_track_measure fills it in */
} hop_waypoint;

/*
 * Straight and steady between its waypoints, which are in order of time, and still outside them.
 * Two at one time are a jump. With none, the node stands at the origin.
 */
typedef struct {
    hop_waypoint *points;
    size_t count;
} hop_track;

void hop_track_measure(hop_track *track);

/* The position, and the distance travelled, at that time. */
hop_waypoint hop_track_at(const hop_track *track, hop_time time);

#endif
