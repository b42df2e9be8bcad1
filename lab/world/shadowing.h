/* Log-normal shadowing: for each pair of nodes, a Gaussian field over the places of its two ends.
 */
#ifndef LAB_WORLD_SHADOWING_H
#define LAB_WORLD_SHADOWING_H

#include "lab/flowgraph/channel_spec.h"
#include "lab/world/waves.h"

#define HOP_SHADOWING_DEVIATIONS_MAX 3 /* which bounds how far a signal can carry */

typedef struct {
    double deviation_db;
    struct {
        hop_waves x, y;
    } rates[2][HOP_WAVE_SETS]; /* for each end */
} hop_shadowing;

void hop_shadowing_design(hop_shadowing *shadowing, const hop_channel_spec *channel, uint64_t seed);

/* The gain for the pair with that key. Its ends must always be given in the same order. */
double hop_shadowing_db(const hop_shadowing *shadowing, uint64_t key, hop_position first,
                        hop_position second);

#endif
