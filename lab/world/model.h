/* The inside of a world, for the files of this folder. Nothing in it changes once it is made. */
#ifndef LAB_WORLD_MODEL_H
#define LAB_WORLD_MODEL_H

#include "lab/world/fading.h"
#include "lab/world/shadowing.h"
#include "lab/world/world.h"

#define HOP_LIGHT_METRES_PER_SECOND 299792458.0

typedef struct {
    hop_node_id id;
    double ppm;        /* its own and the channel's random part */
    double power;      /* its offset, as a ratio */
    uint64_t key;      /* of its failures */
    size_t first_link; /* its links end where the next node's start */
} hop_world_node;

typedef struct {
    size_t from, to;
    const hop_link_spec *spec;
} hop_world_link;

/* Ratios are linear. */
struct hop_world {
    const hop_flowgraph *flowgraph;
    const hop_channel_spec *channel;
    hop_world_node *nodes; /* and one more, to end the last one's links */
    hop_world_link *links; /* in order of sender, then of receiver */
    uint64_t pair_key;
    double frequency_hz;
    double edge_snr, max_snr;
    double weakest_snr; /* the least mean that is heard */
    double jammer_levels[HOP_JAMMERS_MAX];
    hop_shadowing shadowing;
    hop_fading fading;
};

/* A sender and a receiver at one moment. */
typedef struct {
    size_t from, to;
    hop_waypoint sender, receiver;
    const hop_link_spec *link; /* NULL where none is listed */
} hop_pair;

/* The path loss at that distance, as a gain over that at the channel's range. */
double hop_world_spreading(const hop_world *world, double metres);

/* With geometry, the distance beyond which nobody hears anybody. */
double hop_world_reach_metres(const hop_world *world);

/* False when the pair is below the cut-off. */
bool hop_world_receive(const hop_world *world, const hop_pair *pair, hop_hearing *hearing);

#endif
