/* Kernels between symbols and soft bits. Pair merging is in weigh_points and demodulate. */
#ifndef PHY_KERNELS_SYMBOL_LOOPS_H
#define PHY_KERNELS_SYMBOL_LOOPS_H

#include "phy/kernels/kernels.h"

typedef union {
    float value;
    int32_t bits;
} float_bits;

#define MANTISSA_ONE (1 << 23)
#define EXPONENT_BIAS 127

/* Compares bit patterns: gcc makes branches of float comparisons, and then cannot vectorise. */
static inline float limit(float value, float bound)
{
    int32_t size = (float_bits){.value = fabsf(value)}.bits;
    int32_t most = (float_bits){.value = bound}.bits;
    return copysignf((float_bits){.bits = size < most ? size : most}.value, value);
}

/* These three vectorise, as libm's do not, and are good to a percent or two. */
static inline float quick_exp(float x)
{
    float octaves = limit(x, 27) * (float)M_LOG2E + EXPONENT_BIAS;
    int32_t whole = (int32_t)octaves;
    float part = octaves - (float)whole;
    return (float_bits){.bits = whole * MANTISSA_ONE}.value *
           (1 + part * (0.6602f + 0.3398f * part));
}

static inline float quick_log(float x)
{
    int32_t bits = (float_bits){.value = x}.bits;
    float part = (float)(bits & (MANTISSA_ONE - 1)) / MANTISSA_ONE;
    float octaves = (float)bits / MANTISSA_ONE - EXPONENT_BIAS + 0.3466f * part * (1 - part);
    return octaves * (float)M_LN2;
}

static inline float quick_tanh(float x)
{
    x = limit(x, 3);
    return x * (27 + x * x) / (27 + 9 * x * x);
}

/* Never 0, so that the sign is always the hard decision. */
static inline hop_soft to_soft(float ratio)
{
    float steps = limit(ratio * HOP_SOFT_UNIT, HOP_SOFT_CERTAIN);
    float size = fabsf(steps) + 0.5f;
    return (hop_soft)(int32_t)copysignf(size > 1 ? size : 1, steps);
}

static inline float mean_sign(hop_soft soft)
{
    return quick_tanh((float)soft * (0.5f / HOP_SOFT_UNIT));
}

static inline void modulate(hop_constellation points, hop_planes bits, hop_signal out, size_t count)
{
    if (points.bits < 3) {
        const hop_soft *last = bits.plane[points.bits - 1]; /* BPSK has a minor of 0 */
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            out.re[i] = points.major * mean_sign(bits.plane[0][i]);
            out.im[i] = points.minor * mean_sign(last[i]);
        }
        return;
    }
    float middle = (points.major + points.minor) / 2, spread = (points.major - points.minor) / 2;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        float lean = spread * mean_sign(bits.plane[2][i]);
        out.re[i] = (middle + lean) * mean_sign(bits.plane[0][i]);
        out.im[i] = (middle - lean) * mean_sign(bits.plane[1][i]);
    }
}

/*
 * The likelihoods of eight points, for a symbol folded into the first quadrant. The flat point
 * there, (major, minor), has 1 and the steep one has `steep`. Mirroring either in the real or
 * imaginary part multiplies its likelihood by one of the other four.
 */
typedef struct {
    float steep;
    float flat_re, flat_im, steep_re, steep_im;
} point_weights;

static inline point_weights weigh_points(float major, float minor, float re, float im)
{
    return (point_weights){quick_exp((major - minor) * (im - re)), quick_exp(-2 * major * re),
                           quick_exp(-2 * minor * im), quick_exp(-2 * minor * re),
                           quick_exp(-2 * major * im)};
}

static inline void expect(hop_constellation points, float precision, hop_signal in, hop_signal out,
                          size_t count)
{
    float major = points.major, minor = points.minor;
    if (points.bits < 3) {
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            out.re[i] = major * quick_tanh(major * precision * in.re[i]);
            out.im[i] = minor * quick_tanh(minor * precision * in.im[i]);
        }
        return;
    }
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        float re = precision * in.re[i], im = precision * in.im[i];
        point_weights w = weigh_points(major, minor, fabsf(re), fabsf(im));
        float share =
            1 / ((1 + w.flat_re) * (1 + w.flat_im) + w.steep * (1 + w.steep_re) * (1 + w.steep_im));
        out.re[i] = copysignf(share, re) * (major * (1 - w.flat_re) * (1 + w.flat_im) +
                                            minor * w.steep * (1 - w.steep_re) * (1 + w.steep_im));
        out.im[i] = copysignf(share, im) * (minor * (1 + w.flat_re) * (1 - w.flat_im) +
                                            major * w.steep * (1 + w.steep_re) * (1 - w.steep_im));
    }
}

static inline void demodulate_axis(float scale, const float *in, hop_soft *bits, size_t count)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        bits[i] = to_soft(scale * in[i]);
}

static inline void demodulate(hop_constellation points, float precision, hop_signal in,
                              hop_planes bits, size_t count)
{
    if (points.bits < 3) {
        for (unsigned axis = 0; axis < points.bits; axis++)
            demodulate_axis(2 * points.major * precision, axis ? in.im : in.re, bits.plane[axis],
                            count);
        return;
    }
    float major = points.major, minor = points.minor;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        float re = precision * in.re[i], im = precision * in.im[i];
        point_weights w = weigh_points(major, minor, fabsf(re), fabsf(im));
        /* A quadrant bit sums the likelihoods of both points in each pair. */
        float flat = 1 + w.flat_im, steep = w.steep * (1 + w.steep_im);
        float first = quick_log((flat + steep) / (flat * w.flat_re + steep * w.steep_re));
        float third = quick_log(flat * (1 + w.flat_re) / (steep * (1 + w.steep_re)));
        flat = 1 + w.flat_re;
        steep = w.steep * (1 + w.steep_re);
        float second = quick_log((flat + steep) / (flat * w.flat_im + steep * w.steep_im));
        bits.plane[0][i] = to_soft(copysignf(first, re));
        bits.plane[1][i] = to_soft(copysignf(second, im));
        bits.plane[2][i] = to_soft(third);
    }
}

static inline void demodulate_third(hop_constellation points, float precision, hop_signal in,
                                    hop_planes bits, size_t count)
{
    float scale = (points.major - points.minor) * precision;
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        bits.plane[2][i] = to_soft(scale * (in.re[i] * mean_sign(bits.plane[0][i]) -
                                            in.im[i] * mean_sign(bits.plane[1][i])));
}

#endif
