/* A flowgraph: one network, its channel and its traffic. Times are true time, from the start. */
#ifndef LAB_FLOWGRAPH_FLOWGRAPH_H
#define LAB_FLOWGRAPH_FLOWGRAPH_H

#include "core/error.h"
#include "core/mode.h"
#include "hw/soapy/settings.h"
#include "lab/flowgraph/channel_spec.h"
#include "lab/flowgraph/flow_spec.h"
#include "lab/flowgraph/gnuradio_spec.h"
#include "lab/flowgraph/node_spec.h"
#include "lab/flowgraph/sweep_spec.h"
#include "lab/mobility/geodesy.h"
#include "mac/key.h"
#include "net/settings.h"

#define HOP_FLOWGRAPH_VERSION 1

typedef struct {
    const char *name;
    double symbol_rate;
    hop_time slot, guard, lead;
    unsigned slots_per_frame;
    hop_time tx_offset; /* typical of its radio */
} hop_profile;

typedef struct {
    hop_profile profile;
    bool merging;
    bool adapt;
    bool mode_is_fixed;
    hop_mode mode; /* of datagrams, if it is fixed */
    double warning_snr_db;
    double power_boost_db;
    double theta_degrees;
    double frequency_hz; /* 0 when not given */
    hop_soapy_options hardware;
} hop_radio_spec;

/* A file that the flowgraph names, and that a run reads. */
typedef struct hop_input {
    const char *path;
    const struct hop_input *next;
} hop_input;

typedef struct {
    const char *path;
    const char *settings; /* the keys that were given, after --set, as JSON */
    const hop_input *inputs;
    hop_time duration; /* HOP_NEVER when not given */
    uint64_t seed;
    hop_radio_spec radio;
    hop_channel_spec channel;
    hop_net_settings network;
    hop_key *key;        /* NULL when not given */
    hop_location origin; /* of the map, for fixes from gpsd */
    double fix_error;    /* metres */
    hop_gnuradio_spec gnuradio;
    hop_node_spec *nodes; /* in order of id */
    size_t node_count;
    hop_flow_spec *flows;
    size_t flow_count;
    hop_sweep_spec sweep;
    struct hop_pool *pool; /* owns all of the above */
} hop_flowgraph;

/* Changes to what the file says, each "KEY.PATH=VALUE", applied in order. */
typedef struct {
    const char *const *assignments;
    size_t count;
} hop_overrides;

hop_flowgraph *hop_flowgraph_load(const char *path, hop_overrides overrides, hop_error *error);

/* The same from memory. `path` names it in messages, and anchors its relative paths. */
hop_flowgraph *hop_flowgraph_parse(const char *path, hop_bytes text, hop_overrides overrides,
                                   hop_error *error);
void hop_flowgraph_destroy(hop_flowgraph *flowgraph);

/* The node's place in `nodes`, or -1. */
int hop_flowgraph_node_index(const hop_flowgraph *flowgraph, hop_node_id id);

#endif
