/* A world made from a flowgraph's text, whose nodes a test can then set moving. */
#ifndef TESTS_LAB_SCENE_H
#define TESTS_LAB_SCENE_H

#include "core/numeric.h"
#include "lab/flowgraph/pool.h"
#include "lab/world/world.h"
#include "tests/lab/test_flowgraph.h"

/* Every pair is at 0 dB wherever it goes, so that what is left is the effect under test. */
#define LEVEL_FIELD "path_loss: disc, range: 1e7, edge_snr: 0dB, cutoff: -200dB"

typedef struct {
    hop_flowgraph *flowgraph;
    hop_world *world;
    hop_earshot *earshot;
} scene;

static inline scene open_scene(const char *yaml, const char *set)
{
    scene made = {.flowgraph = accepted(yaml, set)};
    made.world = hop_world_create(made.flowgraph, NULL);
    REQUIRE(made.world);
    made.earshot = hop_earshot_create(made.world, NULL);
    REQUIRE(made.earshot);
    return made;
}

static inline void close_scene(scene used)
{
    hop_earshot_destroy(used.earshot);
    hop_world_destroy(used.world);
    hop_flowgraph_destroy(used.flowgraph);
}

static inline void set_track(scene in, size_t node, const hop_waypoint *points, size_t count)
{
    hop_waypoint *copy = hop_pool_take(&in.flowgraph->pool, count, sizeof *copy, NULL);
    REQUIRE(copy);
    memcpy(copy, points, count * sizeof *copy);
    in.flowgraph->nodes[node].track = (hop_track){.points = copy, .count = count};
    hop_track_measure(&in.flowgraph->nodes[node].track);
}

/* From the origin along the x axis, for 1000 s. */
static inline void drive(scene in, size_t node, double speed)
{
    const hop_waypoint points[] = {{0}, {.time = 1000 * HOP_SECOND, .at = {1000 * speed, 0}}};
    set_track(in, node, points, 2);
}

#endif
