/* The `calls` key, which adds calls that arrive at random to the flowgraph's flows. */
#ifndef LAB_FLOWGRAPH_CALLS_H
#define LAB_FLOWGRAPH_CALLS_H

#include "lab/flowgraph/setting.h"

/* Its row takes the whole flowgraph as its field, and must come after that of `flows`. */
extern const hop_setting_type hop_type_calls;
extern const hop_section hop_section_calls;

/* Gives `stop` its default, and checks it against `start`, in a flow or in `calls`. */
bool hop_flow_settle_stop(hop_reading *reading, const hop_value *mapping, hop_time start,
                          hop_time *stop);

#endif
