/* A mean over seeds, with its confidence interval. */
#ifndef LAB_SWEEP_INTERVAL_H
#define LAB_SWEEP_INTERVAL_H

#include <stddef.h>

typedef struct {
    size_t count;
    double mean;      /* NAN with no values */
    double low, high; /* 95%, by Student's t; NAN with fewer than two */
} hop_interval;

/* Of `count` values that lie `stride` apart. Those that are NAN are left out. */
hop_interval hop_interval_of(const double *values, size_t count, size_t stride);

#endif
