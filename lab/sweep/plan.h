/* The runs of a sweep: each point, which is one case from every axis, with each seed. */
#ifndef LAB_SWEEP_PLAN_H
#define LAB_SWEEP_PLAN_H

#include "lab/flowgraph/flowgraph.h"

typedef struct {
    hop_flowgraph *flowgraph; /* before any case is applied */
    const hop_sweep_spec *spec;
    hop_overrides overrides;
    size_t point_count, run_count; /* run r is of point r / seeds; the last axis turns fastest */
    uint64_t *digests;             /* of all that decides each point's results, but the seed */
} hop_plan;

typedef struct {
    char text[256];
} hop_run_name;

/* Checks every point's flowgraph. The path and the overrides must outlive the plan. */
bool hop_plan_make(hop_plan *plan, const char *path, hop_overrides overrides, hop_error *error);
void hop_plan_release(hop_plan *plan);

const hop_sweep_case *hop_plan_case(const hop_plan *plan, size_t point, size_t axis);
uint64_t hop_plan_seed(const hop_plan *plan, size_t run);
hop_flowgraph *hop_plan_load(const hop_plan *plan, size_t run, hop_error *error);

/* Its cases on the axes from that one on, as "radio.merging = true, Fade = 5". */
hop_run_name hop_plan_point_name(const hop_plan *plan, size_t point, size_t first_axis);

/* Where its result is kept, from the sweep's folder. Equal runs of other sweeps share the name. */
hop_run_name hop_plan_file(const hop_plan *plan, size_t run);

#endif
