/*
 * The preamble search. Each of the three patterns is correlated once a sample; the preamble's
 * groups are then picked from those, and summed at each carrier offset.
 */
#ifndef PHY_KERNELS_SEARCH_LOOPS_H
#define PHY_KERNELS_SEARCH_LOOPS_H

#include <stdlib.h>

#include "phy/format.h"
#include "phy/kernels/vector.h"

#define GROUP_SAMPLES (HOP_GROUP_SYMBOLS * HOP_SAMPLES_PER_SYMBOL)
#define GROUP_STARTS (HOP_SEARCH_SCORES + (HOP_GROUPS - 1) * GROUP_SAMPLES)
#define HALF (HOP_GROUPS / 2)
#define BATCH 8 /* vectors whose cosine sums are made before any sine sums, to spare registers */

/* Sums over the four symbols from each sample on. */
typedef struct {
    float pattern_re[HOP_PATTERNS][GROUP_STARTS], pattern_im[HOP_PATTERNS][GROUP_STARTS];
    float re[GROUP_STARTS], im[GROUP_STARTS], power[GROUP_STARTS];
} group_sums;

static inline void sum_groups(hop_signal in, group_sums *sums)
{
    for (size_t i = 0; i < GROUP_STARTS; i += FLOAT_LANES) {
        floats re[HOP_GROUP_SYMBOLS], im[HOP_GROUP_SYMBOLS], power = {0};
        for (size_t k = 0; k < HOP_GROUP_SYMBOLS; k++) {
            re[k] = FLOATS(in.re + i + HOP_SAMPLES_PER_SYMBOL * k);
            im[k] = FLOATS(in.im + i + HOP_SAMPLES_PER_SYMBOL * k);
            power += re[k] * re[k] + im[k] * im[k];
        }
        for (size_t p = 0; p < HOP_PATTERNS; p++) {
            const float *sign = hop_patterns[p];
            FLOATS(sums->pattern_re[p] + i) =
                sign[0] * re[0] + sign[1] * re[1] + sign[2] * re[2] + sign[3] * re[3];
            FLOATS(sums->pattern_im[p] + i) =
                sign[0] * im[0] + sign[1] * im[1] + sign[2] * im[2] + sign[3] * im[3];
        }
        FLOATS(sums->re + i) = re[0] + re[1] + re[2] + re[3];
        FLOATS(sums->im + i) = im[0] + im[1] + im[2] + im[3];
        FLOATS(sums->power + i) = power;
    }
}

static inline floats group_at(const float (*patterns)[GROUP_STARTS], size_t start, size_t group)
{
    int pattern = hop_preamble_groups[group];
    floats sum = FLOATS(patterns[abs(pattern) - 1] + start + group * GROUP_SAMPLES);
    return pattern < 0 ? -sum : sum;
}

typedef struct {
    floats re[HOP_SEARCH_PAIRS], im[HOP_SEARCH_PAIRS];
} offset_sums;

/*
 * Groups on opposite sides of the middle turn opposite ways, which quarters the products: their
 * sum meets the cosines, and their difference the sines. All twelve totals stay in registers.
 */
static inline __attribute__((always_inline)) offset_sums
sum_folded(const group_sums *sums, size_t start, const float (*turns)[HALF], float early_sign)
{
    offset_sums totals;
#pragma GCC unroll 8
    for (size_t k = 0; k < HALF; k++) {
        floats re = group_at(sums->pattern_re, start, HALF + k) +
                    early_sign * group_at(sums->pattern_re, start, HALF - 1 - k);
        floats im = group_at(sums->pattern_im, start, HALF + k) +
                    early_sign * group_at(sums->pattern_im, start, HALF - 1 - k);
#pragma GCC unroll 6
        for (size_t pair = 0; pair < HOP_SEARCH_PAIRS; pair++) {
            totals.re[pair] = k ? totals.re[pair] + turns[pair][k] * re : turns[pair][k] * re;
            totals.im[pair] = k ? totals.im[pair] + turns[pair][k] * im : turns[pair][k] * im;
        }
    }
    return totals;
}

/* Of the offsets above and below, the stronger has the two parts' cross term added. */
static inline floats strongest_offset(const offset_sums *cosine, const offset_sums *sine)
{
    floats best = {0};
    for (size_t pair = 0; pair < HOP_SEARCH_PAIRS; pair++) {
        floats a = cosine->re[pair], b = cosine->im[pair], c = sine->re[pair], d = sine->im[pair];
        best = floats_max(best, a * a + b * b + c * c + d * d + 2 * floats_abs(a * d - b * c));
    }
    return best;
}

/*
 * Turns each group's value into the sum over a whole preamble from there, four at a time. A running
 * sum would remember a strong burst.
 */
static inline void sum_preambles(float *values)
{
    size_t count = GROUP_STARTS;
#pragma GCC unroll 2
    for (size_t step = GROUP_SAMPLES; step < HOP_GROUPS * GROUP_SAMPLES; step *= 4) {
        count -= 3 * step;
        for (float *at = values; at < values + count; at += FLOAT_LANES)
            FLOATS(at) =
                (FLOATS(at) + FLOATS(at + step)) + (FLOATS(at + 2 * step) + FLOATS(at + 3 * step));
    }
}

/* The power under the preamble, less its DC. A trace of the DC stays, to cover rounding. */
static inline floats varying_power(const group_sums *sums, size_t start)
{
    floats re = FLOATS(sums->re + start), im = FLOATS(sums->im + start);
    return FLOATS(sums->power + start) - (re * re + im * im) * (0.999999f / HOP_PREAMBLE_SYMBOLS);
}

static inline void search(hop_signal in, const hop_search_turns *turns, float *scores)
{
    _Alignas(VECTOR_BYTES) group_sums sums;
    sum_groups(in, &sums);
    sum_preambles(sums.re);
    sum_preambles(sums.im);
    sum_preambles(sums.power);
    for (size_t first = 0; first < HOP_SEARCH_SCORES; first += BATCH * FLOAT_LANES) {
        offset_sums cosines[BATCH];
        for (size_t v = 0; v < BATCH; v++)
            cosines[v] = sum_folded(&sums, first + v * FLOAT_LANES, turns->cosines, 1);
        for (size_t v = 0, i = first; v < BATCH; v++, i += FLOAT_LANES) {
            offset_sums sine = sum_folded(&sums, i, turns->sines, -1);
            FLOATS(scores + i) = strongest_offset(&cosines[v], &sine) /
                                 (varying_power(&sums, i) * HOP_PREAMBLE_SYMBOLS + 1e-36f);
        }
    }
}

#endif
