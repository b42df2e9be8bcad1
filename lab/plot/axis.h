/* An axis that covers some values and ends on round ticks. */
#ifndef LAB_PLOT_AXIS_H
#define LAB_PLOT_AXIS_H

#include <stdbool.h>

typedef struct {
    bool is_log;
    double first, step; /* on a log axis, in decades */
    int steps;
} hop_axis;

/* With no values, pass a least above the most. */
hop_axis hop_axis_covering(double least, double most, bool is_log);

/* 0 at the first tick and 1 at the last; not finite for a value that the axis cannot show. */
double hop_axis_place(const hop_axis *axis, double value);

#endif
