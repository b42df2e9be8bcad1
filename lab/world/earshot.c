/* A sender's receivers: those of its listed links, or with geometry those that a grid finds. */
#include <stdlib.h>

#include "core/random.h"
#include "lab/world/grid.h"
#include "lab/world/model.h"

struct hop_earshot {
    const hop_world *world;
    hop_grid *grid; /* NULL without geometry */
    hop_hearing found[];
};

hop_earshot *hop_earshot_create(const hop_world *world, hop_error *error)
{
    const hop_flowgraph *flowgraph = world->flowgraph;
    hop_earshot *earshot = calloc(1, sizeof *earshot + flowgraph->node_count * sizeof(hop_hearing));
    if (earshot && world->channel->geometric)
        earshot->grid = hop_grid_create(flowgraph, hop_world_reach_metres(world));
    if (!earshot || (world->channel->geometric && !earshot->grid)) {
        free(earshot);
        hop_fail_memory(error);
        return NULL;
    }
    earshot->world = world;
    return earshot;
}

void hop_earshot_destroy(hop_earshot *earshot)
{
    if (earshot)
        hop_grid_destroy(earshot->grid);
    free(earshot);
}

static size_t find_listed(hop_earshot *earshot, size_t from, hop_time time)
{
    const hop_world *world = earshot->world;
    const hop_node_spec *nodes = world->flowgraph->nodes;
    hop_pair pair = {.from = from, .sender = hop_track_at(&nodes[from].track, time)};
    size_t count = 0;
    for (size_t i = world->nodes[from].first_link; i < world->nodes[from + 1].first_link; i++) {
        pair.to = world->links[i].to;
        pair.link = world->links[i].spec;
        pair.receiver = hop_track_at(&nodes[pair.to].track, time);
        count += hop_world_receive(world, &pair, &earshot->found[count]);
    }
    return count;
}

static size_t find_near(hop_earshot *earshot, size_t from, hop_time time)
{
    const uint32_t *near;
    size_t count = 0, near_count = hop_grid_near(earshot->grid, from, time, &near);
    hop_pair pair = {.from = from, .sender = hop_grid_locate(earshot->grid, from, time)};
    for (size_t i = 0; i < near_count; i++) {
        pair.to = near[i];
        pair.receiver = hop_grid_locate(earshot->grid, pair.to, time);
        count += hop_world_receive(earshot->world, &pair, &earshot->found[count]);
    }
    return count;
}

hop_hearings hop_earshot_find(hop_earshot *earshot, size_t from, hop_time time)
{
    size_t count = (earshot->grid ? find_near : find_listed)(earshot, from, time);
    return (hop_hearings){earshot->found, count};
}

hop_hearings hop_earshot_find_reached(hop_earshot *earshot, size_t from, hop_time time)
{
    const hop_world *world = earshot->world;
    hop_hearings heard = hop_earshot_find(earshot, from, time);
    if (world->channel->burst_loss <= 0)
        return heard;
    hop_random sender =
        hop_random_stream(world->flowgraph->seed, "burst loss", world->nodes[from].id);
    uint64_t burst = hop_hash(sender.state, (uint64_t)time);
    size_t kept = 0;
    for (size_t i = 0; i < heard.count; i++) {
        uint64_t draw = hop_hash(burst, world->nodes[heard.items[i].to].id);
        if (hop_unit_interval(draw) >= world->channel->burst_loss)
            earshot->found[kept++] = heard.items[i];
    }
    return (hop_hearings){earshot->found, kept};
}
