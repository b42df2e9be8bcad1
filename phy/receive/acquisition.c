/* Each step has more symbols to go by: the preamble, the header unread, then the header known. */
#include "phy/receive/acquisition.h"

#include "core/numeric.h"
#include "phy/header.h"
#include "phy/receive/detector.h"
#include "phy/waveform.h"

#define OPENING HOP_OPENING_SYMBOLS
#define PREAMBLE HOP_PREAMBLE_SYMBOLS

/* Frequencies here are in radians a symbol. */
#define COARSE_STEP (2 * (float)M_PI / 256)
#define COARSE_STEPS 13 /* each way: 5% of the symbol rate */
#define FINE_STEP 0.003f
#define FINE_STEPS 7 /* each way: four deviations of the coarse estimate at -1 dB */
#define RUN 16       /* symbols over which what remains of the offset is negligible */
#define RUNS (OPENING / RUN)

/* The shares of the power that known symbols must explain. At 0 dB they explain half. */
#define PREAMBLE_SHARE_NEEDED 0.22f
#define OPENING_SHARE_NEEDED 0.26f /* noise reaches it less than once in 10^12 samples */

#define SQUARE_WEIGHT 0.2f /* of an unknown symbol squared, beside a known one, near 0 dB */

typedef HOP_SIGNAL_STORE(OPENING + 2 * HOP_EQUALISER_REACH) opening_store;

static float complex mean_of(hop_signal signal, size_t count)
{
    float re = 0, im = 0;
#pragma omp simd reduction(+ : re, im)
    for (size_t i = 0; i < count; i++) {
        re += signal.re[i];
        im += signal.im[i];
    }
    return hop_complex(re, im) / (float)count;
}

static float complex despread(hop_signal symbols, const float *known, size_t first, size_t count)
{
    float re = 0, im = 0;
#pragma omp simd reduction(+ : re, im)
    for (size_t i = first; i < first + count; i++) {
        re += symbols.re[i] * known[i];
        im += symbols.im[i] * known[i];
    }
    return hop_complex(re, im);
}

#define TRIALS_MAX 32

/* For evenly spaced trial angles, the sum of values[k] exp(-j angle k), by Horner's rule. */
typedef struct {
    float re[TRIALS_MAX], im[TRIALS_MAX];
} spectrum;

static spectrum spectrum_of(const float complex *values, size_t count, float step, size_t steps)
{
    spectrum turns, sums = {0};
    float complex turn = hop_phasor(step * (float)steps), advance = hop_phasor(-step);
    for (size_t trial = 0; trial < TRIALS_MAX; trial++, turn *= advance) {
        turns.re[trial] = crealf(turn);
        turns.im[trial] = cimagf(turn);
    }
    for (size_t k = count; k-- > 0;) {
        for (size_t trial = 0; trial < TRIALS_MAX; trial++) {
            float re = sums.re[trial], im = sums.im[trial];
            sums.re[trial] = re * turns.re[trial] - im * turns.im[trial] + crealf(values[k]);
            sums.im[trial] = re * turns.im[trial] + im * turns.re[trial] + cimagf(values[k]);
        }
    }
    return sums;
}

/* The best of 2 steps + 1 trials, counted from the middle one. */
static float best_trial(const float *merits, size_t steps, float *merit)
{
    size_t best = 1;
    for (size_t trial = 2; trial < 2 * steps; trial++)
        if (merits[trial] > merits[best])
            best = trial;
    *merit = merits[best];
    return (float)best - (float)steps +
           hop_peak_offset(merits[best - 1], merits[best], merits[best + 1]);
}

static void retune(hop_sampler *sampler, float radians_a_symbol)
{
    hop_sampler_tune(sampler, sampler->frequency + radians_a_symbol / HOP_SAMPLES_PER_SYMBOL);
}

/* Sets the carrier and the level roughly. False when the preamble is not really there. */
static bool confirm_preamble(hop_sampler *sampler, hop_signal symbols)
{
    sampler->dc =
        mean_of(hop_signal_from(sampler->samples, HOP_HISTORY), HOP_SAMPLES_PER_SYMBOL * OPENING);
    sampler->gain = 1;
    hop_sampler_tune(sampler, 0);
    hop_sampler_read(sampler, 0, PREAMBLE, 0, symbols);
    float complex groups[HOP_GROUPS];
    for (size_t group = 0; group < HOP_GROUPS; group++)
        groups[group] = despread(symbols, hop_waveform_get()->preamble, group * HOP_GROUP_SYMBOLS,
                                 HOP_GROUP_SYMBOLS);
    spectrum sums = spectrum_of(groups, HOP_GROUPS, COARSE_STEP * HOP_GROUP_SYMBOLS, COARSE_STEPS);
    float powers[TRIALS_MAX], peak;
    for (size_t trial = 0; trial < TRIALS_MAX; trial++)
        powers[trial] = hop_power(hop_complex(sums.re[trial], sums.im[trial]));
    float offset = COARSE_STEP * best_trial(powers, COARSE_STEPS, &peak);
    float power = sampler->kernels->match(symbols, symbols, PREAMBLE).power;
    if (!(peak > PREAMBLE_SHARE_NEEDED * PREAMBLE * power && power > 0))
        return false;
    sampler->gain = PREAMBLE / sqrtf(peak);
    retune(sampler, offset);
    return true;
}

/*
 * The preamble's frequency is too rough to reach the header's end. Squaring strips the header of
 * its data, so that it can help; the preamble settles the half turn that squaring leaves open.
 */
static float fine_offset(hop_signal symbols)
{
    float complex known[PREAMBLE / RUN], squares[RUNS] = {0};
    for (size_t run = 0; run < PREAMBLE / RUN; run++)
        known[run] = despread(symbols, hop_waveform_get()->preamble, run * RUN, RUN);
    for (size_t i = PREAMBLE; i < OPENING; i++)
        squares[i / RUN] +=
            hop_complex(symbols.re[i] * symbols.re[i] - symbols.im[i] * symbols.im[i],
                        2 * symbols.re[i] * symbols.im[i]);
    spectrum once = spectrum_of(known, HOP_COUNT(known), FINE_STEP * RUN, FINE_STEPS);
    spectrum twice = spectrum_of(squares, RUNS, 2 * FINE_STEP * RUN, FINE_STEPS);
    float merits[2 * FINE_STEPS + 1], merit;
    for (size_t trial = 0; trial < HOP_COUNT(merits); trial++) {
        float complex sum = hop_complex(once.re[trial], once.im[trial]);
        float complex square = hop_complex(twice.re[trial], twice.im[trial]);
        float size = sqrtf(hop_power(square)) + 1e-9f;
        float aligned = (hop_power(sum) + crealf(sum * sum * conjf(square)) / size) / 2;
        merits[trial] = sqrtf(HOP_MAX(aligned, 0)) + SQUARE_WEIGHT * size;
    }
    return FINE_STEP * best_trial(merits, FINE_STEPS, &merit);
}

static bool read_header(hop_sampler *sampler, hop_signal symbols, hop_header *header)
{
    hop_sampler_read(sampler, 0, OPENING, 0, symbols);
    retune(sampler, fine_offset(symbols));
    hop_sampler_read(sampler, 0, OPENING, 0, symbols);

    hop_signal unread = hop_signal_from(symbols, PREAMBLE);
    float complex sum = despread(symbols, hop_waveform_get()->preamble, 0, PREAMBLE);
    float complex square = despread(unread, unread.re, 0, HOP_HEADER_SYMBOLS) +
                           I * despread(unread, unread.im, 0, HOP_HEADER_SYMBOLS);
    float complex axis = hop_phasor(cargf(square + sum * sum / PREAMBLE) / 2);
    if (crealf(sum * conjf(axis)) < 0)
        axis = -axis;
    float soft[HOP_HEADER_SYMBOLS];
    for (size_t i = 0; i < HOP_HEADER_SYMBOLS; i++)
        soft[i] = unread.re[i] * crealf(axis) + unread.im[i] * cimagf(axis);
    return hop_header_decode(sampler->kernels, soft, header);
}

/* Fits gain, frequency and DC to the symbols last read, each by least squares. */
static void fit_carrier(hop_sampler *sampler, hop_signal symbols, const float *known)
{
    const float middle = (OPENING - 1) / 2.0f;
    float complex level = despread(symbols, known, 0, OPENING) / OPENING;
    float level_re = crealf(level), level_im = cimagf(level), moment = 0, dc_re = 0, dc_im = 0;
    hop_signal turns = HOP_SIGNAL(sampler->turns);
#pragma omp simd reduction(+ : moment, dc_re, dc_im)
    for (int i = 0; i < OPENING; i++) {
        float re = symbols.re[i] - level_re * known[i], im = symbols.im[i] - level_im * known[i];
        moment += ((float)i - middle) * known[i] * (im * level_re - re * level_im);
        dc_re += re * turns.re[i] + im * turns.im[i];
        dc_im += im * turns.re[i] - re * turns.im[i];
    }
    float offset = moment / hop_power(level) * 12 / (OPENING * OPENING * OPENING);
    offset = fminf(fmaxf(offset, -FINE_STEP * FINE_STEPS), FINE_STEP * FINE_STEPS);
    sampler->dc += hop_complex(dc_re, dc_im) / OPENING / sampler->gain;
    sampler->gain *= hop_phasor(offset * middle) / level;
    retune(sampler, offset);
}

static float strength(hop_signal symbols, const float *known)
{
    return sqrtf(hop_power(despread(symbols, known, 0, OPENING)));
}

/* `symbols` holds the opening at the present delay, and is overwritten. */
static void fit_delay(hop_sampler *sampler, hop_signal symbols, const float *known)
{
    const double step = 0.5;
    float on_time = strength(symbols, known);
    hop_sampler_read(sampler, 0, OPENING, -step, symbols);
    float early = strength(symbols, known);
    hop_sampler_read(sampler, 0, OPENING, step, symbols);
    sampler->delay += step * hop_peak_offset(early, on_time, strength(symbols, known));
}

static float noise_in(const hop_sampler *sampler, hop_signal symbols, const float *known)
{
    float signal = hop_power(despread(symbols, known, 0, OPENING) / OPENING);
    return sampler->kernels->match(symbols, symbols, OPENING).power / OPENING / signal - 1;
}

bool hop_acquire(hop_sampler *sampler, hop_acquisition *burst)
{
    opening_store store;
    hop_signal wide = HOP_SIGNAL(store), symbols = hop_signal_from(wide, HOP_EQUALISER_REACH);
    if (!confirm_preamble(sampler, symbols) || !read_header(sampler, symbols, &burst->header) ||
        !hop_layout_of(&burst->header, &burst->layout))
        return false;
    float known[OPENING];
    hop_opening_encode(&burst->header, known);
    if (!(1 / (1 + noise_in(sampler, symbols, known)) > OPENING_SHARE_NEEDED))
        return false;

    fit_delay(sampler, symbols, known);
    hop_sampler_read(sampler, 0, OPENING, 0, symbols);
    fit_carrier(sampler, symbols, known);
    hop_sampler_read(sampler, -HOP_EQUALISER_REACH, OPENING + 2 * HOP_EQUALISER_REACH, 0, wide);
    burst->raw_noise = fmaxf(noise_in(sampler, symbols, known), HOP_NOISE_FLOOR);
    burst->noise = hop_equaliser_train(&burst->equaliser, wide, known, burst->raw_noise);
    return isfinite(burst->raw_noise);
}
