#include "core/random.h"

#include <math.h>

hop_random hop_random_stream(uint64_t seed, const char *purpose, uint64_t index)
{
    uint64_t key = hop_hash(seed, 0);
    for (; *purpose; purpose++)
        key = hop_hash(key, (unsigned char)*purpose);
    return (hop_random){hop_hash(key, index)};
}

uint64_t hop_random_bits(hop_random *random)
{
    uint64_t bits = hop_hash(random->state, 0);
    random->state += UINT64_C(0x9e3779b97f4a7c15);
    return bits;
}

uint32_t hop_random_below(hop_random *random, uint32_t bound)
{
    return (uint32_t)(((hop_random_bits(random) >> 32) * bound) >> 32);
}

double hop_random_between(hop_random *random, double low, double high)
{
    return low + (high - low) * hop_unit_interval(hop_random_bits(random));
}

bool hop_random_chance(hop_random *random, double probability)
{
    return hop_random_between(random, 0, 1) < probability;
}

double hop_random_exponential(hop_random *random, double mean)
{
    return -mean * log(hop_random_between(random, 0, 1));
}

double hop_random_normal(hop_random *random)
{
    double radius = sqrt(hop_random_exponential(random, 2));
    return radius * cos(hop_random_between(random, 0, 2 * M_PI));
}

hop_time hop_random_jitter(hop_random *random, hop_time interval)
{
    return llround((double)interval * hop_random_between(random, 0.75, 1.25));
}
