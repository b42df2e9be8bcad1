/* What the jammers put into a node's receiver. They neither fade nor are shadowed. */
#include "core/numeric.h"
#include "lab/world/model.h"
#include "phy/format.h"

hop_jammer_signal hop_world_jammer(const hop_world *world, size_t jammer, size_t node,
                                   hop_time time)
{
    const hop_jammer_spec *spec = &world->channel->jammers[jammer];
    if (!hop_node_set_has(spec->nodes, node))
        return (hop_jammer_signal){0};
    double level = world->jammer_levels[jammer];
    if (spec->placed) {
        /* As with a node, coming close gains it no more than max_snr over edge_snr. */
        double metres = hop_distance(spec->at, hop_world_position(world, node, time));
        level *= fmin(hop_world_spreading(world, metres), world->max_snr / world->edge_snr);
    }
    double own_hz = world->frequency_hz * world->nodes[node].ppm * 1e-6;
    return (hop_jammer_signal){level, spec->offset_hz - own_hz};
}

/* The matched filter's power response, a raised cosine, at so many symbol rates from its centre. */
static double passed(double symbol_rates)
{
    double into_edge = (fabs(symbol_rates) - (1 - HOP_PULSE_ROLL_OFF) / 2) / HOP_PULSE_ROLL_OFF;
    return into_edge <= 0 ? 1 : into_edge >= 1 ? 0 : (1 + cos(M_PI * into_edge)) / 2;
}

hop_jamming hop_world_jamming(const hop_world *world, size_t node, hop_time time)
{
    hop_jamming sum = {0};
    for (size_t i = 0; i < world->channel->jammer_count; i++) {
        const hop_jammer_spec *spec = &world->channel->jammers[i];
        if (time < spec->start || time >= spec->stop)
            continue;
        hop_jammer_signal signal = hop_world_jammer(world, i, node, time);
        if (spec->kind == HOP_JAMMER_NOISE)
            sum.noise += signal.level;
        else
            sum.tone += signal.level *
                        passed(signal.frequency_hz / world->flowgraph->radio.profile.symbol_rate);
    }
    return sum;
}
