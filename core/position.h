/* Points and vectors on the network's flat map. */
#ifndef CORE_POSITION_H
#define CORE_POSITION_H

#include <math.h>

typedef struct {
    double x, y; /* metres east and north, or metres a second for a velocity */
} hop_position;

static inline hop_position hop_offset(hop_position from, hop_position to)
{
    return (hop_position){to.x - from.x, to.y - from.y};
}

static inline double hop_dot(hop_position a, hop_position b)
{
    return a.x * b.x + a.y * b.y;
}

static inline double hop_length(hop_position vector)
{
    return sqrt(hop_dot(vector, vector));
}

static inline double hop_distance(hop_position a, hop_position b)
{
    return hop_length(hop_offset(a, b));
}

static inline hop_position hop_moved(hop_position from, hop_position vector, double times)
{
    return (hop_position){from.x + times * vector.x, from.y + times * vector.y};
}

/* The point that share of the way from a to b. */
static inline hop_position hop_between(hop_position a, hop_position b, double share)
{
    return hop_moved(a, hop_offset(a, b), share);
}

#endif
