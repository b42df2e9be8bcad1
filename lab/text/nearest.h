/* Finds the word that a typing slip was meant to be. */
#ifndef LAB_TEXT_NEAREST_H
#define LAB_TEXT_NEAREST_H

#include <stddef.h>

/* Start with only `typed` set, and offer each valid word. */
typedef struct {
    const char *typed;
    const char *best; /* NULL while no word is near enough to suggest */
    size_t distance;
} hop_nearest;

void hop_nearest_offer(hop_nearest *nearest, const char *word);

#endif
