/* A flowgraph's `sweep` section: the study that `softhop sweep` makes of it. */
#ifndef LAB_FLOWGRAPH_SWEEP_SPEC_H
#define LAB_FLOWGRAPH_SWEEP_SPEC_H

#include <stddef.h>
#include <stdint.h>

#define HOP_SWEEP_AXES_MAX 8
#define HOP_SWEEP_CASES_MAX 1000 /* on one axis */
#define HOP_SWEEP_MEASURES_MAX 32
#define HOP_SWEEP_RUNS_MAX 1000000

/* One value on an axis. */
typedef struct {
    const char *label;
    const char **assignments; /* as for --set */
    size_t assignment_count;
} hop_sweep_case;

typedef struct {
    const char *name;
    hop_sweep_case *cases;
    size_t count;
} hop_sweep_axis;

typedef struct {
    const char *name, *formula;
} hop_sweep_measure;

typedef struct {
    const char *title; /* may be NULL */
    uint32_t seeds;
    hop_sweep_axis axes[HOP_SWEEP_AXES_MAX];
    size_t axis_count;
    hop_sweep_measure measures[HOP_SWEEP_MEASURES_MAX];
    size_t measure_count;
} hop_sweep_spec;

#endif
