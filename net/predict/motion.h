/* Straight-line motion: a node's own, smoothed from its fixes, or a neighbour's, as it told us. */
#ifndef NET_PREDICT_MOTION_H
#define NET_PREDICT_MOTION_H

#include "core/position.h"
#include "core/time.h"

typedef struct {
    hop_time time;
    hop_position at, velocity;
} hop_motion;

hop_position hop_motion_at(const hop_motion *motion, hop_time time);

/* Corrects it by a later fix (an alpha-beta filter). */
void hop_motion_follow(hop_motion *motion, hop_time now, hop_position fix);

/* Until a point that far from a circle's centre leaves it: 0 if outside, INFINITY if still. */
double hop_seconds_inside(hop_position offset, hop_position velocity, double radius);

#endif
