/*
 * The channel's inner loops. They work on tiles: runs of a receiver's samples that start at a
 * multiple of their length, so that no result depends on how the caller cuts time.
 */
#ifndef LAB_CHANNEL_KERNELS_H
#define LAB_CHANNEL_KERNELS_H

#include <complex.h>
#include <stdint.h>

#define HOP_TILE 64
#define HOP_DELAY_TAPS 16
#define HOP_DELAY_STEPS 256 /* in one sample */

typedef struct {
    float real[HOP_TILE];
    float imaginary[HOP_TILE];
} hop_tile;

/* Filters that read a signal between its samples, one for each fraction from 0 to 1. */
typedef struct {
    float taps[HOP_DELAY_STEPS + 1][HOP_DELAY_TAPS];
} hop_delay_bank;

void hop_delay_bank_design(hop_delay_bank *bank);

/* Where a tile lies in a signal, which must reach half the taps beyond it on both sides. */
typedef struct {
    const float *real, *imaginary;
    double position; /* of the tile's first sample, counted in the signal's samples */
    double step;     /* from one of the tile's samples to the next; close to 1 */
} hop_tile_source;

/* Sample i is multiplied by (start + i slope) turn[i]. */
typedef struct {
    float complex start, slope;
    const hop_tile *turn;
} hop_tile_gain;

typedef struct {
    void (*resample)(const hop_delay_bank *bank, hop_tile_source source, hop_tile *out);
    void (*mix)(const hop_tile *signal, hop_tile_gain gain, hop_tile *sum);

    /* Adds white Gaussian noise of power 1. Each value follows from the key and its index alone. */
    void (*add_noise)(const hop_tile *signal, uint64_t key, int64_t first, float complex *out);
} hop_tile_kernels;

/* The two give the same samples, bit for bit. */
const hop_tile_kernels *hop_tile_kernels_portable(void);
const hop_tile_kernels *hop_tile_kernels_fastest(void);

#endif
