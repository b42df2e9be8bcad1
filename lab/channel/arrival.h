/* One burst as it reaches one receiver by one ray: where it falls, and what it adds to a tile. */
#ifndef LAB_CHANNEL_ARRIVAL_H
#define LAB_CHANNEL_ARRIVAL_H

#include "lab/channel/kernels.h"
#include "lab/world/world.h"

/* What all arrivals share, and none changes. */
typedef struct {
    const hop_world *world;
    const hop_channel_spec *spec;
    double sample_period_ns;
    const hop_tile_kernels *kernels;
    hop_delay_bank delays;
} hop_medium;

/* A node's first sample at or after a true time. */
int64_t hop_medium_sample_at(const hop_medium *medium, hop_clock clock, hop_time time);

/* The true time of a node's sample, to the nanosecond. */
hop_time hop_medium_time_of(const hop_medium *medium, hop_clock clock, int64_t sample);

#define HOP_EMISSION_MARGIN (2 * HOP_TILE) /* a whole tile may be read at either edge */

/* A burst as it leaves its sender. Both parts have a margin of zeros before and after. */
typedef struct {
    size_t sender;
    int64_t first;
    size_t count;
    const float *real, *imaginary;
} hop_emission;

typedef struct {
    const hop_emission *emission;
    hop_ray ray;
    hop_clock clock;    /* the receiver's */
    int64_t first, end; /* the receiver's samples that it touches */
    double position;    /* of sample `first` in the emission */
    double step;        /* the sender's samples in one of the receiver's */
    hop_tile turn;      /* the carrier's rotation across a tile */
} hop_arrival_plan;

hop_arrival_plan hop_arrival_plan_for(const hop_medium *medium, const hop_emission *emission,
                                      const hop_ray *ray);

/* Adds the arrival's part, if any, to the tile that starts at that sample. */
void hop_arrival_add(const hop_medium *medium, const hop_arrival_plan *arrival, int64_t tile_first,
                     hop_tile *sum);

/* The unit phasor that many turns on. */
double complex hop_phasor_of(double cycles);

/* Fills a tile with a tone of power 1 that starts at phase 0. */
void hop_tile_fill_tone(hop_tile *tile, double cycles_per_sample);

/* Zeroes the part of a tile between two sample indices, which may lie outside it. */
void hop_tile_erase(hop_tile *tile, int64_t tile_first, int64_t first, int64_t end);

#endif
