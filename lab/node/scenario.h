/* What every part of a run starts from, and how both runners cut its time into blocks. */
#ifndef LAB_NODE_SCENARIO_H
#define LAB_NODE_SCENARIO_H

#include "core/slot_plan.h"
#include "lab/world/world.h"

typedef struct {
    const hop_flowgraph *flowgraph;
    hop_world *world;
    hop_slot_plan plan;
    hop_time pipe_delay; /* each way between a MAC and its network layer: half a block */
} hop_scenario;

/* True time, from `from` up to but not including `until`. */
typedef struct {
    hop_time from, until;
} hop_span;

/* The flowgraph must outlive the scenario. */
bool hop_scenario_open(hop_scenario *scenario, const hop_flowgraph *flowgraph, hop_error *error);
void hop_scenario_close(hop_scenario *scenario);

/* The block that begins there. The last stops at the duration, and those after it are empty. */
hop_span hop_block_from(const hop_scenario *scenario, hop_time from);

#endif
