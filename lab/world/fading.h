/* Fast fading and multipath: each tap's complex gain. Their mean powers sum to 1. */
#ifndef LAB_WORLD_FADING_H
#define LAB_WORLD_FADING_H

#include "lab/flowgraph/flowgraph.h"
#include "lab/world/waves.h"

#define HOP_FADING_CAUSES 3 /* the movement of each end, and of their surroundings */

/* How far each cause has gone, in wavelengths. A pair's ends must always come in the same order. */
typedef struct {
    double wavelengths[HOP_FADING_CAUSES];
} hop_fading_progress;

typedef struct {
    hop_time delay;
    double steady, scattered; /* amplitudes */
} hop_tap;

typedef struct {
    size_t tap_count;
    hop_tap taps[HOP_TAPS_MAX];
    double overlaps[HOP_TAPS_MAX][HOP_TAPS_MAX]; /* the correlation of two taps' signals */
    hop_waves rates[HOP_FADING_CAUSES][HOP_WAVE_SETS];
} hop_fading;

void hop_fading_design(hop_fading *fading, const hop_flowgraph *flowgraph);

/* For the pair with that key. */
double complex hop_fading_gain(const hop_fading *fading, uint64_t key, size_t tap,
                               const hop_fading_progress *progress);

/* The power of a signal that came by all the taps. */
double hop_fading_power(const hop_fading *fading, uint64_t key,
                        const hop_fading_progress *progress);

#endif
