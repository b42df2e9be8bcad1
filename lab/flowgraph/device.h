/* The types of the settings that go to a real radio. */
#ifndef LAB_FLOWGRAPH_DEVICE_H
#define LAB_FLOWGRAPH_DEVICE_H

#include "lab/flowgraph/setting.h"

extern const hop_setting_type hop_type_device_line; /* const char * */
extern const hop_setting_type hop_type_device_name; /* const char *: as its driver spells it */
extern const hop_setting_type hop_type_gains;       /* hop_gains */

#endif
