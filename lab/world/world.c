/* Answers from the flowgraph's nodes, and from its links, which are kept in order of sender. */
#include "lab/world/world.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "core/random.h"

#define DEFAULT_FREQUENCY_HZ 915e6
#define CLOCK_AGE_MAX_SECONDS 10

typedef struct {
    size_t from, to;
    const hop_link_spec *spec;
    double complex phasor;
} world_link;

struct hop_world {
    const hop_flowgraph *flowgraph;
    size_t link_count;
    world_link links[];
};

static int compare_links(const void *left, const void *right)
{
    const world_link *a = left, *b = right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    return (a->to > b->to) - (a->to < b->to);
}

/* The place of the first link that does not sort before this pair. */
static size_t seek_link(const hop_world *world, size_t from, size_t to)
{
    const world_link sought = {.from = from, .to = to};
    size_t low = 0, high = world->link_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (compare_links(&world->links[middle], &sought) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool add_link(hop_world *world, const hop_link_spec *spec, hop_error *error)
{
    int from = hop_flowgraph_node_index(world->flowgraph, spec->from);
    int to = hop_flowgraph_node_index(world->flowgraph, spec->to);
    if (from < 0 || to < 0)
        return hop_fail(error, HOP_BAD_INPUT, "a link names node %u; add that node to `nodes`",
                        from < 0 ? spec->from : spec->to);
    hop_random random = hop_random_stream(world->flowgraph->seed, "carrier phase",
                                          (uint64_t)spec->from << 16 | spec->to);
    world->links[world->link_count++] = (world_link){
        .from = (size_t)from,
        .to = (size_t)to,
        .spec = spec,
        .phasor = cexp(I * hop_random_between(&random, 0, 2 * M_PI)),
    };
    return true;
}

hop_world *hop_world_create(const hop_flowgraph *flowgraph, hop_error *error)
{
    const hop_channel_spec *channel = &flowgraph->channel;
    hop_world *world = calloc(1, sizeof *world + channel->link_count * sizeof(world_link));
    if (!world) {
        hop_fail_memory(error);
        return NULL;
    }
    world->flowgraph = flowgraph;
    for (size_t i = 0; i < channel->link_count; i++) {
        if (!add_link(world, &channel->links[i], error)) {
            hop_world_destroy(world);
            return NULL;
        }
    }
    qsort(world->links, world->link_count, sizeof(world_link), compare_links);
    return world;
}

void hop_world_destroy(hop_world *world)
{
    free(world);
}

hop_clock hop_world_clock(const hop_world *world, size_t node)
{
    const hop_node_spec *spec = &world->flowgraph->nodes[node];
    hop_random random = hop_random_stream(world->flowgraph->seed, "clock origin", spec->id);
    return (hop_clock){
        .origin = -hop_from_seconds(hop_random_between(&random, 0, CLOCK_AGE_MAX_SECONDS)),
        .error = spec->ppm * 1e-6,
    };
}

hop_position hop_world_position(const hop_world *world, size_t node, hop_time time)
{
    return hop_track_at(&world->flowgraph->nodes[node].track, time).at;
}

bool hop_world_is_on(const hop_world *world, size_t node, hop_time time)
{
    const hop_node_spec *spec = &world->flowgraph->nodes[node];
    return spec->power_on <= time && time < spec->power_off;
}

hop_time hop_world_next_switch(const hop_world *world, size_t node, hop_time time)
{
    const hop_node_spec *spec = &world->flowgraph->nodes[node];
    if (time >= spec->power_off || spec->power_on >= spec->power_off)
        return HOP_NEVER;
    return time < spec->power_on ? spec->power_on : spec->power_off;
}

double hop_world_snr_db(const hop_world *world, size_t from, size_t to, hop_time time)
{
    size_t place = seek_link(world, from, to);
    const world_link *link = &world->links[place];
    if (place == world->link_count || link->from != from || link->to != to)
        return -INFINITY;
    return hop_timeline_at(&link->spec->snr_db, time);
}

static double carrier_offset_hz(const hop_flowgraph *flowgraph, const world_link *link)
{
    double given_hz = flowgraph->radio.frequency_hz;
    double ppm = flowgraph->nodes[link->from].ppm - flowgraph->nodes[link->to].ppm;
    return (given_hz > 0 ? given_hz : DEFAULT_FREQUENCY_HZ) * ppm * 1e-6 +
           link->spec->carrier_offset_hz;
}

void hop_world_visit_rays(const hop_world *world, size_t from, hop_time time,
                          hop_ray_visitor *visit, void *context)
{
    (void)time;
    size_t end = seek_link(world, from + 1, 0);
    for (size_t i = seek_link(world, from, 0); i < end; i++) {
        const world_link *link = &world->links[i];
        const hop_ray ray = {
            .to = link->to,
            .index = i,
            .delay = link->spec->delay,
            .carrier_offset_hz = carrier_offset_hz(world->flowgraph, link),
        };
        visit(context, &ray);
    }
}

double complex hop_world_gain(const hop_world *world, const hop_ray *ray, hop_time time)
{
    const world_link *link = &world->links[ray->index];
    return link->phasor * sqrt(hop_from_db(hop_timeline_at(&link->spec->snr_db, time)));
}

hop_jamming hop_world_jamming(const hop_world *world, size_t node, hop_time time)
{
    (void)world, (void)node, (void)time;
    return (hop_jamming){0};
}

struct hop_earshot {
    const hop_world *world;
    hop_reception found[];
};

hop_earshot *hop_earshot_create(const hop_world *world, hop_error *error)
{
    hop_earshot *earshot =
        calloc(1, sizeof *earshot + world->flowgraph->node_count * sizeof(hop_reception));
    if (earshot)
        earshot->world = world;
    else
        hop_fail_memory(error);
    return earshot;
}

void hop_earshot_destroy(hop_earshot *earshot)
{
    free(earshot);
}

hop_receptions hop_earshot_find(hop_earshot *earshot, size_t from, hop_time time)
{
    const hop_world *world = earshot->world;
    size_t count = 0, end = seek_link(world, from + 1, 0);
    for (size_t i = seek_link(world, from, 0); i < end; i++) {
        const world_link *link = &world->links[i];
        double snr = hop_from_db(hop_timeline_at(&link->spec->snr_db, time));
        earshot->found[count++] = (hop_reception){link->to, snr, snr, link->spec->delay,
                                                  carrier_offset_hz(world->flowgraph, link)};
    }
    return (hop_receptions){earshot->found, count};
}
