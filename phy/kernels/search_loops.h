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

/* Groups on opposite sides of the middle turn opposite ways, which quarters the products. */
typedef struct {
    floats sums[HALF], differences[HALF];
} folded_groups;

static inline void fold(const float (*patterns)[GROUP_STARTS], size_t start, folded_groups *folded)
{
#pragma GCC unroll 8
    for (size_t k = 0; k < HALF; k++) {
        floats late = group_at(patterns, start, HALF + k);
        floats early = group_at(patterns, start, HALF - 1 - k);
        folded->sums[k] = late + early;
        folded->differences[k] = late - early;
    }
}

static inline floats strongest_offset(const group_sums *sums, size_t start,
                                      const hop_search_turns *turns)
{
    folded_groups re, im;
    fold(sums->pattern_re, start, &re);
    fold(sums->pattern_im, start, &im);
    floats best = {0};
#pragma GCC unroll 1 /* unrolled, it runs out of registers */
    for (size_t pair = 0; pair < HOP_SEARCH_PAIRS; pair++) {
        floats re_cos = {0}, re_sin = {0}, im_cos = {0}, im_sin = {0};
        for (size_t k = 0; k < HALF; k++) {
            re_cos += turns->cosines[pair][k] * re.sums[k];
            im_cos += turns->cosines[pair][k] * im.sums[k];
            re_sin += turns->sines[pair][k] * re.differences[k];
            im_sin += turns->sines[pair][k] * im.differences[k];
        }
        floats above_re = re_cos + im_sin, above_im = im_cos - re_sin;
        floats below_re = re_cos - im_sin, below_im = im_cos + re_sin;
        best = floats_max(best, floats_max(above_re * above_re + above_im * above_im,
                                           below_re * below_re + below_im * below_im));
    }
    return best;
}

/*
 * The power under the preamble, less its DC. It is summed afresh for each start, since a running
 * sum would remember a strong burst. A trace of the DC stays, to cover rounding.
 */
static inline floats varying_power(const group_sums *sums, size_t start)
{
    floats re = {0}, im = {0}, power = {0};
    for (size_t i = start; i < start + HOP_GROUPS * GROUP_SAMPLES; i += GROUP_SAMPLES) {
        re += FLOATS(sums->re + i);
        im += FLOATS(sums->im + i);
        power += FLOATS(sums->power + i);
    }
    return power - (re * re + im * im) * (0.99999f / HOP_PREAMBLE_SYMBOLS);
}

static inline void search(hop_signal in, const hop_search_turns *turns, float *scores)
{
    _Alignas(VECTOR_BYTES) group_sums sums;
    sum_groups(in, &sums);
    for (size_t i = 0; i < HOP_SEARCH_SCORES; i += FLOAT_LANES)
        FLOATS(scores + i) = strongest_offset(&sums, i, turns) /
                             (varying_power(&sums, i) * HOP_PREAMBLE_SYMBOLS + 1e-36f);
}

#endif
