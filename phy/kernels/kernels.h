/*
 * The modem's inner loops, behind one table. Each set is the same source (the *_loops.h files)
 * compiled for another processor.
 */
#ifndef PHY_KERNELS_KERNELS_H
#define PHY_KERNELS_KERNELS_H

#include <stdbool.h>

#include "phy/signal.h"

/* Sums over received symbols y and the symbols a that they are taken for. */
typedef struct {
    float along, across; /* the real and imaginary parts of y conj(a) */
    float across_squared;
    float power; /* of y */
} hop_match;

/* The sum of Mueller and Muller's timing errors, and of their squares. */
typedef struct {
    float error, error_squared;
} hop_timing_error;

#define HOP_SEARCH_SCORES 256                     /* starting samples that one search tries */
#define HOP_SEARCH_SPAN (HOP_SEARCH_SCORES + 128) /* and the samples that it reads */
#define HOP_SEARCH_PAIRS 6                        /* carrier offsets, each tried above and below */

/* For each offset, the turn of each group in the preamble's second half, about its middle. */
typedef struct {
    float cosines[HOP_SEARCH_PAIRS][8], sines[HOP_SEARCH_PAIRS][8];
} hop_search_turns;

#define HOP_TRELLIS_STATES 64
#define HOP_TRELLIS_OUTPUTS 3

typedef struct {
    float symbols[HOP_TRELLIS_OUTPUTS][HOP_TRELLIS_STATES / 2]; /* sent for a 0, from each state */
    float metrics[HOP_TRELLIS_STATES];
} hop_trellis;

#define HOP_CHECK_LANES 96 /* the largest lift, in whole vectors */
#define HOP_CHECK_EDGES 22 /* the most in one row */

/* One entry of an LDPC base matrix, with its bits lined up with the row's checks. */
typedef struct {
    const hop_soft *from;    /* during an iteration */
    const hop_soft *settled; /* between iterations */
    hop_soft *to;            /* gets the new bits, twice over */
    hop_soft *message;       /* what the checks last told those bits */
} hop_check_edge;

typedef struct {
    const char *name;

    /* Splits samples into their parts. One that is not a number, or is absurd, becomes 0. */
    void (*take_in)(const float complex *samples, hop_signal out, size_t count);
    /* out[i] is set to, or with `add` grows by, the sum of taps[k] in[i + k]. */
    void (*filter)(hop_signal in, const float *taps, size_t tap_count, hop_signal out, size_t count,
                   bool add);
    /* even[i] = (in[2i] - dc) turns[i] gains[0], and odd[i] likewise with gains[1]. */
    void (*mix)(hop_signal in, float complex dc, hop_signal turns, const float complex gains[2],
                hop_signal even, hop_signal odd, size_t pairs);
    /* out[i] = in[i] (gain + i slope) */
    void (*rotate)(hop_signal in, float complex gain, float complex slope, hop_signal out,
                   size_t count);
    /* The share of the power from each filtered sample on that a preamble explains, 0 to 1. */
    void (*search)(hop_signal in, const hop_search_turns *turns, float *scores);
    hop_match (*match)(hop_signal received, hop_signal expected, size_t count);
    hop_timing_error (*timing_error)(hop_signal received, hop_signal expected, size_t count);

    /* The mean symbol, given soft bits. */
    void (*modulate)(hop_constellation points, hop_planes bits, hop_signal out, size_t count);
    /* The mean symbol, given what was received. `precision` is 2 amplitude / noise power. */
    void (*expect)(hop_constellation points, float precision, hop_signal in, hop_signal out,
                   size_t count);
    void (*demodulate)(hop_constellation points, float precision, hop_signal in, hop_planes bits,
                       size_t count);
    /* The third plane again, now that the first two are known. */
    void (*demodulate_third)(hop_constellation points, float precision, hop_signal in,
                             hop_planes bits, size_t count);

    /* One Viterbi step. A choice is non-zero where the state came from the upper half. */
    void (*trellis_step)(hop_trellis *trellis, const float *soft, int32_t *choices);
    void (*update_checks)(const hop_check_edge *edges, size_t count, size_t lift);
    size_t (*count_failed)(const hop_check_edge *edges, size_t count, size_t lift);
} hop_kernels;

extern const hop_kernels hop_kernels_portable;
extern const hop_kernels hop_kernels_avx2; /* on x86-64 only */

/* The fastest set that this processor runs. */
const hop_kernels *hop_kernels_best(void);

#endif
