/* Seeded random numbers (SplitMix64). There is no global generator. */
#ifndef CORE_RANDOM_H
#define CORE_RANDOM_H

#include <stdbool.h>
#include <stdint.h>

#include "core/time.h"

typedef struct {
    uint64_t state;
} hop_random;

/* Hashes a value into a key. Chain it to derive streams, or draws that no call order affects. */
static inline uint64_t hop_hash(uint64_t key, uint64_t value)
{
    uint64_t z = key + (value + 1) * UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ (z >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94d049bb133111eb);
    return z ^ (z >> 31);
}

/* Maps random bits to the open interval (0, 1). */
static inline double hop_unit_interval(uint64_t bits)
{
    return ((double)(bits >> 12) + 0.5) * 0x1p-52;
}

/* One of a seed's independent streams, named by its purpose and an index such as a node's id. */
hop_random hop_random_stream(uint64_t seed, const char *purpose, uint64_t index);

uint64_t hop_random_bits(hop_random *random);
uint32_t hop_random_below(hop_random *random, uint32_t bound);
double hop_random_between(hop_random *random, double low, double high);
bool hop_random_chance(hop_random *random, double probability);
double hop_random_exponential(hop_random *random, double mean);
double hop_random_normal(hop_random *random);

/* A time within a quarter of the interval either way, so that timers do not fall into step. */
hop_time hop_random_jitter(hop_random *random, hop_time interval);

#endif
