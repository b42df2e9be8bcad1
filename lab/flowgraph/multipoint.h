/* Calls to many: a flow's members, each with its direction and its times. */
#ifndef LAB_FLOWGRAPH_MULTIPOINT_H
#define LAB_FLOWGRAPH_MULTIPOINT_H

#include "lab/flowgraph/setting.h"

/* The words of the keys `direction` and `joined_by`. */
const char *hop_heading_name(size_t index);
const char *hop_joiner_name(size_t index);

/* Whether a call is multipoint, by its receivers or by a key that only such a call has. */
bool hop_multipoint_is_meant(const hop_value *mapping, const hop_flow_spec *flow);

/* The entries that a flow may need beyond one for each receiver. */
size_t hop_multipoint_spare_entries(const hop_value *mapping, size_t receivers);

/* Reads one item of `to`, which may be a mapping, into a copy of its flow. */
bool hop_multipoint_read_member(hop_reading *reading, const hop_value *item, hop_flow_spec *flow);

/* Turns the last flow's entries, one for each member, into one for each way that packets go. */
bool hop_multipoint_settle(hop_reading *reading, const hop_value *mapping, hop_flow_spec *first);

#endif
