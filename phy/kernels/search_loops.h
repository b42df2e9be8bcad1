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
static inline void turn_part(const float (*patterns)[GROUP_STARTS], size_t start,
                             const hop_search_turns *turns, floats *restrict with_cosines,
                             floats *restrict with_sines)
{
    for (size_t pair = 0; pair < HOP_SEARCH_PAIRS; pair++)
        with_cosines[pair] = with_sines[pair] = (floats){0};
#pragma GCC unroll 8
    for (size_t k = 0; k < HALF; k++) {
        floats late = group_at(patterns, start, HALF + k);
        floats early = group_at(patterns, start, HALF - 1 - k);
        for (size_t pair = 0; pair < HOP_SEARCH_PAIRS; pair++) {
            with_cosines[pair] += turns->cosines[pair][k] * (late + early);
            with_sines[pair] += turns->sines[pair][k] * (late - early);
        }
    }
}

static inline floats strongest_offset(const group_sums *sums, size_t start,
                                      const hop_search_turns *turns)
{
    floats re_cos[HOP_SEARCH_PAIRS], re_sin[HOP_SEARCH_PAIRS];
    floats im_cos[HOP_SEARCH_PAIRS], im_sin[HOP_SEARCH_PAIRS], best = {0};
    turn_part(sums->pattern_re, start, turns, re_cos, re_sin);
    turn_part(sums->pattern_im, start, turns, im_cos, im_sin);
    for (size_t pair = 0; pair < HOP_SEARCH_PAIRS; pair++) {
        floats above_re = re_cos[pair] + im_sin[pair], above_im = im_cos[pair] - re_sin[pair];
        floats below_re = re_cos[pair] - im_sin[pair], below_im = im_cos[pair] + re_sin[pair];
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
