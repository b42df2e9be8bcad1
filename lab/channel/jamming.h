/* The jammers as samples. */
#ifndef LAB_CHANNEL_JAMMING_H
#define LAB_CHANNEL_JAMMING_H

#include "lab/channel/arrival.h"

typedef struct {
    size_t node;
    hop_clock clock;
    uint64_t noise_key;
} hop_listener;

/* Adds what the node receives of every jammer to the tile that starts at that sample. */
void hop_jamming_add(const hop_medium *medium, const hop_listener *listener, int64_t tile_first,
                     hop_tile *sum);

#endif
