/* The fixed sequences and filters that both ends use. They are made once, and never change. */
#ifndef PHY_WAVEFORM_H
#define PHY_WAVEFORM_H

#include "phy/format.h"

#define HOP_PULSE_STEPS 64 /* fractions of a sample */

/* The taps that meet even samples, and those that meet odd ones. Their squares sum to 2. */
typedef struct {
    float even[HOP_PULSE_REACH + 1], odd[HOP_PULSE_REACH];
} hop_pulse;

typedef struct {
    hop_pulse pulses[HOP_PULSE_STEPS + 1]; /* from half a sample early to half a sample late */
    float preamble[HOP_PREAMBLE_SYMBOLS];
    /* Stretches of one maximal-length sequence, as 1 and -1. */
    const int8_t *header_signs, *pilots, *plane_signs[HOP_PLANES_MAX];
} hop_waveform;

const hop_waveform *hop_waveform_get(void);

/* The pulse whose centre is late by that part of a sample, from -0.5 to 0.5. */
const hop_pulse *hop_pulse_delayed(double delay);

/* Scrambles the first planes, or unscrambles them. */
void hop_scramble(hop_planes from, hop_planes to, unsigned planes, size_t symbols);

#endif
