#include "apps/sweep_options.h"

#include <jansson.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "apps/workers.h"

enum {
    OPTION_VARY = 0x1200,
    OPTION_MEASURE,
    OPTION_SEEDS,
    OPTION_OUT,
    OPTION_JOBS,
    OPTION_SHARD,
    OPTION_MERGE,
    OPTION_JSON
};

static const struct argp_option rows[] = {
    {"vary", OPTION_VARY, "KEY.PATH=VALUES", 0,
     "An axis, as in radio.merging=true,false or flows.0.rate=10:50:10; repeatable", 0},
    {"measure", OPTION_MEASURE, "FORMULA", 0,
     "A figure of each result, as in handoffs.latency_ms; repeatable", 0},
    {"seeds", OPTION_SEEDS, "N", 0, "Run each case with this many seeds (10)", 0},
    {"out", OPTION_OUT, "DIR", 0, "Keep the results, tables and plots here (required)", 0},
    {"jobs", OPTION_JOBS, "N", 0, "Do this many runs at once (one a core)", 0},
    {"shard", OPTION_SHARD, "I/N", 0, "Do only part I of N, from 1, and write no tables", 0},
    {"merge", OPTION_MERGE, "DIR", 0,
     "Take the results from a shard's folder, and run nothing; repeatable", 0},
    {"json", OPTION_JSON, 0, 0, "Print sweep.json, in place of the table", 0},
    {0},
};

/* argp_failure does not return. */
static const char *or_exit(const char *text, const struct argp_state *state)
{
    if (!text)
        argp_failure(state, HOP_FAILED, ENOMEM, "cannot go on");
    return text;
}

static const char *quoted(const char *text, size_t length, struct argp_state *state)
{
    json_t *string = json_stringn(text, length);
    if (!string)
        argp_error(state, "an argument is not UTF-8 text");
    char *dumped = json_dumps(string, JSON_ENCODE_ANY);
    sweep_options *options = state->input;
    const char *kept = dumped ? hop_pool_print(&options->pool, NULL, "%s", dumped) : NULL;
    free(dumped);
    json_decref(string);
    return or_exit(kept, state);
}

static void add_entry(const char **entries, const char *key, const char *value,
                      struct argp_state *state)
{
    sweep_options *options = state->input;
    *entries = or_exit(hop_pool_print(&options->pool, NULL, "%s%s%s: %s", *entries ? *entries : "",
                                      *entries ? ", " : "", key, value),
                       state);
}

static void add_axis(const char *argument, struct argp_state *state)
{
    sweep_options *options = state->input;
    size_t key_length = strcspn(argument, "=");
    const char *values = argument + key_length + (argument[key_length] != '\0');
    if (!*values)
        argp_error(state, "--vary: expected KEY.PATH=VALUES, as in radio.merging=true,false");
    bool is_range = strchr(values, ':') && !strpbrk(values, ",[{\"'");
    add_entry(&options->axes, quoted(argument, key_length, state),
              is_range ? quoted(values, strlen(values), state)
                       : or_exit(hop_pool_print(&options->pool, NULL, "[%s]", values), state),
              state);
}

static void set_key(const char *before, const char *value, const char *after,
                    struct argp_state *state)
{
    sweep_options *options = state->input;
    if (!value)
        return;
    const char *assignment = hop_pool_print(&options->pool, NULL, "%s%s%s", before, value, after);
    flowgraph_options_assign(&options->flowgraph, or_exit(assignment, state), state);
}

/* 0 unless the text is a count that ends at that character. */
static size_t count_until(const char *text, char end, size_t most)
{
    size_t count = strtoul(text, NULL, 10);
    return text[strspn(text, "0123456789")] == end && count <= most ? count : 0;
}

static void take_shard(sweep_options *options, const char *text, struct argp_state *state)
{
    options->shard = count_until(text, '/', HOP_SWEEP_RUNS_MAX);
    if (options->shard)
        options->shards = count_until(strchr(text, '/') + 1, '\0', HOP_SWEEP_RUNS_MAX);
    if (!options->shard || options->shard > options->shards)
        argp_error(state, "--shard: expected I/N with I from 1 to N, as in 3/8; found \"%s\"",
                   text);
}

static void finish(sweep_options *options, struct argp_state *state)
{
    if (!options->folder || !options->folder[0] || strlen(options->folder) >= PATH_MAX - 64)
        argp_error(state, "name a folder for the results, with --out DIR");
    if (options->shards && (options->merge_count || options->json))
        argp_error(state, "a shard makes no tables, so it takes neither --merge nor --json");
    set_key("sweep.vary={", options->axes, "}", state);
    set_key("sweep.measure={", options->measures, "}", state);
}

static error_t parse(int key, char *argument, struct argp_state *state)
{
    sweep_options *options = state->input;
    switch (key) {
    case ARGP_KEY_INIT:
        state->child_inputs[0] = &options->flowgraph;
        return 0;
    case OPTION_VARY:
        add_axis(argument, state);
        return 0;
    case OPTION_MEASURE: {
        const char *formula = quoted(argument, strlen(argument), state);
        add_entry(&options->measures, formula, formula, state);
        return 0;
    }
    case OPTION_SEEDS:
        set_key("sweep.seeds=", argument, "", state);
        return 0;
    case OPTION_OUT:
        options->folder = argument;
        return 0;
    case OPTION_JOBS:
        if (!(options->jobs = count_until(argument, '\0', WORKERS_MAX)))
            argp_error(state, "--jobs: expected a whole number from 1 to %d", WORKERS_MAX);
        return 0;
    case OPTION_SHARD:
        take_shard(options, argument, state);
        return 0;
    case OPTION_MERGE:
        if (options->merge_count == SWEEP_MERGES_MAX || strlen(argument) >= PATH_MAX)
            argp_error(state, "--merge: too many folders, or too long a name");
        else
            options->merges[options->merge_count++] = argument;
        return 0;
    case OPTION_JSON:
        options->json = true;
        return 0;
    case ARGP_KEY_END:
        finish(options, state);
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

void sweep_options_parse(sweep_options *options, int argc, char **argv)
{
    static const struct argp_child children[] = {{.argp = &flowgraph_argp}, {0}};
    static const struct argp argp = {
        .options = rows,
        .parser = parse,
        .children = children,
        .doc = "Runs a flowgraph over values of its keys and over seeds, and plots the results.\v"
               "--vary, --measure and --seeds replace those of the flowgraph's `sweep` section. "
               "After an interruption, the same command goes on where it stopped.",
    };
    argp_parse(&argp, argc, argv, 0, NULL, options);
}
