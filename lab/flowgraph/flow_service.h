/* What a flow's service implies: the keys that apply to it, and their defaults. */
#ifndef LAB_FLOWGRAPH_FLOW_SERVICE_H
#define LAB_FLOWGRAPH_FLOW_SERVICE_H

#include "lab/flowgraph/setting.h"

#define HOP_FLOW_GROUP_MAX 49999 /* the numbers above are for flows that name no group */

/* Call once the mapping's keys have been read into the flow. */
bool hop_flow_settle_service(hop_reading *reading, const hop_value *mapping, hop_flow_spec *flow);

#endif
