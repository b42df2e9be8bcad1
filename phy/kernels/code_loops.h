/* Kernels of the decoders: Viterbi for the header, layered min-sum for the payload. */
#ifndef PHY_KERNELS_CODE_LOOPS_H
#define PHY_KERNELS_CODE_LOOPS_H

#include <string.h>

#include "phy/kernels/vector.h"

#define CHECK_VECTORS (HOP_CHECK_LANES / SHORT_LANES)
/* A bit hears at most 12 checks, so with this bound its sum cannot overflow. */
#define MESSAGE_MAX (2 * HOP_SOFT_CERTAIN)

static inline void trellis_step(hop_trellis *restrict trellis, const float *restrict soft,
                                int32_t *restrict choices)
{
    float old[HOP_TRELLIS_STATES];
    memcpy(old, trellis->metrics, sizeof old);
#pragma omp simd
    for (size_t i = 0; i < HOP_TRELLIS_STATES / 2; i++) {
        float branch = trellis->symbols[0][i] * soft[0] + trellis->symbols[1][i] * soft[1] +
                       trellis->symbols[2][i] * soft[2];
        float lower = old[i], upper = old[i + HOP_TRELLIS_STATES / 2];
        choices[2 * i] = upper - branch > lower + branch;
        choices[2 * i + 1] = upper + branch > lower - branch;
        trellis->metrics[2 * i] = upper - branch > lower + branch ? upper - branch : lower + branch;
        trellis->metrics[2 * i + 1] =
            upper + branch > lower - branch ? upper + branch : lower - branch;
    }
}

/* log(1 + exp(-x)), as a straight line that ends at 0. */
static inline shorts correction(shorts x)
{
    return shorts_max((shorts){0}, (11 * HOP_SOFT_UNIT / 4 - x) >> 2);
}

/* How sure the parity of two bits is, when they are this sure. Min-sum is the first term. */
static inline shorts parity_of(shorts a, shorts b)
{
    shorts least = shorts_min(a, b);
    return shorts_max((shorts){0},
                      least - correction(shorts_max(a, b) - least) + correction(a + b));
}

/* What a vector of checks has to say, from the three least sure of each one's bits. */
typedef struct {
    shorts parity, least, to_least, to_others;
} check_replies;

static inline check_replies ask_bits(const hop_check_edge *edges, size_t count, size_t lane,
                                     shorts *restrict told)
{
    shorts first = (shorts){0} + MESSAGE_MAX, second = first, third = first, parity = {0};
    for (size_t e = 0; e < count; e++) {
        shorts bit = told[e] = SHORTS(edges[e].from + lane) - SHORTS(edges[e].message + lane);
        shorts size = shorts_max(bit, -bit);
        parity ^= bit;
        third = shorts_min(third, shorts_max(second, size));
        second = shorts_min(second, shorts_max(first, size));
        first = shorts_min(first, size);
    }
    shorts to_least = parity_of(second, third);
    shorts to_others = parity_of(first, to_least);
    /* The bits left out would have weakened each reply a little. */
    return (check_replies){parity, first, to_least - (to_least >> 4), to_others - (to_others >> 4)};
}

static inline void update_checks(const hop_check_edge *edges, size_t count, size_t lift)
{
    shorts told[CHECK_VECTORS][HOP_CHECK_EDGES];
    check_replies replies[CHECK_VECTORS];
    size_t vectors = (lift + SHORT_LANES - 1) / SHORT_LANES;
    for (size_t v = 0; v < vectors; v++)
        replies[v] = ask_bits(edges, count, v * SHORT_LANES, told[v]);
    /* Backwards, so that the second copy overwrites the spare lanes that end the first. */
    for (size_t v = vectors; v-- > 0;) {
        check_replies reply = replies[v];
        for (size_t e = 0, lane = v * SHORT_LANES; e < count; e++) {
            shorts bit = told[v][e];
            hop_soft *to = edges[e].to + lane;
            shorts is_least = shorts_max(bit, -bit) == reply.least;
            shorts size = reply.to_others ^ ((reply.to_least ^ reply.to_others) & is_least);
            shorts negative = (bit ^ reply.parity) >> 15;
            shorts message = (size ^ negative) - negative;
            SHORTS(edges[e].message + lane) = message;
            SHORTS(to) = SHORTS(to + lift) = bit + message;
        }
    }
}

static inline size_t count_failed(const hop_check_edge *edges, size_t count, size_t lift)
{
    static const int16_t lanes[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    shorts failed = {0};
    for (size_t lane = 0; lane < lift; lane += SHORT_LANES) {
        shorts parity = {0};
        for (size_t e = 0; e < count; e++)
            parity ^= SHORTS(edges[e].settled + lane);
        failed -= (parity >> 15) & (SHORTS(lanes) < (int16_t)(lift - lane));
    }
    int16_t total = 0;
    for (size_t lane = 0; lane < SHORT_LANES; lane++)
        total = (int16_t)(total + failed[lane]);
    return (size_t)total;
}

#endif
