/* A quantity that changes over a run. */
#ifndef LAB_FLOWGRAPH_TIMELINE_H
#define LAB_FLOWGRAPH_TIMELINE_H

#include <stddef.h>

#include "core/time.h"

typedef struct {
    hop_time time;
    double value;
} hop_timeline_point;

/* Linear between its points, which are in order of time, and flat outside them. */
typedef struct {
    hop_timeline_point *points;
    size_t count;
} hop_timeline;

double hop_timeline_at(const hop_timeline *timeline, hop_time time);

#endif
