/* The setting `channel.topology`. */
#ifndef LAB_FLOWGRAPH_TOPOLOGY_H
#define LAB_FLOWGRAPH_TOPOLOGY_H

#include "lab/flowgraph/setting.h"

/*
 * Fills the links of the hop_channel_spec that is its field, and adds the file's nodes to the
 * flowgraph. Its row must come before any that names a node.
 */
extern const hop_setting_type hop_type_topology;

#endif
