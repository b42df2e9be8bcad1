/* A sparse histogram: a sorted array of the rounded values that have occurred. */
#include "lab/results/histogram.h"

#include <string.h>

#include "lab/results/array.h"

#define STEPS_MAX 10000 /* four digits */

struct hop_histogram_bin {
    hop_time top; /* first, as the key of a search */
    uint64_t count;
};

static hop_time round_up(hop_time duration)
{
    hop_time step = HOP_MICROSECOND;
    while (duration / step >= STEPS_MAX)
        step *= 10;
    return (duration + step - 1) / step * step;
}

static bool insert_bin(hop_histogram *histogram, size_t place, hop_time top)
{
    struct hop_histogram_bin *bins =
        hop_array_grow(histogram->bins, histogram->bin_count, &histogram->capacity, sizeof *bins);
    if (!bins)
        return false;
    memmove(bins + place + 1, bins + place, (histogram->bin_count++ - place) * sizeof *bins);
    bins[place] = (struct hop_histogram_bin){.top = top};
    histogram->bins = bins;
    return true;
}

void hop_histogram_clear(hop_histogram *histogram)
{
    free(histogram->bins);
    *histogram = (hop_histogram){0};
}

bool hop_histogram_add(hop_histogram *histogram, hop_time duration)
{
    hop_time top = round_up(duration);
    size_t place =
        hop_array_first_from(histogram->bins, histogram->bin_count, sizeof *histogram->bins, top);
    bool known = place < histogram->bin_count && histogram->bins[place].top == top;
    if (!known && !insert_bin(histogram, place, top))
        return false;
    histogram->bins[place].count++;
    histogram->total++;
    histogram->longest = hop_later(histogram->longest, duration);
    return true;
}

hop_time hop_histogram_percentile(const hop_histogram *histogram, unsigned percent)
{
    uint64_t seen = 0;
    for (size_t i = 0; i < histogram->bin_count; i++) {
        seen += histogram->bins[i].count;
        if (100 * seen >= percent * histogram->total)
            return hop_earlier(histogram->bins[i].top, histogram->longest);
    }
    return HOP_NEVER;
}
