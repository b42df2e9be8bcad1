/* The cost of finding a burst's receivers, among moving nodes at 50 to 1500 x 300 m. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "core/numeric.h"
#include "core/random.h"
#include "lab/world/world.h"

#define SQUARE_METRES_EACH 9000
#define NODES_MAX 10000
#define BURSTS 4000
#define BURSTS_EACH_SECOND 6 /* from each node */

static void set_moving(hop_flowgraph *flowgraph)
{
    static hop_waypoint points[NODES_MAX][2];
    double side = sqrt((double)flowgraph->node_count * SQUARE_METRES_EACH);
    hop_random random = {1};
    for (size_t i = 0; i < flowgraph->node_count; i++) {
        for (size_t end = 0; end < 2; end++) {
            points[i][end].time = hop_from_seconds((double)end * side / 20);
            points[i][end].at.x = hop_random_between(&random, 0, side);
            points[i][end].at.y = hop_random_between(&random, 0, side);
        }
        flowgraph->nodes[i].track = (hop_track){.points = points[i], .count = 2};
        hop_track_measure(&flowgraph->nodes[i].track);
    }
}

static void measure(const char *channel, size_t count)
{
    char text[200];
    snprintf(text, sizeof text, "nodes: %zu\nchannel: {%s}", count, channel);
    hop_flowgraph *flowgraph = hop_flowgraph_parse(
        "bench", (hop_bytes){(const uint8_t *)text, strlen(text)}, (hop_overrides){0}, NULL);
    if (!flowgraph)
        abort();
    set_moving(flowgraph);
    hop_world *world = hop_world_create(flowgraph, NULL);
    hop_earshot *earshot = world ? hop_earshot_create(world, NULL) : NULL;
    if (!earshot)
        abort();
    size_t heard = 0;
    clock_t start = clock();
    for (size_t i = 0; i < BURSTS; i++) {
        hop_time time = hop_from_seconds((double)i / (double)(BURSTS_EACH_SECOND * count));
        heard += hop_earshot_find(earshot, i % count, time).count;
    }
    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    printf("%-32s %5zu nodes: %4zu receivers and %5.1f us a burst\n", channel, count,
           heard / BURSTS, seconds / BURSTS * 1e6);
    hop_earshot_destroy(earshot);
    hop_world_destroy(world);
    hop_flowgraph_destroy(flowgraph);
}

int main(void)
{
    static const char *const channels[] = {"path_loss: disc", "path_loss: power",
                                           "fading: rayleigh", "fading: rayleigh, shadowing: 4dB"};
    for (size_t i = 0; i < HOP_COUNT(channels); i++)
        for (size_t count = 100; count <= NODES_MAX; count *= 10)
            measure(channels[i], count);
    return 0;
}
