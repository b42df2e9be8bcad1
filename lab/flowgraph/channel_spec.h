/* A flowgraph's channel. */
#ifndef LAB_FLOWGRAPH_CHANNEL_SPEC_H
#define LAB_FLOWGRAPH_CHANNEL_SPEC_H

#include "core/packet.h"
#include "lab/flowgraph/timeline.h"
#include "lab/mobility/track.h"

#define HOP_TAPS_MAX 12
#define HOP_JAMMERS_MAX 256

/* One direction of a link: `between` in the file gives two of these. */
typedef struct {
    hop_node_id from, to;
    hop_timeline snr_db;
    hop_time delay;
    double carrier_offset_hz; /* beside what the two nodes' crystals give */
} hop_link_spec;

typedef enum { HOP_CHANNEL_IQ, HOP_CHANNEL_FRAME } hop_channel_model;
typedef enum { HOP_PATH_LOSS_POWER, HOP_PATH_LOSS_DISC } hop_path_loss;
typedef enum { HOP_FADING_NONE, HOP_FADING_RAYLEIGH, HOP_FADING_RICIAN } hop_fading_kind;
typedef enum { HOP_JAMMER_NOISE, HOP_JAMMER_TONE } hop_jammer_kind;

/* A flag for each place in the flowgraph's list of nodes. NULL stands for all of them. */
typedef const bool *hop_node_set;

static inline bool hop_node_set_has(hop_node_set set, size_t node)
{
    return !set || set[node];
}

typedef struct {
    hop_time delay; /* after the link's own */
    double level_db;
} hop_tap_spec;

/* Spells of trouble that come and go at random. */
typedef struct {
    double rate;       /* a second, between spells; 0 for none */
    hop_time duration; /* their mean */
} hop_outage_spec;

typedef struct {
    hop_outage_spec outage;
    hop_node_set nodes;
} hop_node_failure_spec;

typedef struct {
    hop_outage_spec outage;
    double depth_db;
    hop_time ramp;
} hop_degradation_spec;

typedef struct {
    hop_jammer_kind kind;
    bool placed;
    hop_position at;
    hop_node_set nodes;
    double level_db; /* if placed, at the channel's range */
    double offset_hz;
    hop_time start, stop;
} hop_jammer_spec;

typedef struct {
    hop_channel_model model;

    bool geometric; /* who hears whom follows from positions, and there are no links */
    hop_path_loss path_loss;
    double range_metres, edge_snr_db, exponent, max_snr_db;
    hop_link_spec *links;
    size_t link_count;
    double cutoff_db;

    double *power_offsets_db; /* for each place in the list of nodes, or NULL */
    double shadowing_db, shadowing_metres;
    hop_fading_kind fading;
    double k_factor_db, doppler_hz;
    hop_tap_spec *taps;
    size_t tap_count;
    double ppm;
    double burst_loss; /* the chance that a burst misses one receiver altogether */

    hop_node_failure_spec node_failures;
    hop_outage_spec link_failures;
    hop_degradation_spec link_degradations;
    hop_jammer_spec *jammers;
    size_t jammer_count;
} hop_channel_spec;

#endif
