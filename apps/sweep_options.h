/* The arguments of `softhop sweep`. */
#ifndef APPS_SWEEP_OPTIONS_H
#define APPS_SWEEP_OPTIONS_H

#include "apps/flowgraph_options.h"
#include "lab/flowgraph/pool.h"

#define SWEEP_MERGES_MAX 1024

/* Starts as zeroes. Free its pool at the end. */
typedef struct {
    flowgraph_options flowgraph; /* with --vary, --measure and --seeds as keys of `sweep` */
    const char *folder;
    const char *merges[SWEEP_MERGES_MAX];
    size_t merge_count;
    size_t jobs;          /* 0 for one a core */
    size_t shard, shards; /* from 1; both 0 for the whole sweep */
    bool json;
    const char *axes, *measures; /* the entries of two YAML mappings, as they gather */
    hop_pool *pool;
} sweep_options;

/* Exits on bad usage. */
void sweep_options_parse(sweep_options *options, int argc, char **argv);

#endif
