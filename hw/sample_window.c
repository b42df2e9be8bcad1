#include "hw/sample_window.h"

#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"

bool hop_window_extend(hop_sample_window *window, int64_t end, hop_error *error)
{
    if (end <= window->end)
        return true;
    size_t needed = (size_t)(end - window->first);
    if (needed > window->capacity) {
        float complex *grown = reallocarray(window->samples, 2 * needed, sizeof *grown);
        if (!grown)
            return hop_fail_memory(error);
        window->samples = grown;
        window->capacity = 2 * needed;
    }
    memset(hop_window_at(window, window->end), 0,
           (size_t)(end - window->end) * sizeof *window->samples);
    window->end = end;
    return true;
}

void hop_window_drop(hop_sample_window *window, int64_t before)
{
    int64_t first = HOP_MIN(before, window->end);
    if (first <= window->first)
        return;
    memmove(window->samples, hop_window_at(window, first),
            (size_t)(window->end - first) * sizeof *window->samples);
    window->first = first;
}
