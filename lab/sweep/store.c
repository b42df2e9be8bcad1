#include "lab/sweep/store.h"

#include "lab/output_file.h"
#include "lab/results/figures.h"
#include "lab/run/simulation.h"

json_t *hop_store_read(const hop_plan *plan, size_t run, const char *folder)
{
    char path[PATH_MAX + sizeof(hop_run_name)];
    snprintf(path, sizeof path, "%s/%s", folder, hop_plan_file(plan, run).text);
    return json_load_file(path, 0, NULL);
}

bool hop_store_write(const hop_plan *plan, size_t run, const char *folder, const json_t *result,
                     hop_error *error)
{
    hop_output_file file;
    return hop_output_open_in(&file, folder, hop_plan_file(plan, run).text, error) &&
           hop_output_commit_if(hop_json_print(result, file.stream, error), &file, error);
}

static bool simulate(const hop_scenario *scenario, hop_collector *collector, hop_error *error)
{
    hop_time end = scenario->flowgraph->duration;
    hop_simulation *simulation = hop_simulation_create(scenario, collector, error);
    bool good = simulation != NULL;
    while (good && hop_simulation_time(simulation) < end)
        good = hop_simulation_step(simulation, error);
    good = good && hop_simulation_finish(simulation, error);
    hop_simulation_destroy(simulation);
    return good && hop_collector_finish(collector, end, error);
}

bool hop_store_run(const hop_plan *plan, size_t run, const char *folder, hop_error *error)
{
    hop_scenario scenario = {0};
    hop_collector *collector = NULL;
    hop_flowgraph *flowgraph = hop_plan_load(plan, run, error);
    if (flowgraph && hop_scenario_open(&scenario, flowgraph, error))
        collector = hop_collector_create(flowgraph, scenario.world, error);
    bool kept = collector && simulate(&scenario, collector, error) &&
                hop_store_write(plan, run, folder, hop_collector_result(collector), error);
    hop_collector_destroy(collector);
    hop_scenario_close(&scenario);
    hop_flowgraph_destroy(flowgraph);
    return kept;
}
