#include "lab/position/locator.h"

#include "core/random.h"

#define FIX_INTERVAL (HOP_SECOND / 5)
#define PAST_FIX_INTERVAL HOP_SECOND
#define ERROR_SECONDS 20.0 /* a satellite fix's error wanders: after this long it is a new one */

static const hop_node_spec *spec_of(const hop_locator *locator)
{
    return &locator->scenario->flowgraph->nodes[locator->node];
}

static hop_position error_at_knot(const hop_locator *locator, double knot)
{
    hop_random random = hop_random_stream(locator->scenario->flowgraph->seed, "fix",
                                          hop_hash(spec_of(locator)->id, (uint64_t)(int64_t)knot));
    double x = hop_random_normal(&random);
    return (hop_position){x, hop_random_normal(&random)};
}

static hop_position fix_at(const hop_locator *locator, hop_time time)
{
    hop_position at = hop_world_position(locator->scenario->world, locator->node, time);
    double deviation = locator->scenario->flowgraph->fix_error;
    if (deviation == 0)
        return at;
    /* The squares of the two weights add up to 1, so the variance is the same at all times. */
    double knots = hop_to_seconds(time) / ERROR_SECONDS, knot = floor(knots);
    double turn = (knots - knot) * M_PI_2;
    at = hop_moved(at, error_at_knot(locator, knot), deviation * cos(turn));
    return hop_moved(at, error_at_knot(locator, knot + 1), deviation * sin(turn));
}

static void relive_the_past(hop_locator *locator)
{
    hop_time start = hop_clock_reading(hop_scenario_clock(locator->scenario, locator->node), 0);
    for (hop_time time = spec_of(locator)->track.points[0].time; time < 0;
         time += PAST_FIX_INTERVAL)
        hop_predictor_observe(locator->predictor, start + time, fix_at(locator, time));
}

bool hop_locator_open(hop_locator *locator, const hop_scenario *scenario, size_t node,
                      hop_error *error)
{
    *locator = (hop_locator){.scenario = scenario, .node = node, .due = HOP_NEVER};
    const hop_net_settings *network = &scenario->flowgraph->network;
    if (!hop_net_uses_positions(network))
        return true;
    if (network->prediction && !(locator->predictor = hop_predictor_create(network->grid)))
        return hop_fail_memory(error);
    const hop_node_spec *spec = spec_of(locator);
    if (!spec->fix || spec->gpsd || !spec->track.count)
        return true;
    locator->due = 0;
    if (locator->predictor)
        relive_the_past(locator);
    return true;
}

void hop_locator_close(hop_locator *locator)
{
    hop_predictor_destroy(locator->predictor);
    locator->predictor = NULL;
}

bool hop_locator_take_fix(hop_locator *locator, hop_time now, hop_position *fix)
{
    if (now < locator->due)
        return false;
    locator->due = (now / FIX_INTERVAL + 1) * FIX_INTERVAL;
    *fix = fix_at(locator, now);
    return true;
}
