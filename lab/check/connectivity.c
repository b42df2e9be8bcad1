/* Counts connected groups of nodes by union-find, over the pairs that are within earshot. */
#include "lab/check/connectivity.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "lab/world/world.h"

typedef struct {
    const hop_flowgraph *flowgraph;
    hop_world *world;
    hop_earshot *earshot;
    hop_time time;
    double needed_snr_db;
} survey;

static size_t leader_of(size_t *leaders, size_t node)
{
    while (leaders[node] != node) {
        leaders[node] = leaders[leaders[node]];
        node = leaders[node];
    }
    return node;
}

static bool works(const survey *scene, size_t from, size_t to)
{
    return hop_world_is_on(scene->world, from, scene->time) &&
           hop_world_snr_db(scene->world, from, to, scene->time) >= scene->needed_snr_db;
}

static void join_neighbours(const survey *scene, size_t node, hop_connectivity *found)
{
    hop_hearings heard = hop_earshot_find(scene->earshot, node, scene->time);
    for (size_t i = 0; i < heard.count; i++) {
        size_t other = heard.items[i].to;
        if (other <= node || !works(scene, node, other) || !works(scene, other, node))
            continue;
        found->links++;
        size_t a = leader_of(found->group, node), b = leader_of(found->group, other);
        found->group[HOP_MAX(a, b)] = HOP_MIN(a, b);
    }
}

/* `sizes` starts as zeros, one for each node. */
static void find_groups(const survey *scene, size_t *sizes, hop_connectivity *found)
{
    size_t count = scene->flowgraph->node_count;
    for (size_t node = 0; node < count; node++)
        found->group[node] =
            hop_world_is_on(scene->world, node, scene->time) ? node : HOP_GROUP_OFF;
    for (size_t node = 0; node < count; node++)
        join_neighbours(scene, node, found);
    for (size_t node = 0; node < count; node++) {
        if (found->group[node] == HOP_GROUP_OFF)
            continue;
        size_t leader = leader_of(found->group, node);
        found->group[node] = leader;
        found->nodes_on++;
        sizes[leader]++;
        found->largest_group = HOP_MAX(found->largest_group, sizes[leader]);
        if (leader == node && found->groups++ < HOP_COUNT(found->apart))
            found->apart[found->groups - 1] = scene->flowgraph->nodes[node].id;
    }
}

bool hop_connectivity_at(const hop_flowgraph *flowgraph, hop_time time, double needed_snr_db,
                         hop_connectivity *connectivity, hop_error *error)
{
    *connectivity = (hop_connectivity){.group = calloc(flowgraph->node_count, sizeof(size_t))};
    size_t *sizes = calloc(flowgraph->node_count, sizeof *sizes);
    survey scene = {.flowgraph = flowgraph, .time = time, .needed_snr_db = needed_snr_db};
    if (connectivity->group && sizes)
        scene.world = hop_world_create(flowgraph, error);
    else
        hop_fail_memory(error);
    if (scene.world)
        scene.earshot = hop_earshot_create(scene.world, error);
    bool ready = scene.earshot != NULL;
    if (ready)
        find_groups(&scene, sizes, connectivity);
    else
        hop_connectivity_clear(connectivity);
    hop_earshot_destroy(scene.earshot);
    hop_world_destroy(scene.world);
    free(sizes);
    return ready;
}

void hop_connectivity_clear(hop_connectivity *connectivity)
{
    free(connectivity->group);
    connectivity->group = NULL;
}
