/*
 * The first pass goes forward. In a steady channel it takes the phase from the pilots alone, which
 * cannot slip by a quadrant; in a fading one it needs the data too, and follows the level as well.
 * Later passes smooth over the whole burst.
 */
#include "phy/receive/payload.h"

#include <string.h>

#include "core/numeric.h"
#include "phy/waveform.h"

#define STRETCH_BLOCKS 8 /* read with one timing */
#define STRETCH_SYMBOLS (STRETCH_BLOCKS * HOP_BLOCK_SYMBOLS)
#define PILOT_LEAD (HOP_BLOCK_SYMBOLS / 2.0) /* symbols from a pilot to its block's middle */
/* Symbols from the opening's middle to the first block's. */
#define FIRST_BLOCK ((HOP_OPENING_SYMBOLS + 1) / 2.0 + PILOT_LEAD)

/* Facts of the pulse, with time in symbols: its slope at a neighbour, its curvature at the peak. */
#define PULSE_SLOPE 0.89
#define PULSE_CURVATURE 3.6

#define CLOCK_DEVIATION 80e-6
#define TRACKING_NOISE 3e-3f /* the least that the loops assume: their own errors add some */
#define FADING_RATE 1e-3     /* of the level and the phase, in a symbol: 160 Hz at 1 Msymbol/s */
#define LEVEL_FLOOR 0.03f
#define JAMMED_POWER 2.5f /* times what a block should have; noise alone never reaches it */

/* In radians. The fading channel's allows for a noisy oscillator too. */
static const hop_wander phase_wanders[] = {
    [HOP_STEADY] = {2e-6, 2e-12}, [HOP_FADING] = {2e-4, 5e-9}};
static const hop_wander level_wander = {1e-6, 2e-9};
static const hop_wander timing_wander = {1e-8, 1e-15}; /* symbols */

typedef HOP_SIGNAL_STORE(HOP_SAMPLER_SYMBOLS) stretch_store;

static hop_signal block_of(hop_signal signal, size_t block)
{
    return hop_signal_from(signal, block * HOP_BLOCK_DATA);
}

/* What the opening says of the phase, one block before the first. */
static hop_track opening_phase(const hop_payload *self)
{
    const hop_acquisition *burst = self->burst;
    const double count = HOP_OPENING_SYMBOLS;
    hop_track track = {.value_variance = burst->raw_noise / (2 * count),
                       .rate_variance = 6 * burst->raw_noise / (count * count * count)};
    if (self->kind == HOP_FADING)
        track.rate_variance += FADING_RATE * FADING_RATE;
    return hop_track_predict(track, phase_wanders[self->kind], FIRST_BLOCK - HOP_BLOCK_SYMBOLS);
}

static hop_track opening_level(const hop_payload *self)
{
    hop_track track = {.value = 1,
                       .value_variance = self->burst->noise / (2 * HOP_OPENING_SYMBOLS),
                       .rate_variance = FADING_RATE * FADING_RATE};
    return hop_track_predict(track, level_wander, FIRST_BLOCK - HOP_BLOCK_SYMBOLS);
}

static float level_of(const hop_payload *self, size_t block)
{
    return HOP_MAX((float)self->levels[block].value, LEVEL_FLOOR);
}

static float data_in(const hop_payload *self, size_t block)
{
    return (float)HOP_MIN(HOP_BLOCK_DATA,
                          self->burst->layout.data_symbols - block * HOP_BLOCK_DATA);
}

static void read_stretch(hop_sampler *sampler, const hop_equaliser *equaliser, size_t first_block,
                         size_t count, double lateness, hop_signal out)
{
    ptrdiff_t first = (ptrdiff_t)(HOP_OPENING_SYMBOLS + first_block * HOP_BLOCK_SYMBOLS);
    if (!equaliser->needed) {
        hop_sampler_read(sampler, first, count, lateness, out);
        return;
    }
    stretch_store wide;
    hop_sampler_read(sampler, first - HOP_EQUALISER_REACH, count + 2 * HOP_EQUALISER_REACH,
                     lateness, HOP_SIGNAL(wide));
    hop_equaliser_apply(equaliser, HOP_SIGNAL(wide), out, count);
}

/*
 * Parts a block's pilot from its data. A block that something stronger has hit is scaled by the
 * inverse of its noise, so that its bits count as unknown rather than as sure and wrong.
 */
static void store_block(hop_payload *self, size_t block, hop_signal symbols)
{
    size_t count = self->burst->layout.data_symbols - block * HOP_BLOCK_DATA;
    hop_signal data = hop_signal_from(symbols, 1);
    for (size_t i = count; i < HOP_BLOCK_DATA; i++)
        data.re[i] = data.im[i] = 0;
    float complex pilot = hop_signal_at(symbols, 0) * (float)hop_waveform_get()->pilots[block];
    float power = (self->kernels->match(data, data, HOP_BLOCK_DATA).power + hop_power(pilot)) /
                  HOP_BLOCK_SYMBOLS;
    float level = HOP_MAX(level_of(self, block), 1);
    float weight = power < JAMMED_POWER * (level * level + self->noise) ? 1 : self->noise / power;
    self->jammed |= weight != 1;
    hop_signal raw = block_of(HOP_SIGNAL(self->raw), block);
    if (weight > 0) {
        self->kernels->rotate(data, weight, 0, raw, HOP_BLOCK_DATA);
    } else { /* so strong that it overflowed */
        memset(raw.re, 0, HOP_BLOCK_DATA * sizeof(float));
        memset(raw.im, 0, HOP_BLOCK_DATA * sizeof(float));
        weight = 0;
        pilot = 0;
    }
    self->weights[block] = weight;
    self->pilots[block] = pilot * weight;
}

static hop_track follow_pilot(const hop_payload *self, size_t block, hop_track phase)
{
    float complex turn = hop_phasor((float)(PILOT_LEAD * phase.rate - phase.value));
    float precision = hop_payload_precision(self);
    return hop_track_update(phase, precision * cimagf(self->pilots[block] * turn),
                            precision * self->weights[block]);
}

static void correct_phase(hop_payload *self, size_t first_block, size_t blocks)
{
    for (size_t block = first_block; block < first_block + blocks; block++) {
        const hop_track *phase = &self->phases[block];
        float complex turn = level_of(self, block) * hop_phasor((float)-phase->value);
        float complex slope = hop_complex(cimagf(turn), -crealf(turn)) * (float)phase->rate;
        float complex at_pilot = turn - slope * (float)PILOT_LEAD;
        self->pilot_errors[block] = cimagf(self->pilots[block] * at_pilot);
        self->kernels->rotate(block_of(HOP_SIGNAL(self->raw), block), at_pilot + slope, slope,
                              block_of(HOP_SIGNAL(self->symbols), block), HOP_BLOCK_DATA);
    }
}

static void decide_softly(hop_payload *self, size_t first_block, size_t blocks)
{
    self->kernels->expect(self->burst->layout.constellation, hop_payload_precision(self),
                          block_of(HOP_SIGNAL(self->symbols), first_block),
                          block_of(HOP_SIGNAL(self->expected), first_block),
                          blocks * HOP_BLOCK_DATA);
}

static hop_match match_block(hop_payload *self, size_t block)
{
    return self->kernels->match(block_of(HOP_SIGNAL(self->symbols), block),
                                block_of(HOP_SIGNAL(self->expected), block), HOP_BLOCK_DATA);
}

/* Corrects a block's predicted phase and level, by its pilot and its soft decisions. */
static void follow_fading(hop_payload *self, size_t block)
{
    correct_phase(self, block, 1);
    decide_softly(self, block, 1);
    hop_match sums = match_block(self, block);
    float precision = hop_payload_precision(self), weight = self->weights[block];
    float level = level_of(self, block), count = data_in(self, block);
    float known = 1 + fminf(precision * sums.across_squared / (level * level), count);
    self->phases[block] =
        hop_track_update(self->phases[block], precision * (sums.across + self->pilot_errors[block]),
                         precision * weight * level * level * known);
    if (weight == 1)
        self->levels[block] =
            hop_track_update(self->levels[block], precision * (sums.along / level - count * level),
                             precision * count);
}

static void follow_block(hop_payload *self, size_t block, hop_signal symbols)
{
    hop_track phase = block ? self->phases[block - 1] : opening_phase(self);
    self->phases[block] = hop_track_predict(phase, phase_wanders[self->kind], HOP_BLOCK_SYMBOLS);
    if (self->kind == HOP_STEADY) {
        self->levels[block].value = 1;
        store_block(self, block, symbols);
        self->phases[block] = follow_pilot(self, block, self->phases[block]);
        return;
    }
    hop_track level = block ? self->levels[block - 1] : opening_level(self);
    self->levels[block] = hop_track_predict(level, level_wander, HOP_BLOCK_SYMBOLS);
    store_block(self, block, symbols);
    follow_fading(self, block);
}

/* The errors are a log-likelihood's slope, so their squares say how much they know. */
static hop_track follow_clock(hop_payload *self, size_t first_block, hop_track timing)
{
    hop_track filtered[STRETCH_BLOCKS], *phases = self->phases + first_block;
    memcpy(filtered, phases, sizeof filtered);
    hop_track_smooth(phases, STRETCH_BLOCKS, phase_wanders[self->kind], HOP_BLOCK_SYMBOLS);
    correct_phase(self, first_block, STRETCH_BLOCKS);
    memcpy(phases, filtered, sizeof filtered);
    decide_softly(self, first_block, STRETCH_BLOCKS);

    const size_t count = STRETCH_BLOCKS * HOP_BLOCK_DATA;
    hop_timing_error sums =
        self->kernels->timing_error(block_of(HOP_SIGNAL(self->symbols), first_block),
                                    block_of(HOP_SIGNAL(self->expected), first_block), count);
    double precision = hop_payload_precision(self), scale = precision * PULSE_SLOPE;
    /* Errors beyond what the noise explains add nothing to what sure decisions would give. */
    double information = fmin(scale * scale * sums.error_squared,
                              2 * precision * PULSE_SLOPE * PULSE_SLOPE * (double)count);
    return hop_track_update(timing, scale * sums.error, information);
}

static void read_forward(hop_payload *self, hop_sampler *sampler)
{
    const hop_acquisition *burst = self->burst;
    hop_track timing = {.value_variance =
                            burst->raw_noise / (2 * PULSE_CURVATURE * HOP_OPENING_SYMBOLS),
                        .rate_variance = CLOCK_DEVIATION * CLOCK_DEVIATION};
    for (size_t first = 0; first < burst->layout.blocks; first += STRETCH_BLOCKS) {
        size_t blocks = HOP_MIN(STRETCH_BLOCKS, burst->layout.blocks - first);
        timing = hop_track_predict(timing, timing_wander, STRETCH_SYMBOLS);
        double reach = 1 + HOP_CLOCK_OFFSET_MAX * (double)(first * HOP_BLOCK_SYMBOLS);
        timing.value = fmin(fmax(timing.value, -reach), reach);
        stretch_store stretch;
        read_stretch(sampler, &burst->equaliser, first, blocks * HOP_BLOCK_SYMBOLS,
                     HOP_SAMPLES_PER_SYMBOL * timing.value, HOP_SIGNAL(stretch));
        for (size_t i = 0; i < blocks; i++)
            follow_block(self, first + i,
                         hop_signal_from(HOP_SIGNAL(stretch), i * HOP_BLOCK_SYMBOLS));
        if (first + blocks < burst->layout.blocks)
            timing = follow_clock(self, first, timing);
    }
}

/* One step of expectation-maximisation, over the opening and the blocks that were not jammed. */
void hop_payload_measure(hop_payload *payload)
{
    const hop_layout *layout = &payload->burst->layout;
    double count = HOP_OPENING_SYMBOLS, along = count, power = count * (1 + payload->burst->noise);
    double energy = count; /* of the levels */
    for (size_t block = 0; block < layout->blocks; block++) {
        if (payload->weights[block] != 1)
            continue;
        hop_match sums = match_block(payload, block);
        float level = level_of(payload, block);
        count += data_in(payload, block);
        energy += data_in(payload, block) * level * level;
        along += sums.along;
        power += sums.power / (level * level);
    }
    double amplitude = fmax(along / energy, HOP_NOISE_FLOOR);
    double signal = amplitude * amplitude * energy / count;
    payload->signal = (float)signal;
    payload->amplitude = (float)amplitude;
    payload->noise = fmaxf((float)(power / count - signal), HOP_NOISE_FLOOR);
}

/* A Newton step on the phase of every block at once. */
static void smooth_phase(hop_payload *self, bool code_aided)
{
    const hop_layout *layout = &self->burst->layout;
    float precision = hop_payload_precision(self), scores[HOP_BLOCKS_MAX], squares = 0;
    for (size_t block = 0; block < layout->blocks; block++) {
        hop_match sums = match_block(self, block);
        scores[block] = precision * (sums.across + self->pilot_errors[block]);
        squares += sums.across_squared / (level_of(self, block) * level_of(self, block));
    }
    /* What a data symbol knows of the phase, as a share of what a pilot knows. */
    float share = code_aided ? 0.7f : fminf(precision * squares / (float)layout->data_symbols, 1);
    hop_track phase = opening_phase(self);
    for (size_t block = 0; block < layout->blocks; block++) {
        float level = level_of(self, block), known = 1 + share * data_in(self, block);
        double information = precision * self->weights[block] * level * level * known;
        phase = hop_track_predict(phase, phase_wanders[self->kind], HOP_BLOCK_SYMBOLS);
        double score = scores[block] + information * (self->phases[block].value - phase.value);
        phase = self->phases[block] = hop_track_update(phase, score, information);
    }
    hop_track_smooth(self->phases, layout->blocks, phase_wanders[self->kind], HOP_BLOCK_SYMBOLS);
    correct_phase(self, 0, layout->blocks);
}

void hop_payload_recover(hop_payload *payload, hop_sampler *sampler, const hop_acquisition *burst,
                         hop_channel_kind kind)
{
    size_t blocks = burst->layout.blocks;
    payload->kind = kind;
    payload->jammed = false;
    payload->kernels = sampler->kernels;
    payload->burst = burst;
    payload->amplitude = 1;
    payload->noise = fmaxf(burst->noise, TRACKING_NOISE);
    read_forward(payload, sampler);
    hop_track_smooth(payload->phases, blocks, phase_wanders[kind], HOP_BLOCK_SYMBOLS);
    if (kind == HOP_FADING)
        hop_track_smooth(payload->levels, blocks, level_wander, HOP_BLOCK_SYMBOLS);
    correct_phase(payload, 0, blocks);
    decide_softly(payload, 0, blocks);
    smooth_phase(payload, false);
    decide_softly(payload, 0, blocks);
    hop_payload_measure(payload);
}

void hop_payload_refine(hop_payload *payload)
{
    smooth_phase(payload, true);
}

size_t hop_payload_symbols(const hop_payload *payload, float complex *symbols, size_t capacity)
{
    size_t count = HOP_MIN(payload->burst->layout.data_symbols, capacity);
    for (size_t i = 0; i < count; i++) {
        float level = level_of(payload, i / HOP_BLOCK_DATA);
        symbols[i] = hop_complex(payload->symbols.re[i], payload->symbols.im[i]) /
                     (payload->amplitude * level * level);
    }
    return count;
}

double hop_payload_frequency(const hop_payload *payload)
{
    size_t last = payload->burst->layout.blocks - 1;
    return payload->phases[last].value / (FIRST_BLOCK + (double)(last * HOP_BLOCK_SYMBOLS));
}
