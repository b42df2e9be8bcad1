/*
 * A mixer and one polyphase filter, for any ratio. liquid's resampler is slower than our receiver,
 * and its Kaiser window takes a large part of a second for this many taps, so both are here.
 */
#include "hw/rate_converter.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"
#include "hw/dc_canceller.h"

/* In the modem's samples: flat to 0.36 cycles, which holds a mistuned signal, and shut from 0.5. */
#define HALF_LENGTH 16
#define CUTOFF 0.43
#define STOP_BAND_DB 70
#define PHASES 1024 /* rounding time to these leaves an error 65 dB down */
#define DC_BLOCK 64

#define LARGEST_PART 1e15f /* more is damage, whose square would overflow */

#ifdef __x86_64__
#define VECTORISED __attribute__((target_clones("fma", "default")))
#else
#define VECTORISED
#endif

enum { BLOCK = 1024, LANES = 32 };

struct hop_rate_converter {
    hop_rate_direction direction;
    hop_sample_sink *sink;
    void *context;
    bool transparent, mixes;
    hop_dc_canceller dc;

    double cycles_per_sample, cycles;
    float complex turns[BLOCK];

    double step;     /* input samples to an output sample */
    double position; /* of the next output's first tap in `window` */
    size_t taps, phases;
    float *bank; /* a row a phase, with each tap twice: for the real part and the imaginary */
    float complex *window;
    size_t held, capacity;
    float complex out[BLOCK];
};

static double bessel_i0(double x)
{
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-9 * sum; k++) {
        term *= x * x / (4 * k * k);
        sum += term;
    }
    return sum;
}

/* A sinc under a Kaiser window. `scale` is the number of input samples to one of the modem's. */
static void design_bank(hop_rate_converter *converter, double scale)
{
    double half = (double)converter->taps / 2, beta = 0.1102 * (STOP_BAND_DB - 8.7);
    double gain = 2 * CUTOFF / scale / bessel_i0(beta);
    for (size_t phase = 0; phase <= converter->phases; phase++) {
        float *row = converter->bank + 2 * converter->taps * phase;
        for (size_t tap = 0; tap < converter->taps; tap++) {
            double time = (double)tap + 1 - half - (double)phase / (double)converter->phases;
            double angle = 2 * M_PI * CUTOFF * time / scale;
            double window = bessel_i0(beta * sqrt(fmax(1 - time * time / (half * half), 0)));
            row[2 * tap] = row[2 * tap + 1] =
                (float)(gain * window * (angle == 0 ? 1 : sin(angle) / angle));
        }
    }
}

static bool create_filter(hop_rate_converter *converter, double ratio)
{
    bool down = converter->direction == HOP_CONVERT_DOWN;
    double scale = down ? ratio : 1;
    converter->step = down ? ratio : 1 / ratio;
    converter->taps = LANES / 2 * (size_t)ceil(4.0 * HALF_LENGTH * scale / LANES);
    converter->phases =
        converter->step == floor(converter->step) ? 1 : (size_t)ceil(PHASES / scale);
    converter->held = converter->taps / 2 - 1;
    converter->capacity = 2 * converter->taps + BLOCK;
    converter->bank = calloc((converter->phases + 1) * 2 * converter->taps, sizeof(float));
    converter->window = calloc(converter->capacity, sizeof *converter->window);
    if (!converter->bank || !converter->window)
        return false;
    design_bank(converter, scale);
    return true;
}

hop_rate_converter *hop_rate_converter_create(hop_rate_direction direction, hop_tuning tuning,
                                              hop_sample_sink *sink, void *context)
{
    hop_rate_converter *converter = calloc(1, sizeof *converter);
    if (!converter)
        return NULL;
    converter->direction = direction;
    converter->sink = sink;
    converter->context = context;
    converter->mixes = tuning.offset != 0;
    converter->transparent = tuning.ratio == 1 && !converter->mixes;
    converter->dc = (hop_dc_canceller){.block_samples = (size_t)(DC_BLOCK * tuning.ratio)};
    converter->cycles_per_sample = direction == HOP_CONVERT_UP ? tuning.offset : -tuning.offset;
    for (size_t i = 0; i < BLOCK; i++)
        converter->turns[i] =
            (float complex)cexp(2 * M_PI * I * converter->cycles_per_sample * (double)i);
    if (converter->transparent || create_filter(converter, tuning.ratio))
        return converter;
    hop_rate_converter_destroy(converter);
    return NULL;
}

void hop_rate_converter_destroy(hop_rate_converter *converter)
{
    if (!converter)
        return;
    free(converter->bank);
    free(converter->window);
    free(converter);
}

/* Without the care for infinities that keeps C's own product from vectorising. */
static inline void multiply(float *pair, float real, float imaginary)
{
    float product = pair[0] * real - pair[1] * imaginary;
    pair[1] = pair[0] * imaginary + pair[1] * real;
    pair[0] = product;
}

VECTORISED static void mix(hop_rate_converter *converter, float complex *restrict samples,
                           size_t count)
{
    float complex start = (float complex)cexp(2 * M_PI * I * converter->cycles);
    float *parts = (float *)samples;
    const float *turns = (const float *)converter->turns;
    for (size_t i = 0; i < 2 * count; i += 2) {
        multiply(parts + i, turns[i], turns[i + 1]);
        multiply(parts + i, crealf(start), cimagf(start));
    }
    converter->cycles = fmod(converter->cycles + converter->cycles_per_sample * (double)count, 1);
}

VECTORISED static void copy_sound(float *restrict to, const float *restrict from, size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i] = fabsf(from[i]) < LARGEST_PART ? from[i] : 0;
}

static inline float complex dot(const float *taps, const float *parts, size_t count)
{
    typedef float vector __attribute__((vector_size(32), aligned(4), may_alias));
    const vector *a = (const vector *)taps, *b = (const vector *)parts;
    vector sums[LANES / 8] = {0};
    for (size_t i = 0; i < count / 8; i += HOP_COUNT(sums))
        for (size_t j = 0; j < HOP_COUNT(sums); j++)
            sums[j] += a[i + j] * b[i + j];
    vector sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    float pair[2] = {(sum[0] + sum[4]) + (sum[2] + sum[6]), (sum[1] + sum[5]) + (sum[3] + sum[7])};
    float complex result;
    memcpy(&result, pair, sizeof result);
    return result;
}

/* Fills `out` as far as the window allows, and returns how far. */
VECTORISED static size_t filter(hop_rate_converter *converter)
{
    double position = converter->position, phases = (double)converter->phases;
    double end = (double)converter->held - (double)converter->taps + 1;
    size_t count = 0, row_size = 2 * converter->taps;
    for (; count < BLOCK && position < end; count++) {
        long first = (long)position;
        long half_phases = (long)((position - (double)first) * 2 * phases);
        const float *row = converter->bank + row_size * (size_t)((half_phases + 1) / 2);
        converter->out[count] = dot(row, (const float *)(converter->window + first), row_size);
        position += converter->step;
    }
    converter->position = position;
    return count;
}

static void take(hop_rate_converter *converter, const float complex *samples, size_t count)
{
    if (converter->held + count > converter->capacity) {
        size_t spent = (size_t)converter->position;
        converter->held -= spent;
        converter->position -= (double)spent;
        memmove(converter->window, converter->window + spent, converter->held * sizeof *samples);
    }
    float complex *fresh = converter->window + converter->held;
    copy_sound((float *)fresh, (const float *)samples, 2 * count);
    converter->held += count;
    if (converter->mixes && converter->direction == HOP_CONVERT_DOWN) {
        hop_dc_cancel(&converter->dc, fresh, count);
        mix(converter, fresh, count);
    }
}

void hop_rate_converter_execute(hop_rate_converter *converter, const float complex *samples,
                                size_t count)
{
    if (converter->transparent) {
        converter->sink(converter->context, samples, count);
        return;
    }
    for (size_t done = 0; done < count; done += BLOCK) {
        take(converter, samples + done, HOP_MIN(count - done, BLOCK));
        for (size_t made = filter(converter); made; made = filter(converter)) {
            if (converter->mixes && converter->direction == HOP_CONVERT_UP)
                mix(converter, converter->out, made);
            converter->sink(converter->context, converter->out, made);
        }
    }
}

void hop_rate_converter_pad(hop_rate_converter *converter, size_t count)
{
    static const float complex zeros[BLOCK];
    for (size_t done = 0; done < count; done += BLOCK)
        hop_rate_converter_execute(converter, zeros, HOP_MIN(count - done, BLOCK));
}

size_t hop_rate_converter_lookahead(const hop_rate_converter *converter)
{
    return converter->taps / 2;
}
