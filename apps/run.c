/* softhop run: the whole network in one process, on virtual time. */
#include "apps/command.h"
#include "apps/flowgraph_options.h"
#include "apps/interrupt.h"
#include "apps/run_progress.h"
#include "apps/run_results.h"
#include "lab/run/simulation.h"

typedef struct {
    flowgraph_options flowgraph;
    results_options results;
} run_options;

static error_t parse(int key, char *argument, struct argp_state *state)
{
    (void)argument;
    if (key != ARGP_KEY_INIT)
        return ARGP_ERR_UNKNOWN;
    run_options *options = state->input;
    state->child_inputs[0] = &options->flowgraph;
    state->child_inputs[1] = &options->results;
    return 0;
}

static bool simulate(hop_simulation *simulation, hop_time duration, hop_error *error)
{
    const atomic_bool *interrupted = interrupt_catch();
    run_progress progress = run_progress_start(duration);
    bool working = true;
    while (working && hop_simulation_time(simulation) < duration && !*interrupted) {
        working = hop_simulation_step(simulation, error);
        run_progress_show(&progress, hop_simulation_time(simulation));
    }
    run_progress_end(&progress);
    return hop_simulation_finish(simulation, working ? error : NULL) && working;
}

static void mention_interfaces(const hop_flowgraph *flowgraph)
{
    bool any = false;
    for (size_t i = 0; i < flowgraph->node_count; i++)
        any |= flowgraph->nodes[i].tun.name != NULL;
    if (any)
        fputs("softhop: `run` ignores `tun`; IP programs need `softhop up`\n", stderr);
}

static int run_scenario(const hop_scenario *scenario, const results_options *results)
{
    hop_error error;
    hop_collector *collector = results_begin(results, scenario, &error);
    if (!collector)
        return command_fail(&error);
    mention_interfaces(scenario->flowgraph);
    hop_simulation *simulation = hop_simulation_create(scenario, collector, &error);
    bool whole = simulation && simulate(simulation, scenario->flowgraph->duration, &error);
    hop_time end = simulation ? hop_simulation_time(simulation) : 0;
    hop_simulation_destroy(simulation);
    return results_end(results, scenario, collector, end, whole ? NULL : &error);
}

static bool has_samples_if_wanted(const hop_flowgraph *flowgraph, const results_options *results,
                                  hop_error *error)
{
    return !results->capture.samples || flowgraph->channel.model != HOP_CHANNEL_FRAME ||
           hop_fail(error, HOP_BAD_INPUT,
                    "--capture samples: the frame channel has no samples; pass "
                    "--set channel.model=iq");
}

int command_run(int argc, char **argv)
{
    static const struct argp_child children[] = {
        {.argp = &flowgraph_argp}, {.argp = &results_argp}, {0}};
    static const struct argp argp = {
        .parser = parse,
        .children = children,
        .doc = "Runs the whole network in one process, on virtual time.\v"
               "Ctrl-C stops the run, and gives the results so far.",
    };
    run_options options = {0};
    argp_parse(&argp, argc, argv, 0, NULL, &options);

    hop_error error;
    hop_scenario scenario = {0};
    hop_flowgraph *flowgraph = flowgraph_options_load(&options.flowgraph, &error);
    bool ready = flowgraph && hop_simulation_can_run(flowgraph, &error) &&
                 has_samples_if_wanted(flowgraph, &options.results, &error) &&
                 hop_scenario_open(&scenario, flowgraph, &error);
    hop_capture_order order = {0};
    scenario.capture = &order;
    const atomic_bool watched = options.results.folder != NULL;
    scenario.watched = &watched;
    int status = ready ? run_scenario(&scenario, &options.results) : command_fail(&error);
    hop_scenario_close(&scenario);
    hop_flowgraph_destroy(flowgraph);
    return status;
}
