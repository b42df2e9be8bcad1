#include "lab/sweep/interval.h"

#include <math.h>

#include "core/numeric.h"

/* The 97.5% point of Student's t. Past the table, a series about the normal's is good to 1e-3. */
static double t_point(size_t freedom)
{
    static const double table[] = {12.7062, 4.3027, 3.1824, 2.7764, 2.5706,
                                   2.4469,  2.3646, 2.3060, 2.2622, 2.2281};
    double inverse = 1 / (double)freedom;
    return freedom <= HOP_COUNT(table)
               ? table[freedom - 1]
               : 1.95996 + inverse * (2.37227 + inverse * (2.82250 + inverse * 2.55585));
}

hop_interval hop_interval_of(const double *values, size_t count, size_t stride)
{
    size_t known = 0;
    double mean = 0, squares = 0;
    for (size_t i = 0; i < count; i++) {
        double value = values[i * stride], off = value - mean;
        if (isnan(value))
            continue;
        mean += off / (double)++known;
        squares += off * (value - mean);
    }
    if (known < 2)
        return (hop_interval){known, known ? mean : NAN, NAN, NAN};
    double margin = t_point(known - 1) * sqrt(squares / (double)(known - 1) / (double)known);
    return (hop_interval){known, mean, mean - margin, mean + margin};
}
