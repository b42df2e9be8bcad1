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
        .plan = hop_radio_plan(flowgraph),
        .pipe_delay = flowgraph->radio.profile.lead * BLOCK_PERCENT_OF_LEAD / 100 / 2,
        .node_count = flowgraph->node_count,
    };
    return scenario->world != NULL;
}

void hop_scenario_close(hop_scenario *scenario)
{
    if (scenario->world)
        hop_world_destroy(scenario->world);
    scenario->world = NULL;
}

bool hop_scenario_use_devices(hop_scenario *scenario, size_t first, size_t count, hop_error *error)
{
    const hop_flowgraph *flowgraph = scenario->flowgraph;
    const hop_node_spec *with = NULL, *without = NULL;
    for (size_t i = first + count; i-- > first;)
        *(flowgraph->nodes[i].device ? &with : &without) = &flowgraph->nodes[i];
    if (!with)
        return true;
    if (without)
        return hop_fail(error, HOP_BAD_INPUT,
                        "%s: node %u has the device \"%s\" and node %u has none; give every node a "
                        "device, or start one with --node",
                        flowgraph->path, with->id, with->device, without->id);
    if (flowgraph->radio.frequency_hz == 0)
        return hop_fail(error, HOP_BAD_INPUT,
                        "%s: node %u has the device \"%s\", but radio.frequency is not set; choose "
                        "one on which you may transmit",
                        flowgraph->path, with->id, with->device);
    scenario->on_air = true;
    scenario->first_node = first;
    scenario->node_count = count;
    return true;
}

hop_clock hop_scenario_clock(const hop_scenario *scenario, size_t node)
{
    return scenario->on_air ? (hop_clock){0} : hop_world_clock(scenario->world, node);
}

hop_span hop_block_from(const hop_scenario *scenario, hop_time from)
{
    hop_time until = from + 2 * scenario->pipe_delay;
    return (hop_span){from, hop_earlier(until, scenario->flowgraph->duration)};
}
