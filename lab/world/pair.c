/* What one node receives of another: path loss or a listed level, shadowing, failures, fading. */
#include "core/numeric.h"
#include "lab/world/model.h"
#include "lab/world/outage.h"

#define DISTANCE_MIN_METRES 0.01
#define REACH_MAX_METRES 1e12

typedef enum { SHADOWING, FADING, FAILURES, DEGRADATIONS } effect;

/* The same in both directions. */
static uint64_t key_of(const hop_world *world, const hop_pair *pair, effect purpose)
{
    uint64_t a = world->nodes[pair->from].id, b = world->nodes[pair->to].id;
    return hop_hash(world->pair_key, (uint64_t)purpose << 32 | HOP_MIN(a, b) << 16 | HOP_MAX(a, b));
}

/* The two ends in an order that is the same in both directions. */
static const hop_waypoint *end_of(const hop_pair *pair, bool first)
{
    return (pair->from < pair->to) == first ? &pair->sender : &pair->receiver;
}

/* Twice as fast as hop_from_db. */
static double ratio_of(double db)
{
    return exp(db * (M_LN10 / 10));
}

double hop_world_spreading(const hop_world *world, double metres)
{
    const hop_channel_spec *channel = world->channel;
    if (channel->path_loss == HOP_PATH_LOSS_DISC)
        return metres <= channel->range_metres;
    double nearness = channel->range_metres / HOP_MAX(metres, DISTANCE_MIN_METRES);
    int whole = (int)channel->exponent;
    if (whole < channel->exponent)
        return pow(nearness, channel->exponent);
    double gain = 1;
    while (whole--)
        gain *= nearness;
    return gain;
}

double hop_world_reach_metres(const hop_world *world)
{
    const hop_channel_spec *channel = world->channel;
    if (channel->path_loss == HOP_PATH_LOSS_DISC)
        return channel->range_metres;
    double loudest = 0;
    for (size_t i = 0; i < world->flowgraph->node_count; i++)
        loudest = HOP_MAX(loudest, world->nodes[i].power);
    double margin = world->edge_snr * loudest / world->weakest_snr *
                    hop_from_db(HOP_SHADOWING_DEVIATIONS_MAX * channel->shadowing_db);
    double metres = channel->range_metres * pow(margin, 1 / channel->exponent);
    return HOP_CLAMP(metres, DISTANCE_MIN_METRES, REACH_MAX_METRES);
}

static double metres_of(const hop_pair *pair)
{
    return hop_distance(pair->sender.at, pair->receiver.at);
}

/* The mean Es/N0 while the link is in good order. */
static double sound_snr(const hop_world *world, const hop_pair *pair, double metres)
{
    double snr = world->nodes[pair->from].power;
    if (world->channel->geometric)
        snr *= world->edge_snr * hop_world_spreading(world, metres);
    else
        snr *= pair->link ? ratio_of(hop_timeline_at(&pair->link->snr_db, pair->sender.time)) : 0;
    if (world->shadowing.deviation_db > 0)
        snr *= ratio_of(hop_shadowing_db(&world->shadowing, key_of(world, pair, SHADOWING),
                                         end_of(pair, true)->at, end_of(pair, false)->at));
    return world->channel->geometric ? HOP_MIN(snr, world->max_snr) : snr;
}

/* The share of its power that failures and degradations leave a link. */
static double health(const hop_world *world, const hop_pair *pair)
{
    const hop_outage_spec *failures = &world->channel->link_failures;
    const hop_degradation_spec *sinking = &world->channel->link_degradations;
    hop_time time = pair->sender.time;
    if (failures->rate > 0 && hop_outage_holds(failures, key_of(world, pair, FAILURES), time))
        return 0;
    if (sinking->outage.rate <= 0)
        return 1;
    uint64_t key = key_of(world, pair, DEGRADATIONS);
    double share = hop_outage_share(&sinking->outage, key, time, sinking->ramp);
    return ratio_of(-sinking->depth_db * share);
}

static double mean_snr(const hop_world *world, const hop_pair *pair)
{
    return sound_snr(world, pair, metres_of(pair)) * health(world, pair);
}

/* By distance travelled, and not speed times time, so that no change of speed makes a step. */
static hop_fading_progress progress_of(const hop_world *world, const hop_pair *pair)
{
    double per_metre = world->frequency_hz * (1 / HOP_LIGHT_METRES_PER_SECOND);
    return (hop_fading_progress){{
        end_of(pair, true)->travelled * per_metre,
        end_of(pair, false)->travelled * per_metre,
        hop_to_seconds(pair->sender.time) * world->channel->doppler_hz,
    }};
}

static double fading_power(const hop_world *world, const hop_pair *pair)
{
    if (world->channel->fading == HOP_FADING_NONE && world->fading.tap_count == 1)
        return 1;
    hop_fading_progress progress = progress_of(world, pair);
    return hop_fading_power(&world->fading, key_of(world, pair, FADING), &progress);
}

bool hop_world_receive(const hop_world *world, const hop_pair *pair, hop_hearing *hearing)
{
    double metres = metres_of(pair), snr = sound_snr(world, pair, metres);
    if (snr >= world->weakest_snr)
        snr *= health(world, pair);
    if (snr < world->weakest_snr)
        return false;
    const hop_link_spec *link = pair->link;
    double ppm = world->nodes[pair->from].ppm - world->nodes[pair->to].ppm;
    *hearing = (hop_hearing){
        .to = pair->to,
        .snr = snr * fading_power(world, pair),
        .mean_snr = snr,
        .delay = link ? link->delay : (hop_time)(metres * (1e9 / HOP_LIGHT_METRES_PER_SECOND)),
        .carrier_offset_hz =
            world->frequency_hz * ppm * 1e-6 + (link ? link->carrier_offset_hz : 0),
    };
    return true;
}

static const hop_link_spec *find_link(const hop_world *world, size_t from, size_t to)
{
    size_t low = world->nodes[from].first_link, high = world->nodes[from + 1].first_link;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (world->links[middle].to == to)
            return world->links[middle].spec;
        if (world->links[middle].to < to)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

static hop_pair pair_at(const hop_world *world, size_t from, size_t to, hop_time time)
{
    const hop_node_spec *nodes = world->flowgraph->nodes;
    return (hop_pair){from, to, hop_track_at(&nodes[from].track, time),
                      hop_track_at(&nodes[to].track, time), find_link(world, from, to)};
}

double hop_world_snr_db(const hop_world *world, size_t from, size_t to, hop_time time)
{
    hop_pair pair = pair_at(world, from, to, time);
    double snr = from == to ? 0 : mean_snr(world, &pair);
    /* Rounded, so that a level given in dB meets a threshold of the same value. */
    return snr > 0 ? round(hop_to_db(snr) * 1e9) / 1e9 : -INFINITY;
}

size_t hop_world_tap_count(const hop_world *world)
{
    return world->fading.tap_count;
}

hop_ray hop_world_ray(const hop_world *world, size_t from, const hop_hearing *hearing, size_t tap)
{
    uint64_t ends = (uint64_t)world->nodes[from].id << 16 | world->nodes[hearing->to].id;
    hop_random random = hop_random_stream(world->flowgraph->seed, "carrier phase", ends);
    return (hop_ray){
        .from = from,
        .to = hearing->to,
        .tap = tap,
        .delay = hearing->delay + world->fading.taps[tap].delay,
        .carrier_offset_hz = hearing->carrier_offset_hz,
        .phasor = cexp(I * hop_random_between(&random, 0, 2 * M_PI)),
    };
}

double complex hop_world_gain(const hop_world *world, const hop_ray *ray, hop_time time)
{
    hop_pair pair = pair_at(world, ray->from, ray->to, time);
    hop_fading_progress progress = progress_of(world, &pair);
    return ray->phasor * sqrt(mean_snr(world, &pair)) *
           hop_fading_gain(&world->fading, key_of(world, &pair, FADING), ray->tap, &progress);
}
