/* Parses FLOWGRAPH, --seed and --set. */
#include "apps/flowgraph_options.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { OPTION_SEED = 0x1000, OPTION_SET };

static const struct argp_option rows[] = {
    {"seed", OPTION_SEED, "N", 0, "Use this seed in place of the flowgraph's", 0},
    {"set", OPTION_SET, "KEY.PATH=VALUE", 0,
     "Change a key of the flowgraph, as in radio.merging=false or flows.0.rate=25; repeatable", 0},
    {0},
};

static void take_seed(flowgraph_options *options, const char *text, struct argp_state *state)
{
    errno = 0;
    int64_t seed = strtoll(text, NULL, 10);
    if (!text[0] || text[strspn(text, "0123456789")] || errno)
        argp_error(state, "--seed: expected a whole number from 0 to %" PRId64 ", found \"%s\"",
                   INT64_MAX, text);
    snprintf(options->seed, sizeof options->seed, "seed=%" PRId64, seed);
}

void flowgraph_options_assign(flowgraph_options *options, const char *argument,
                              const struct argp_state *state)
{
    if (options->assignment_count == FLOWGRAPH_ASSIGNMENTS_MAX)
        argp_error(state, "more than %d --set options", FLOWGRAPH_ASSIGNMENTS_MAX);
    else
        options->assignments[options->assignment_count++] = argument;
}

static error_t parse(int key, char *argument, struct argp_state *state)
{
    flowgraph_options *options = state->input;
    switch (key) {
    case OPTION_SEED:
        take_seed(options, argument, state);
        return 0;
    case OPTION_SET:
        flowgraph_options_assign(options, argument, state);
        return 0;
    case ARGP_KEY_ARG:
        if (options->path)
            argp_error(state, "expected one flowgraph, found %s and %s", options->path, argument);
        options->path = argument;
        return 0;
    case ARGP_KEY_END:
        if (!options->path)
            argp_error(state, "name a flowgraph file");
        if (options->seed[0])
            options->assignments[options->assignment_count++] = options->seed;
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

const struct argp flowgraph_argp = {.options = rows, .parser = parse, .args_doc = "FLOWGRAPH"};

hop_flowgraph *flowgraph_options_load(const flowgraph_options *options, hop_error *error)
{
    hop_overrides overrides = {options->assignments, options->assignment_count};
    return hop_flowgraph_load(options->path, overrides, error);
}
