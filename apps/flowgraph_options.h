/* The arguments of every command that reads a flowgraph: FLOWGRAPH, --seed and --set. */
#ifndef APPS_FLOWGRAPH_OPTIONS_H
#define APPS_FLOWGRAPH_OPTIONS_H

#include <argp.h>

#include "lab/flowgraph/flowgraph.h"

#define FLOWGRAPH_ASSIGNMENTS_MAX 1024

/* Starts as zeroes. It points into argv and into itself, so do not copy it. */
typedef struct {
    const char *path;
    const char *assignments[FLOWGRAPH_ASSIGNMENTS_MAX + 1]; /* each --set, then "seed=N" */
    size_t assignment_count;
    char seed[32];
} flowgraph_options;

/*
 * A child parser, which also puts FLOWGRAPH in the usage line. On ARGP_KEY_INIT its parent sets
 * `state->child_inputs[i]` to a flowgraph_options.
 */
extern const struct argp flowgraph_argp;

/* Takes one --set, for a parser of its own. */
void flowgraph_options_assign(flowgraph_options *options, const char *argument,
                              const struct argp_state *state);

hop_flowgraph *flowgraph_options_load(const flowgraph_options *options, hop_error *error);

#endif
