/* A flow's `to`: one node or, for multicast and floods, several, each of which gets an entry. */
#ifndef LAB_FLOWGRAPH_RECEIVERS_H
#define LAB_FLOWGRAPH_RECEIVERS_H

#include "lab/flowgraph/setting.h"

/* Fills a hop_node_id, with HOP_EVERYONE for a list or `all`. */
extern const hop_setting_type hop_type_receivers;

/* How many entries the flow that this mapping describes will have, at most. */
size_t hop_receivers_count(const hop_flowgraph *flowgraph, const hop_value *mapping);

/* Adds the flow to the flowgraph, which has room: once for each receiver. */
bool hop_receivers_add_flows(hop_reading *reading, const hop_value *mapping, hop_flow_spec flow);

#endif
