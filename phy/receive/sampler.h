/* Turns a burst's samples into symbols: removes DC and carrier, and applies the matched filter. */
#ifndef PHY_RECEIVE_SAMPLER_H
#define PHY_RECEIVE_SAMPLER_H

#include "phy/format.h"

#define HOP_SAMPLER_SYMBOLS 288 /* the most in one call */
#define HOP_SAMPLER_PAIRS (HOP_SAMPLER_SYMBOLS + HOP_PULSE_REACH + 1)

/* Samples before a burst's first symbol that the receiver may read. */
#define HOP_HISTORY 64

typedef struct {
    const hop_kernels *kernels;
    hop_signal samples; /* from HOP_HISTORY before the one nearest to the first symbol */
    size_t available;   /* later ones count as silence, whether or not they have come */
    float complex dc;
    float complex gain; /* that gives the symbols amplitude 1, and phase 0 */
    double frequency;   /* radians a sample; set by hop_sampler_tune */
    double delay;       /* samples from that nearest one to the first symbol's centre */
    HOP_SIGNAL_STORE(HOP_SAMPLER_PAIRS) turns, even, odd;
} hop_sampler;

void hop_sampler_tune(hop_sampler *sampler, double frequency);

/* Writes `count` symbols from symbol `first` on, each taken `lateness` samples late. */
void hop_sampler_read(hop_sampler *sampler, ptrdiff_t first, size_t count, double lateness,
                      hop_signal symbols);

#endif
