/* Growing and searching plain arrays. */
#ifndef LAB_RESULTS_ARRAY_H
#define LAB_RESULTS_ARRAY_H

#include <stdlib.h>

#include "core/time.h"

/* The array with room for one item more than `count`; or NULL, and the old one stands. */
static inline void *hop_array_grow(void *items, size_t count, size_t *capacity, size_t item_size)
{
    if (count < *capacity)
        return items;
    size_t larger = *capacity ? 2 * *capacity : 4;
    void *grown = reallocarray(items, larger, item_size);
    if (grown)
        *capacity = larger;
    return grown;
}

/* Of items that each begin with a time and are in its order, the first at or after `time`. */
static inline size_t hop_array_first_from(const void *items, size_t count, size_t item_size,
                                          hop_time time)
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (*(const hop_time *)((const char *)items + middle * item_size) < time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

#endif
