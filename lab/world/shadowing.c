/* The correlation is Gudmundson's, exp(-moved / distance), for each end's movement. */
#include "lab/world/shadowing.h"

#include "core/numeric.h"

/* In the plane, that correlation's spectrum has P(wavenumber < k) = 1 - 1 / sqrt(1 + (k d)^2). */
static double turns_per_metre(double share, double distance_metres)
{
    return sqrt(1 / ((1 - share) * (1 - share)) - 1) / (2 * M_PI * distance_metres);
}

void hop_shadowing_design(hop_shadowing *shadowing, const hop_channel_spec *channel, uint64_t seed)
{
    shadowing->deviation_db = channel->shadowing_db;
    hop_random random = hop_random_stream(seed, "shadowing", 0);
    for (size_t end = 0; channel->shadowing_db > 0 && end < 2; end++) {
        for (size_t set = 0; set < HOP_WAVE_SETS; set++) {
            double shares[HOP_WAVES];
            hop_waves_spread(&random, ((double)set + 0.5) / HOP_WAVE_SETS, shares);
            for (size_t i = 0; i < HOP_WAVES; i++) {
                double rate = turns_per_metre(shares[i], channel->shadowing_metres);
                double bearing = hop_random_between(&random, 0, 2 * M_PI);
                shadowing->rates[end][set].x.turns[i] = hop_wave_rate(rate * cos(bearing));
                shadowing->rates[end][set].y.turns[i] = hop_wave_rate(rate * sin(bearing));
            }
        }
    }
}

double hop_shadowing_db(const hop_shadowing *shadowing, uint64_t key, hop_position first,
                        hop_position second)
{
    const hop_position ends[] = {first, second};
    hop_waves phases = hop_waves_start(key);
    for (size_t end = 0; end < 2; end++, key /= HOP_WAVE_SETS) {
        hop_waves_move(&phases, &shadowing->rates[end][key % HOP_WAVE_SETS].x, ends[end].x);
        hop_waves_move(&phases, &shadowing->rates[end][key % HOP_WAVE_SETS].y, ends[end].y);
    }
    double normal = hop_waves_cosines(&phases, 0) * sqrt(2.0 / HOP_WAVES);
    return shadowing->deviation_db *
           HOP_CLAMP(normal, -HOP_SHADOWING_DEVIATIONS_MAX, HOP_SHADOWING_DEVIATIONS_MAX);
}
