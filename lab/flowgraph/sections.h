/* The sections of a flowgraph, each in its own file. */
#ifndef LAB_FLOWGRAPH_SECTIONS_H
#define LAB_FLOWGRAPH_SECTIONS_H

#include "lab/flowgraph/setting.h"

extern const hop_section hop_section_top;
extern const hop_section hop_section_radio;
extern const hop_section hop_section_channel;
extern const hop_section hop_section_network;
extern const hop_section hop_section_node;
extern const hop_section hop_section_tun;
extern const hop_section hop_section_remote_apps;
extern const hop_section hop_section_flow;
extern const hop_section hop_section_mobility;
extern const hop_section hop_section_gnuradio;
extern const hop_section hop_section_sweep;

/* These fill the flowgraph's own lists. */
extern const hop_setting_type hop_type_nodes;
extern const hop_setting_type hop_type_mobility;
extern const hop_setting_type hop_type_flows;

/* A hop_node_id that `nodes` declares; for the sections that are read after it. */
extern const hop_setting_type hop_type_node;
extern const hop_setting_type hop_type_node_set; /* a hop_node_set of those */

/* Turns `nodes` given as a count or as bare ids into mappings, for --set to reach inside. */
bool hop_nodes_write_out(hop_document *document, hop_value *value);

/* Fails unless the flowgraph has something that declares nodes. */
bool hop_nodes_check_any(hop_reading *reading, const hop_value *root);

/* Adds those of a file's nodes that are not there yet: ids below `count`, but for empty tracks. */
bool hop_nodes_declare(hop_reading *reading, const hop_value *file, const hop_track *tracks,
                       size_t count);

#endif
