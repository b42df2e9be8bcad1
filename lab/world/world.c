/* Makes a world, and answers for its nodes: their clocks, places and power switches. */
#include <stdlib.h>

#include "core/numeric.h"
#include "lab/world/model.h"
#include "lab/world/outage.h"

#define DEFAULT_FREQUENCY_HZ 915e6
#define CLOCK_AGE_MAX_SECONDS 10
#define FADING_PEAK_DB 6 /* Rayleigh fading rises higher for 2% of the time */

static int compare_links(const void *left, const void *right)
{
    const hop_world_link *a = left, *b = right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    return (a->to > b->to) - (a->to < b->to);
}

static bool index_links(hop_world *world, hop_error *error)
{
    for (size_t i = 0; i < world->channel->link_count; i++) {
        const hop_link_spec *spec = &world->channel->links[i];
        int from = hop_flowgraph_node_index(world->flowgraph, spec->from);
        int to = hop_flowgraph_node_index(world->flowgraph, spec->to);
        if (from < 0 || to < 0)
            return hop_fail(error, HOP_BAD_INPUT, "a link names node %u; add that node to `nodes`",
                            from < 0 ? spec->from : spec->to);
        world->links[i] = (hop_world_link){(size_t)from, (size_t)to, spec};
        world->nodes[from + 1].first_link++;
    }
    qsort(world->links, world->channel->link_count, sizeof *world->links, compare_links);
    for (size_t i = 0; i < world->flowgraph->node_count; i++)
        world->nodes[i + 1].first_link += world->nodes[i].first_link;
    return true;
}

static hop_world_node describe_node(const hop_flowgraph *flowgraph, size_t node)
{
    const hop_channel_spec *channel = &flowgraph->channel;
    const hop_node_spec *spec = &flowgraph->nodes[node];
    hop_random crystal = hop_random_stream(flowgraph->seed, "crystal", spec->id);
    return (hop_world_node){
        .id = spec->id,
        .ppm = spec->ppm + hop_random_between(&crystal, -channel->ppm, channel->ppm),
        .power = channel->power_offsets_db ? hop_from_db(channel->power_offsets_db[node]) : 1,
        .key = hop_random_stream(flowgraph->seed, "node failures", spec->id).state,
    };
}

static void describe(hop_world *world, const hop_flowgraph *flowgraph)
{
    const hop_channel_spec *channel = &flowgraph->channel;
    double given_hz = flowgraph->radio.frequency_hz;
    double peak_db = channel->fading == HOP_FADING_NONE ? 0 : FADING_PEAK_DB;
    world->flowgraph = flowgraph;
    world->channel = channel;
    world->pair_key = hop_random_stream(flowgraph->seed, "pairs", 0).state;
    world->frequency_hz = given_hz > 0 ? given_hz : DEFAULT_FREQUENCY_HZ;
    world->edge_snr = hop_from_db(channel->edge_snr_db);
    world->max_snr = hop_from_db(HOP_MAX(channel->max_snr_db, channel->edge_snr_db));
    world->weakest_snr =
        hop_from_db(channel->cutoff_db - peak_db - floor(world->flowgraph->radio.power_boost_db));
    for (size_t i = 0; i < channel->jammer_count; i++)
        world->jammer_levels[i] = hop_from_db(channel->jammers[i].level_db);
    for (size_t i = 0; i < flowgraph->node_count; i++)
        world->nodes[i] = describe_node(flowgraph, i);
    hop_shadowing_design(&world->shadowing, channel, flowgraph->seed);
    hop_fading_design(&world->fading, flowgraph);
}

static bool fill(hop_world *world, const hop_flowgraph *flowgraph, hop_error *error)
{
    world->nodes = calloc(flowgraph->node_count + 1, sizeof *world->nodes);
    world->links = calloc(flowgraph->channel.link_count + 1, sizeof *world->links);
    if (!world->nodes || !world->links)
        return hop_fail_memory(error);
    describe(world, flowgraph);
    return index_links(world, error);
}

hop_world *hop_world_create(const hop_flowgraph *flowgraph, hop_error *error)
{
    hop_world *world = calloc(1, sizeof *world);
    if (world ? fill(world, flowgraph, error) : hop_fail_memory(error))
        return world;
    hop_world_destroy(world);
    return NULL;
}

void hop_world_destroy(hop_world *world)
{
    if (!world)
        return;
    free(world->nodes);
    free(world->links);
    free(world);
}

hop_clock hop_world_clock(const hop_world *world, size_t node)
{
    const hop_world_node *own = &world->nodes[node];
    hop_random random = hop_random_stream(world->flowgraph->seed, "clock origin", own->id);
    return (hop_clock){
        .origin = -hop_from_seconds(hop_random_between(&random, 0, CLOCK_AGE_MAX_SECONDS)),
        .error = own->ppm * 1e-6,
    };
}

hop_position hop_world_position(const hop_world *world, size_t node, hop_time time)
{
    return hop_track_at(&world->flowgraph->nodes[node].track, time).at;
}

static const hop_outage_spec *failures_of(const hop_world *world, size_t node)
{
    static const hop_outage_spec none = {0};
    const hop_node_failure_spec *failures = &world->channel->node_failures;
    return hop_node_set_has(failures->nodes, node) ? &failures->outage : &none;
}

/* A node's failures are timed from its power_on, so it always starts out working. */
bool hop_world_is_on(const hop_world *world, size_t node, hop_time time)
{
    const hop_node_spec *spec = &world->flowgraph->nodes[node];
    return spec->power_on <= time && time < spec->power_off &&
           !hop_outage_holds(failures_of(world, node), world->nodes[node].key,
                             time - spec->power_on);
}

hop_time hop_world_next_switch(const hop_world *world, size_t node, hop_time time)
{
    const hop_node_spec *spec = &world->flowgraph->nodes[node];
    if (time >= spec->power_off || spec->power_on >= spec->power_off)
        return HOP_NEVER;
    if (time < spec->power_on)
        return spec->power_on;
    hop_time change = hop_outage_next_change(failures_of(world, node), world->nodes[node].key,
                                             time - spec->power_on);
    if (change < spec->power_off - spec->power_on)
        return spec->power_on + change;
    return hop_world_is_on(world, node, time) ? spec->power_off : HOP_NEVER;
}
