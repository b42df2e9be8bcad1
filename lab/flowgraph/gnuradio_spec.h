/* A flowgraph's connections to GNU Radio. */
#ifndef LAB_FLOWGRAPH_GNURADIO_SPEC_H
#define LAB_FLOWGRAPH_GNURADIO_SPEC_H

#include "lab/flowgraph/channel_spec.h"

#define HOP_GNURADIO_ITEMS_MAX 16 /* in each list */

typedef struct {
    hop_node_id node;
    const char *address;
} hop_sample_tap_spec;

typedef struct {
    const char *address;
    hop_node_set nodes;
    double level_db;
} hop_interference_spec;

typedef struct {
    hop_node_id from, to;
    const char *send, *receive;
    double snr_db;
} hop_outside_link_spec;

typedef struct {
    hop_sample_tap_spec *taps;
    hop_interference_spec *interference;
    hop_outside_link_spec *links;
    size_t tap_count, interference_count, link_count;
    hop_time timeout;
} hop_gnuradio_spec;

#endif
