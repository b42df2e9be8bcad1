/* From a candidate preamble to a burst: its header, carrier, timing, level, DC and echoes. */
#ifndef PHY_RECEIVE_ACQUISITION_H
#define PHY_RECEIVE_ACQUISITION_H

#include "phy/receive/equaliser.h"
#include "phy/receive/sampler.h"

/* The samples that acquisition reads, from the candidate on. */
#define HOP_ACQUISITION_SAMPLES                                                                    \
    (HOP_SAMPLES_PER_SYMBOL * (HOP_OPENING_SYMBOLS + HOP_EQUALISER_REACH) + HOP_PULSE_REACH + 4)

#define HOP_NOISE_FLOOR 1e-5f /* of the signal's power; the pulse's own error is about as much */

typedef struct {
    hop_header header;
    hop_layout layout;
    hop_equaliser equaliser;
    float raw_noise, noise; /* for a signal of power 1, before and after the equaliser */
} hop_acquisition;

/*
 * Takes a sampler with its samples and a rough delay, and sets the rest of it. False when no
 * header is there.
 */
bool hop_acquire(hop_sampler *sampler, hop_acquisition *burst);

#endif
