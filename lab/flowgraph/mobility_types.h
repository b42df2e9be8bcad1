/* The types of setting that only the mobility models take. */
#ifndef LAB_FLOWGRAPH_MOBILITY_TYPES_H
#define LAB_FLOWGRAPH_MOBILITY_TYPES_H

#include "lab/flowgraph/setting.h"
#include "lab/mobility/model.h"

#define HOP_MODEL_SPEED_MAX 1000 /* metres a second */
#define HOP_MODEL_METRES_MAX 1e6
#define HOP_MODEL_PLACES_MAX 1000

extern const hop_setting_type hop_type_span;   /* hop_span */
extern const hop_setting_type hop_type_area;   /* hop_position */
extern const hop_setting_type hop_type_places; /* hop_habits */
extern const hop_setting_type hop_type_groups; /* hop_model, with its area read */
extern const hop_section hop_section_group;

/* Shares out the nodes that remain among the groups with no size. */
bool hop_groups_deal(hop_reading *reading, const hop_value *mobility, hop_model *model,
                     size_t node_count);

#endif
