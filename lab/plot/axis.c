/* Ticks fall on multiples of 1, 2 or 5 times a power of ten. */
#include "lab/plot/axis.h"

#include <math.h>

#define STEPS_WANTED 10
#define SLACK 1e-9 /* of a step, so that rounding adds no tick */

static double round_step(double least)
{
    double power = pow(10, floor(log10(least))), digits = least / power - SLACK;
    if (digits <= 2)
        return digits <= 1 ? power : 2 * power;
    return digits <= 5 ? 5 * power : 10 * power;
}

hop_axis hop_axis_covering(double least, double most, bool is_log)
{
    if (least > most)
        least = most = 1;
    if (is_log) {
        least = log10(least);
        most = log10(most);
    }
    if (most - least <= SLACK * fabs(most)) {
        double margin = is_log ? 1 : fmax(1, fabs(most) / STEPS_WANTED);
        least -= margin;
        most += is_log ? 0 : margin;
    }
    double step = fmax(round_step((most - least) / STEPS_WANTED), is_log ? 1 : 0);
    double first = floor(least / step + SLACK), last = ceil(most / step - SLACK);
    return (hop_axis){is_log, first * step, step, (int)fmax(1, last - first)};
}

double hop_axis_place(const hop_axis *axis, double value)
{
    return ((axis->is_log ? log10(value) : value) - axis->first) / (axis->step * axis->steps);
}
