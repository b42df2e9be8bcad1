/* Designs the pulse and draws the sequences, with liquid-dsp. */
#include "phy/waveform.h"

#include <liquid/liquid.h>
#include <pthread.h>
#include <stdlib.h>

#define SEQUENCE_DEGREE 15
#define SEQUENCE_POLYNOMIAL 0x8003
#define HEADER_START 1000
#define PILOT_START 2000
#define PLANE_START 4000
#define PLANE_SPACING 10000

static hop_waveform waveform;
static int8_t sequence[PLANE_START + (HOP_PLANES_MAX - 1) * PLANE_SPACING + HOP_DATA_MAX];

static void design_pulse(hop_pulse *pulse, float delay)
{
    float taps[HOP_PULSE_TAPS], energy = 0;
    liquid_firdes_rrcos(HOP_SAMPLES_PER_SYMBOL, HOP_PULSE_REACH / HOP_SAMPLES_PER_SYMBOL,
                        HOP_PULSE_ROLL_OFF, -delay, taps);
    for (size_t i = 0; i < HOP_PULSE_TAPS; i++)
        energy += taps[i] * taps[i];
    for (size_t i = 0; i < HOP_PULSE_TAPS; i++)
        (i % 2 ? pulse->odd : pulse->even)[i / 2] = taps[i] * sqrtf(2 / energy);
}

static void draw_sequence(void)
{
    msequence generator = msequence_create(SEQUENCE_DEGREE, SEQUENCE_POLYNOMIAL, 1);
    for (size_t i = 0; i < sizeof sequence; i++)
        sequence[i] = msequence_advance(generator) ? -1 : 1;
    msequence_destroy(generator);
    waveform.header_signs = sequence + HEADER_START;
    waveform.pilots = sequence + PILOT_START;
    for (size_t plane = 0; plane < HOP_PLANES_MAX; plane++)
        waveform.plane_signs[plane] = sequence + PLANE_START + plane * PLANE_SPACING;
}

static void make_waveform(void)
{
    for (size_t step = 0; step <= HOP_PULSE_STEPS; step++)
        design_pulse(&waveform.pulses[step], (float)step / HOP_PULSE_STEPS - 0.5f);
    for (size_t i = 0; i < HOP_PREAMBLE_SYMBOLS; i++) {
        int group = hop_preamble_groups[i / HOP_GROUP_SYMBOLS];
        float symbol = hop_patterns[abs(group) - 1][i % HOP_GROUP_SYMBOLS];
        waveform.preamble[i] = group < 0 ? -symbol : symbol;
    }
    draw_sequence();
}

const hop_waveform *hop_waveform_get(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_waveform);
    return &waveform;
}

const hop_pulse *hop_pulse_delayed(double delay)
{
    return &hop_waveform_get()->pulses[lround((delay + 0.5) * HOP_PULSE_STEPS)];
}

void hop_scramble(hop_planes from, hop_planes to, unsigned planes, size_t symbols)
{
    for (unsigned plane = 0; plane < planes; plane++) {
        const int8_t *signs = hop_waveform_get()->plane_signs[plane];
#pragma omp simd
        for (size_t i = 0; i < symbols; i++)
            to.plane[plane][i] = (hop_soft)(from.plane[plane][i] * signs[i]);
    }
}
