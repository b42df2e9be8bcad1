/* softhop status: a live node's state, as a table or JSON. */
#include "apps/command.h"
#include "apps/live_process.h"
#include "lab/door/finder.h"
#include "lab/door/status_table.h"

enum { OPTION_JSON = 0x1300 };

static error_t parse_flag(int key, char *argument, struct argp_state *state)
{
    (void)argument;
    live_options *options = state->input;
    if (key == ARGP_KEY_INIT) {
        state->child_inputs[0] = &options->flowgraph;
        state->child_inputs[1] = state->child_inputs[2] = options;
    } else if (key == OPTION_JSON) {
        options->results.json = true;
    } else {
        return ARGP_ERR_UNKNOWN;
    }
    return 0;
}

static void parse(int argc, char **argv, live_options *options)
{
    static const struct argp_option rows[] = {
        {"json", OPTION_JSON, 0, 0, "Print JSON in place of the table", 0},
        {0},
    };
    static const struct argp_child children[] = {
        {.argp = &flowgraph_argp}, {.argp = &live_common_argp}, {.argp = &live_node_argp}, {0}};
    static const struct argp argp = {
        .options = rows,
        .parser = parse_flag,
        .children = children,
        .doc = "Shows a live node's neighbours, backbone, routes, slots, circuits and drops.",
    };
    argp_parse(&argp, argc, argv, 0, NULL, options);
}

static json_t *fetch(const live_options *options, hop_error *error)
{
    char home[PATH_MAX], folder[PATH_MAX];
    if (!options->has_node) {
        hop_fail(error, HOP_BAD_INPUT, "say which node to show, with --node ID");
        return NULL;
    }
    if (options->pipes)
        return hop_app_fetch_status(options->pipes, options->node, error);
    bool found = live_process_home(options->flowgraph.path, home, error) &&
                 hop_app_find_folder(home, options->node, folder, error);
    return found ? hop_app_fetch_status(folder, options->node, error) : NULL;
}

/* The file is read only now, since a run may have nodes that came from its own --set. */
static void blame_the_flowgraph(const live_options *options, hop_error *error)
{
    hop_flowgraph *flowgraph = flowgraph_options_load(&options->flowgraph, error);
    if (flowgraph && options->has_node && hop_flowgraph_node_index(flowgraph, options->node) < 0)
        hop_fail(error, HOP_BAD_INPUT, "--node: %s has no node %u", options->flowgraph.path,
                 options->node);
    hop_flowgraph_destroy(flowgraph);
}

int command_status(int argc, char **argv)
{
    live_options options = {0};
    parse(argc, argv, &options);
    hop_error error;
    json_t *status = fetch(&options, &error);
    if (!status) {
        blame_the_flowgraph(&options, &error);
        return command_fail(&error);
    }
    if (options.results.json) {
        json_dumpf(status, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(12));
        putchar('\n');
    } else {
        hop_status_write_table(stdout, status);
    }
    json_decref(status);
    return 0;
}
