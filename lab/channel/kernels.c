/*
 * Each kernel is plain C with fixed loop counts and no branches, which the compiler vectorises once
 * for any processor and once for AVX2. Neither copy fuses a multiply with an add, so they agree.
 */
#include "lab/channel/kernels.h"

#include <math.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))

/* Samples that share one delay filter: at 200 ppm the ends are 0.0015 of a sample out. */
#define STRETCH 16
#define TAPS_BEFORE (HOP_DELAY_TAPS / 2 - 1)
#define WINDOW_SHAPE 6.5

/* A sinc under the "exponential of a semicircle" window, which is close to Kaiser's. */
void hop_delay_bank_design(hop_delay_bank *bank)
{
    for (int step = 0; step <= HOP_DELAY_STEPS; step++) {
        for (int tap = 0; tap < HOP_DELAY_TAPS; tap++) {
            int whole = tap - TAPS_BEFORE;
            double distance = whole - (double)step / HOP_DELAY_STEPS;
            double sinc = distance == 0 ? 1 : sin(M_PI * distance) / (M_PI * distance);
            double edge = 2 * distance / HOP_DELAY_TAPS;
            bank->taps[step][tap] = (float)(sinc * exp(WINDOW_SHAPE * (sqrt(1 - edge * edge) - 1)));
        }
    }
}

INLINE void filter_stretch(const float *restrict taps, const float *restrict in,
                           float *restrict out)
{
    for (int i = 0; i < STRETCH; i++) {
        float sum = taps[0] * in[i];
#pragma GCC unroll 16
        for (int tap = 1; tap < HOP_DELAY_TAPS; tap++)
            sum += taps[tap] * in[i + tap];
        out[i] = sum;
    }
}

INLINE void resample(const hop_delay_bank *bank, hop_tile_source source, hop_tile *out)
{
    const double middle = (STRETCH - 1) / 2.0;
    for (int first = 0; first < HOP_TILE; first += STRETCH) {
        double position = source.position + (first + middle) * source.step - middle;
        double whole = floor(position);
        const float *taps = bank->taps[lrint((position - whole) * HOP_DELAY_STEPS)];
        int64_t oldest = (int64_t)whole - TAPS_BEFORE;
        filter_stretch(taps, source.real + oldest, out->real + first);
        filter_stretch(taps, source.imaginary + oldest, out->imaginary + first);
    }
}

INLINE void mix(const hop_tile *restrict signal, hop_tile_gain gain, hop_tile *restrict sum)
{
    const hop_tile *restrict turn = gain.turn;
    for (int i = 0; i < HOP_TILE; i++) {
        float ramp_real = crealf(gain.start) + (float)i * crealf(gain.slope);
        float ramp_imaginary = cimagf(gain.start) + (float)i * cimagf(gain.slope);
        float real = ramp_real * turn->real[i] - ramp_imaginary * turn->imaginary[i];
        float imaginary = ramp_real * turn->imaginary[i] + ramp_imaginary * turn->real[i];
        sum->real[i] += signal->real[i] * real - signal->imaginary[i] * imaginary;
        sum->imaginary[i] += signal->real[i] * imaginary + signal->imaginary[i] * real;
    }
}

typedef struct {
    uint32_t low, high;
} word_pair;

/* Threefry-2x32 with 13 rounds, from Random123: a keyed shuffle of all 64-bit counters. */
INLINE word_pair threefry(word_pair key, word_pair counter)
{
    static const unsigned rotations[] = {13, 15, 26, 6, 17, 29, 16, 24};
    const uint32_t keys[] = {key.low, key.high, key.low ^ key.high ^ 0x1bd11bda};
    uint32_t low = counter.low + keys[0], high = counter.high + keys[1];
#pragma GCC unroll 13
    for (unsigned round = 0; round < 13; round++) {
        unsigned rotation = rotations[round % 8];
        low += high;
        high = (high << rotation | high >> (32 - rotation)) ^ low;
        if (round % 4 == 3) {
            unsigned injection = round / 4 + 1;
            low += keys[injection % 3];
            high += keys[(injection + 1) % 3] + injection;
        }
    }
    return (word_pair){low, high};
}

INLINE uint32_t bits_of(float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

INLINE float float_of(uint32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* -ln u, for u in (0, 1]. With u = m 2^e and m near 1, ln m = 2 artanh((m - 1) / (m + 1)). */
INLINE float negative_log(float u)
{
    const uint32_t mantissa_mask = 0x7fffff, root_half = bits_of((float)M_SQRT1_2);
    uint32_t shifted = bits_of(u) + bits_of(1.0f) - root_half;
    float halvings = (float)(127 - (int32_t)(shifted >> 23));
    float mantissa = float_of((shifted & mantissa_mask) + root_half);
    float s = (mantissa - 1) / (mantissa + 1), square = s * s;
    float series = 2 + square * (2.0f / 3 + square * (2.0f / 5 + square * (2.0f / 7)));
    return halvings * (float)M_LN2 - s * series;
}

/* The radius, from 39 bits: it reaches 7.4 standard deviations of the real or imaginary part. */
INLINE float noise_radius(word_pair bits)
{
    float coarse = (float)(int32_t)(bits.low >> 1);
    float fine = (float)(int32_t)(bits.high & 0xff) + 0.5f;
    return sqrtf(negative_log(coarse * 0x1p-31f + fine * 0x1p-39f));
}

/* Box and Muller's method. 22 bits give an angle within 45 degrees of an axis, and 2 the axis. */
INLINE void noise_sample(word_pair bits, float *real, float *imaginary)
{
    float radius = float_of(bits_of(noise_radius(bits)) ^ (bits.high & 0x80000000));
    float steps = (float)(int32_t)(bits.high >> 8 & 0x3fffff) - (0x1p21f - 0.5f);
    float angle = steps * (float)(M_PI_2 * 0x1p-22), square = angle * angle;
    float sine = angle * (1 - square * (1.0f / 6 - square * (1.0f / 120 - square * (1.0f / 5040))));
    float cosine = 1 - square * (1.0f / 2 - square * (1.0f / 24 - square * (1.0f / 720)));
    uint32_t swap = (bits_of(sine) ^ bits_of(cosine)) & (0 - (bits.high >> 30 & 1));
    *real = radius * float_of(bits_of(cosine) ^ swap);
    *imaginary = radius * float_of(bits_of(sine) ^ swap);
}

INLINE word_pair split(uint64_t value)
{
    return (word_pair){(uint32_t)value, (uint32_t)(value >> 32)};
}

/* Short loops, one for each stage, let the processor overlap the long chains within them. */
INLINE void add_noise(const hop_tile *restrict signal, uint64_t key, int64_t first,
                      float *restrict out)
{
    const word_pair start = split((uint64_t)first);
    uint32_t low[HOP_TILE], high[HOP_TILE];
    for (uint32_t i = 0; i < HOP_TILE; i++) {
        word_pair bits = threefry(split(key), (word_pair){start.low + i, start.high});
        low[i] = bits.low;
        high[i] = bits.high;
    }
    for (int i = 0; i < HOP_TILE; i++) {
        float real, imaginary;
        noise_sample((word_pair){low[i], high[i]}, &real, &imaginary);
        out[2 * i] = signal->real[i] + real;
        out[2 * i + 1] = signal->imaginary[i] + imaginary;
    }
}

#define DEFINE_KERNELS(name, ...)                                                                  \
    __VA_ARGS__ static void name##_resample(const hop_delay_bank *bank, hop_tile_source source,    \
                                            hop_tile *out)                                         \
    {                                                                                              \
        resample(bank, source, out);                                                               \
    }                                                                                              \
    __VA_ARGS__ static void name##_mix(const hop_tile *signal, hop_tile_gain gain, hop_tile *sum)  \
    {                                                                                              \
        mix(signal, gain, sum);                                                                    \
    }                                                                                              \
    __VA_ARGS__ static void name##_add_noise(const hop_tile *signal, uint64_t key, int64_t first,  \
                                             float complex *out)                                   \
    {                                                                                              \
        add_noise(signal, key, first, (float *)out);                                               \
    }                                                                                              \
    static const hop_tile_kernels name = {name##_resample, name##_mix, name##_add_noise}

DEFINE_KERNELS(portable, );

#ifdef __x86_64__
DEFINE_KERNELS(avx2, __attribute__((target("avx2"))));
#endif

const hop_tile_kernels *hop_tile_kernels_portable(void)
{
    return &portable;
}

const hop_tile_kernels *hop_tile_kernels_fastest(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2"))
        return &avx2;
#endif
    return &portable;
}
