/* What every part of a run starts from, and how both runners cut its time into blocks. */
#ifndef LAB_NODE_SCENARIO_H
#define LAB_NODE_SCENARIO_H

#include <stdatomic.h>

#include "core/slot_plan.h"
#include "lab/capture/order.h"
#include "lab/world/world.h"

typedef struct {
    const hop_flowgraph *flowgraph;
    hop_world *world;
    hop_slot_plan plan;
    hop_time pipe_delay; /* each way between a MAC and its network layer: half a block */
    bool is_live;        /* as processes, which exchange samples whatever the channel's model */
    bool on_air;         /* on real radios, with no channel */
    size_t first_node, node_count; /* those whose results are gathered here */
    hop_capture_order *capture;    /* NULL in a run that cannot capture */
    const atomic_bool *watched;    /* may be NULL; settled before the first block */
} hop_scenario;

/* Whether there will be a report or a live view, for which the nodes give glimpses. */
static inline bool hop_scenario_is_watched(const hop_scenario *scenario)
{
    return scenario->watched && *scenario->watched;
}

/* True time, from `from` up to but not including `until`. */
typedef struct {
    hop_time from, until;
} hop_span;

/* The flowgraph must outlive the scenario. */
bool hop_scenario_open(hop_scenario *scenario, const hop_flowgraph *flowgraph, hop_error *error);
void hop_scenario_close(hop_scenario *scenario);

/*
 * For a live run of `count` nodes, from that place in the list: puts them on the air if they have
 * devices. Fails when only some have.
 */
bool hop_scenario_use_devices(hop_scenario *scenario, size_t first, size_t count, hop_error *error);

/* On the air nobody knows the true time, so each node's own stands for it. */
hop_clock hop_scenario_clock(const hop_scenario *scenario, size_t node);

/* The block that begins there. The last stops at the duration, and those after it are empty. */
hop_span hop_block_from(const hop_scenario *scenario, hop_time from);

#endif
