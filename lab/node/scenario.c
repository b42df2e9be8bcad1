#include "lab/node/scenario.h"

#include "lab/radio_plan.h"

/*
 * A block is a little under half the lead time. So a burst asked for in one block misses the whole
 * of the next, with room for clock error and the channel's filters, and two may be under way at
 * once.
 */
#define BLOCK_PERCENT_OF_LEAD 49

bool hop_scenario_open(hop_scenario *scenario, const hop_flowgraph *flowgraph, hop_error *error)
{
    *scenario = (hop_scenario){
        .flowgraph = flowgraph,
        .world = hop_world_create(flowgraph, error),
        .plan = hop_radio_plan(&flowgraph->radio),
        .pipe_delay = flowgraph->radio.profile.lead * BLOCK_PERCENT_OF_LEAD / 100 / 2,
    };
    return scenario->world != NULL;
}

void hop_scenario_close(hop_scenario *scenario)
{
    if (scenario->world)
        hop_world_destroy(scenario->world);
    scenario->world = NULL;
}

hop_span hop_block_from(const hop_scenario *scenario, hop_time from)
{
    hop_time until = from + 2 * scenario->pipe_delay;
    return (hop_span){from, hop_earlier(until, scenario->flowgraph->duration)};
}
