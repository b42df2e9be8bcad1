/* The results of `run`, `up` and `channel`: their flags, the checks before, and the output. */
#ifndef APPS_RUN_RESULTS_H
#define APPS_RUN_RESULTS_H

#include <argp.h>

#include "lab/node/scenario.h"
#include "lab/results/collector.h"

typedef struct {
    const char *folder; /* or NULL */
    bool json;
    hop_capture_wish capture;
} results_options;

/* A child parser, whose input is a results_options. */
extern const struct argp results_argp;

/* Refuses a folder that could not be written, and creates nothing unless there are captures. */
hop_collector *results_begin(const results_options *options, const hop_scenario *scenario,
                             hop_error *error);

/*
 * Saves and prints the results up to `end`, and destroys the collector. `failure` is why the run
 * broke off, or NULL. Returns the exit status.
 */
int results_end(const results_options *options, const hop_scenario *scenario,
                hop_collector *collector, hop_time end, const hop_error *failure);

#endif
