/*
 * The truth that no node may see: whose clock says what, who is where, and who can hear whom.
 * Every answer follows from the flowgraph, its seed and the time asked about, never from the order
 * of the questions. Nodes are named by their place in the flowgraph's list.
 */
#ifndef LAB_WORLD_WORLD_H
#define LAB_WORLD_WORLD_H

#include <complex.h>

#include "lab/flowgraph/flowgraph.h"

/* A node's clock: it reads 0 at the true time `origin`, and runs fast by `error`, a fraction. */
typedef struct {
    hop_time origin;
    double error;
} hop_clock;

hop_time hop_clock_reading(hop_clock clock, hop_time true_time);

/* The first true time at which the clock reads at least that. HOP_NEVER stays HOP_NEVER. */
hop_time hop_clock_true_time(hop_clock clock, hop_time reading);

typedef struct hop_world hop_world;

/* The flowgraph must outlive the world. */
hop_world *hop_world_create(const hop_flowgraph *flowgraph, hop_error *error);
void hop_world_destroy(hop_world *world);

/* It never reads below 0 during a run, and its origin differs from node to node. */
hop_clock hop_world_clock(const hop_world *world, size_t node);
hop_position hop_world_position(const hop_world *world, size_t node, hop_time time);
bool hop_world_is_on(const hop_world *world, size_t node, hop_time time);

/* When the node is next switched on or off after that time, or HOP_NEVER. */
hop_time hop_world_next_switch(const hop_world *world, size_t node, hop_time time);

/* The link's Es/N0 with all but fading, even below the cut-off. -INFINITY for no signal at all. */
double hop_world_snr_db(const hop_world *world, size_t from, size_t to, hop_time time);

/* What jammers add at a node, each kind as its power after the matched filter over the noise's. */
typedef struct {
    double noise, tone;
} hop_jamming;

hop_jamming hop_world_jamming(const hop_world *world, size_t node, hop_time time);

/* One of the channel's jammers at a node, whether it is on or not. */
typedef struct {
    double level;        /* before the matched filter: a tone's Es/N0, or noise's N/N0 */
    double frequency_hz; /* of a tone, from the node's own carrier */
} hop_jammer_signal;

hop_jammer_signal hop_world_jammer(const hop_world *world, size_t jammer, size_t node,
                                   hop_time time);

/* A burst at one of its receivers. Both ratios are Es/N0, and linear. */
typedef struct {
    size_t to;
    double snr;      /* at that instant, with fading, and the taps combined */
    double mean_snr; /* without fading */
    hop_time delay;  /* of the direct path */
    double carrier_offset_hz;
} hop_hearing;

typedef struct {
    const hop_hearing *items;
    size_t count;
} hop_hearings;

/*
 * Finds who hears a sender, at a cost that follows their number. It remembers who is near whom, so
 * each thread needs its own; it is fastest when times come roughly in order.
 */
typedef struct hop_earshot hop_earshot;

hop_earshot *hop_earshot_create(const hop_world *world, hop_error *error);
void hop_earshot_destroy(hop_earshot *earshot);

/*
 * Every node above `channel.cutoff` for a burst sent at that time, whether switched on or not, in
 * the order of the flowgraph's list. The list lasts until the next call.
 */
hop_hearings hop_earshot_find(hop_earshot *earshot, size_t from, hop_time time);

/* The same, less those that `channel.burst_loss` takes this burst from. */
hop_hearings hop_earshot_find_reached(hop_earshot *earshot, size_t from, hop_time time);

/* One way by which a sender's signal reaches a receiver. Its signal is the sum over its rays. */
typedef struct {
    size_t from, to;
    size_t tap;
    hop_time delay;
    double carrier_offset_hz; /* as the receiver sees it */
    double complex phasor;    /* of the carrier at time 0 */
} hop_ray;

/* How many rays make up each hearing. */
size_t hop_world_tap_count(const hop_world *world);
hop_ray hop_world_ray(const hop_world *world, size_t from, const hop_hearing *hearing, size_t tap);

/* The ray's amplitude and phase, carrier offset apart. Its squared size is Es/N0. */
double complex hop_world_gain(const hop_world *world, const hop_ray *ray, hop_time time);

#endif
