/* A flowgraph's channel. */
#ifndef LAB_FLOWGRAPH_CHANNEL_SPEC_H
#define LAB_FLOWGRAPH_CHANNEL_SPEC_H

#include "core/packet.h"
#include "lab/flowgraph/timeline.h"

/* One direction of a link: `between` in the file gives two of these. */
typedef struct {
    hop_node_id from, to;
    hop_timeline snr_db;
    hop_time delay;
    double carrier_offset_hz; /* beside what the two nodes' crystals give */
} hop_link_spec;

typedef enum { HOP_CHANNEL_IQ, HOP_CHANNEL_FRAME } hop_channel_model;

typedef struct {
    hop_link_spec *links;
    size_t link_count;
    hop_channel_model model;
} hop_channel_spec;

#endif
