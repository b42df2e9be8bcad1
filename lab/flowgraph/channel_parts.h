/* The lists and sections below `channel`. Each list's type fills the hop_channel_spec itself. */
#ifndef LAB_FLOWGRAPH_CHANNEL_PARTS_H
#define LAB_FLOWGRAPH_CHANNEL_PARTS_H

#include "lab/flowgraph/sections.h"

extern const hop_setting_type hop_type_links;
extern const hop_setting_type hop_type_power_offsets;
extern const hop_setting_type hop_type_taps;
extern const hop_setting_type hop_type_jammers;

extern const hop_section hop_section_link;
extern const hop_section hop_section_power_offset;
extern const hop_section hop_section_tap;
extern const hop_section hop_section_jammer;
extern const hop_section hop_section_node_failures;
extern const hop_section hop_section_link_failures;
extern const hop_section hop_section_link_degradations;

#endif
