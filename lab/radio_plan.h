/* Joins a radio profile to the modem: what fits in a slot, which the MAC cannot ask for itself. */
#ifndef LAB_RADIO_PLAN_H
#define LAB_RADIO_PLAN_H

#include "core/slot_plan.h"
#include "lab/flowgraph/flowgraph.h"

hop_slot_plan hop_radio_plan(const hop_flowgraph *flowgraph);

#endif
