/* A stretch of an endless stream of samples, which grows at its end and is dropped at its start. */
#ifndef HW_SAMPLE_WINDOW_H
#define HW_SAMPLE_WINDOW_H

#include <complex.h>
#include <stddef.h>
#include <stdint.h>

#include "core/error.h"

/* Start with `first` and `end` equal, and zeros. Free `samples` at the end. */
typedef struct {
    int64_t first, end;
    float complex *samples;
    size_t capacity;
} hop_sample_window;

/* Adds zeros until it reaches that far. */
bool hop_window_extend(hop_sample_window *window, int64_t end, hop_error *error);

/* Drops what it holds from before that sample. */
void hop_window_drop(hop_sample_window *window, int64_t before);

static inline float complex *hop_window_at(const hop_sample_window *window, int64_t sample)
{
    return window->samples + (sample - window->first);
}

#endif
