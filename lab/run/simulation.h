/* A whole network in one process, on virtual time. */
#ifndef LAB_RUN_SIMULATION_H
#define LAB_RUN_SIMULATION_H

#include "lab/node/scenario.h"
#include "lab/results/collector.h"

typedef struct hop_simulation hop_simulation;

/* It needs a duration, and no samples from outside. */
bool hop_simulation_can_run(const hop_flowgraph *flowgraph, hop_error *error);

hop_simulation *hop_simulation_create(const hop_scenario *scenario, hop_collector *collector,
                                      hop_error *error);
void hop_simulation_destroy(hop_simulation *simulation);

/* The true time up to which the collector has every event. */
hop_time hop_simulation_time(const hop_simulation *simulation);

/* Runs one more block. */
bool hop_simulation_step(hop_simulation *simulation, hop_error *error);

/* Gives the collector every node's counters and state. No step may follow. */
bool hop_simulation_finish(hop_simulation *simulation, hop_error *error);

#endif
