/*
 * A smooth random field as a sum of plane waves, which can be read at any point with no state.
 * Phases are fractions of a turn in 64 bits, so they wrap for free and never lose precision.
 */
#ifndef LAB_WORLD_WAVES_H
#define LAB_WORLD_WAVES_H

#include <complex.h>

#include "core/random.h"

#define HOP_WAVES 16
#define HOP_WAVE_SETS 128 /* of rates, among which a link's key chooses */
#define HOP_WAVE_QUARTER_TURN (UINT64_C(1) << 62)

/* Each wave's phase, or else how fast each turns along one coordinate. */
typedef struct {
    uint64_t turns[HOP_WAVES];
} hop_waves;

/* A rate has 44 bits after the point, and a coordinate has the other 20. */
static inline uint64_t hop_wave_rate(double turns_per_unit)
{
    return (uint64_t)llround(fmod(turns_per_unit, 0x1p18) * 0x1p44);
}

static inline hop_waves hop_waves_start(uint64_t key)
{
    hop_waves phases;
#pragma GCC unroll 16
    for (unsigned i = 0; i < HOP_WAVES; i++)
        phases.turns[i] = key * (hop_hash(0, i) | 1); /* unrolled, the factor is a constant */
    return phases;
}

static inline void hop_waves_move(hop_waves *phases, const hop_waves *rates, double coordinate)
{
    if (fabs(coordinate) >= 0x1p42)
        coordinate = fmod(coordinate, 0x1p42);
    uint64_t steps = (uint64_t)(int64_t)(coordinate * 0x1p20);
#pragma GCC unroll 16
    for (unsigned i = 0; i < HOP_WAVES; i++)
        phases->turns[i] += steps * rates->turns[i];
}

/* The sum of cos(phase - lag), each good to 4e-6, in a form that compilers vectorise. */
static inline float hop_waves_cosines(const hop_waves *phases, uint64_t lag)
{
    float terms[HOP_WAVES];
    for (unsigned i = 0; i < HOP_WAVES; i++) {
        float half_turns = (float)(int32_t)((phases->turns[i] - lag) >> 32) * 0x1p-31F;
        float x = (0.5F - fabsf(half_turns)) * (float)M_PI, xx = x * x; /* cos is sin x */
        terms[i] =
            x * (1 + xx * (-1.F / 6 + xx * (1.F / 120 + xx * (-1.F / 5040 + xx * (1.F / 362880)))));
    }
    float sums[4] = {0};
    for (unsigned i = 0; i < HOP_WAVES; i += 4)
        for (unsigned lane = 0; lane < 4; lane++)
            sums[lane] += terms[i + lane];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* Where each wave falls in a distribution: one in each equal share of (0, 1), in random order. */
static inline void hop_waves_spread(hop_random *random, double offset, double shares[HOP_WAVES])
{
    for (uint32_t i = 0; i < HOP_WAVES; i++) {
        uint32_t other = hop_random_below(random, i + 1);
        if (other != i)
            shares[i] = shares[other];
        shares[other] = (i + offset) / HOP_WAVES;
    }
}

#endif
