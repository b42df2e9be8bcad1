/* A flowgraph: one network, its channel and its traffic. Times are true time, from the start. */
#ifndef LAB_FLOWGRAPH_FLOWGRAPH_H
#define LAB_FLOWGRAPH_FLOWGRAPH_H

#include "core/error.h"
#include "core/packet.h"
#include "core/time.h"

#define HOP_FLOWGRAPH_VERSION 1

typedef struct {
    hop_time time;
    double value;
} hop_timeline_point;

/* Linear between its points, which are in order of time, and flat outside them. */
typedef struct {
    hop_timeline_point *points;
    size_t count;
} hop_timeline;

double hop_timeline_at(const hop_timeline *timeline, hop_time time);

typedef struct {
    const char *name;
    double symbol_rate;
    hop_time slot, guard, lead;
    unsigned slots_per_frame;
} hop_profile;

typedef struct {
    hop_profile profile;
    bool merging;
    bool adapt;
    double warning_snr_db;
    double theta_degrees;
    double frequency_hz; /* 0 when not given */
} hop_radio_spec;

/* One direction of a link: `between` in the file gives two of these. */
typedef struct {
    hop_node_id from, to;
    hop_timeline snr_db;
    hop_time delay;
    double carrier_offset_hz; /* beside what the two nodes' crystals give */
} hop_link_spec;

typedef enum { HOP_CHANNEL_IQ } hop_channel_model;

typedef struct {
    hop_link_spec *links;
    size_t link_count;
    hop_channel_model model;
} hop_channel_spec;

typedef struct {
    const char *routing;
    const char *clustering;
} hop_network_spec;

typedef struct {
    hop_node_id id;
    double x, y;
    double ppm; /* its crystal's error, which moves both its carrier and its sample clock */
    hop_time power_on;
    hop_time power_off; /* HOP_NEVER when not given */
} hop_node_spec;

typedef enum { HOP_SERVICE_CIRCUIT, HOP_SERVICE_DATAGRAM, HOP_SERVICE_VOICE } hop_service;

const char *hop_service_name(hop_service service);

/* Flow i is the stream {from, port i + 1}. */
typedef struct {
    hop_node_id from, to;
    hop_service service;
    hop_demand demand; /* for voice, the codec's */
    hop_time start;
    hop_time stop;   /* no packet is offered at or after it; may be HOP_NEVER */
    const char *wav; /* voice: a path that opens from the working folder */
} hop_flow_spec;

typedef struct {
    const char *path;
    hop_time duration; /* HOP_NEVER when not given */
    uint64_t seed;
    hop_radio_spec radio;
    hop_channel_spec channel;
    hop_network_spec network;
    hop_node_spec *nodes; /* in order of id */
    size_t node_count;
    hop_flow_spec *flows;
    size_t flow_count;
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
