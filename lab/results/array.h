/* Arrays that grow at their end. */
#ifndef LAB_RESULTS_ARRAY_H
#define LAB_RESULTS_ARRAY_H

#include <stdlib.h>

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

#endif
