/* Recovers a payload's symbols, following the clock and the carrier through the burst. */
#ifndef PHY_RECEIVE_PAYLOAD_H
#define PHY_RECEIVE_PAYLOAD_H

#include "phy/receive/acquisition.h"
#include "phy/receive/tracker.h"

#define HOP_CLOCK_OFFSET_MAX 500e-6 /* the furthest that the timing is followed */

/* What the channel is taken to do within a burst. Following a steady one closely adds noise. */
typedef enum { HOP_STEADY, HOP_FADING } hop_channel_kind;

typedef struct {
    hop_channel_kind kind;
    const hop_kernels *kernels;
    const hop_acquisition *burst;
    HOP_SIGNAL_STORE(HOP_DATA_MAX) raw;      /* data symbols before the phase is corrected */
    HOP_SIGNAL_STORE(HOP_DATA_MAX) symbols;  /* after, and times their block's level */
    HOP_SIGNAL_STORE(HOP_DATA_MAX) expected; /* what they are taken to be, on average */
    float complex pilots[HOP_BLOCKS_MAX];    /* raw, with their signs removed */
    float pilot_errors[HOP_BLOCKS_MAX];      /* from the corrected phase */
    float weights[HOP_BLOCKS_MAX];           /* below 1 where something stronger hit the block */
    hop_track phases[HOP_BLOCKS_MAX];        /* at the middle of each block's data */
    hop_track levels[HOP_BLOCKS_MAX];        /* likewise; all 1 in a steady channel */
    float amplitude;                         /* at level 1 */
    float signal, noise;                     /* mean powers */
    bool jammed;                             /* in any block */
} hop_payload;

/* Fills `symbols`, `amplitude` and the powers, going by the pilots and by soft decisions. */
void hop_payload_recover(hop_payload *payload, hop_sampler *sampler, const hop_acquisition *burst,
                         hop_channel_kind kind);

/* Estimates the amplitude and the noise again from `expected`. */
void hop_payload_measure(hop_payload *payload);

/* Estimates the phase again from an `expected` that the decoder has improved. */
void hop_payload_refine(hop_payload *payload);

static inline float hop_payload_precision(const hop_payload *payload)
{
    return 2 * payload->amplitude / payload->noise;
}

/* The first data symbols, scaled so that with no noise they have size 1. Returns how many. */
size_t hop_payload_symbols(const hop_payload *payload, float complex *symbols, size_t capacity);

/* The carrier offset that acquisition missed, in radians a symbol, over the whole burst. */
double hop_payload_frequency(const hop_payload *payload);

#endif
