/* Percentiles of any number of durations in bounded memory, to four significant digits. */
#ifndef LAB_RESULTS_HISTOGRAM_H
#define LAB_RESULTS_HISTOGRAM_H

#include <stdbool.h>
#include <stddef.h>

#include "core/time.h"

/* All zeros is an empty histogram. */
typedef struct {
    struct hop_histogram_bin *bins; /* those in use, in order */
    size_t bin_count, capacity;
    uint64_t total;
    hop_time longest;
} hop_histogram;

void hop_histogram_clear(hop_histogram *histogram);

/* False when out of memory. */
bool hop_histogram_add(hop_histogram *histogram, hop_time duration);

/* By nearest rank, and never below the true value. HOP_NEVER when the histogram is empty. */
hop_time hop_histogram_percentile(const hop_histogram *histogram, unsigned percent);

#endif
