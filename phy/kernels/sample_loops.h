/* Kernels that filter, mix and compare signals. */
#ifndef PHY_KERNELS_SAMPLE_LOOPS_H
#define PHY_KERNELS_SAMPLE_LOOPS_H

#include "phy/kernels/vector.h"

#define LARGEST_SAMPLE 1e16f /* beyond it, sums of squares would overflow */
#define FILTER_VECTORS 4     /* worked on together, to hide the latency of each sum */

static inline void take_in(const float complex *samples, hop_signal out, size_t count)
{
    const float *parts = (const float *)samples;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        float re = parts[2 * i], im = parts[2 * i + 1];
        bool usable = fabsf(re) + fabsf(im) < LARGEST_SAMPLE;
        out.re[i] = usable ? re : 0;
        out.im[i] = usable ? im : 0;
    }
}

static inline void filter(hop_signal in, const float *taps, size_t tap_count, hop_signal out,
                          size_t count, bool add)
{
    for (size_t i = 0; i < count; i += FILTER_VECTORS * FLOAT_LANES) {
        floats re[FILTER_VECTORS], im[FILTER_VECTORS];
        for (size_t v = 0; v < FILTER_VECTORS; v++) {
            re[v] = add ? FLOATS(out.re + i + v * FLOAT_LANES) : (floats){0};
            im[v] = add ? FLOATS(out.im + i + v * FLOAT_LANES) : (floats){0};
        }
        for (size_t k = 0; k < tap_count; k++) {
            for (size_t v = 0; v < FILTER_VECTORS; v++) {
                re[v] += taps[k] * FLOATS(in.re + i + k + v * FLOAT_LANES);
                im[v] += taps[k] * FLOATS(in.im + i + k + v * FLOAT_LANES);
            }
        }
        for (size_t v = 0; v < FILTER_VECTORS; v++) {
            FLOATS(out.re + i + v * FLOAT_LANES) = re[v];
            FLOATS(out.im + i + v * FLOAT_LANES) = im[v];
        }
    }
}

static inline void put_product(hop_signal out, size_t i, float a_re, float a_im, float b_re,
                               float b_im)
{
    out.re[i] = a_re * b_re - a_im * b_im;
    out.im[i] = a_re * b_im + a_im * b_re;
}

static inline void mix(hop_signal in, float complex dc, hop_signal turns,
                       const float complex gains[2], hop_signal even, hop_signal odd, size_t pairs)
{
    float dc_re = crealf(dc), dc_im = cimagf(dc);
    float even_re = crealf(gains[0]), even_im = cimagf(gains[0]);
    float odd_re = crealf(gains[1]), odd_im = cimagf(gains[1]);
#pragma omp simd
    for (size_t i = 0; i < pairs; i++) {
        float re = turns.re[i], im = turns.im[i];
        float first_re = in.re[2 * i] - dc_re, second_re = in.re[2 * i + 1] - dc_re;
        float first_im = in.im[2 * i] - dc_im, second_im = in.im[2 * i + 1] - dc_im;
        put_product(even, i, first_re, first_im, re * even_re - im * even_im,
                    re * even_im + im * even_re);
        put_product(odd, i, second_re, second_im, re * odd_re - im * odd_im,
                    re * odd_im + im * odd_re);
    }
}

static inline void rotate(hop_signal in, float complex gain, float complex slope, hop_signal out,
                          size_t count)
{
    float gain_re = crealf(gain), gain_im = cimagf(gain);
    float slope_re = crealf(slope), slope_im = cimagf(slope);
#pragma omp simd
    for (int i = 0; i < (int)count; i++)
        put_product(out, (size_t)i, in.re[i], in.im[i], gain_re + (float)i * slope_re,
                    gain_im + (float)i * slope_im);
}

static inline float sum_lanes(floats vector)
{
    float sum = 0;
    for (size_t lane = 0; lane < FLOAT_LANES; lane++)
        sum += vector[lane];
    return sum;
}

/* The count is a multiple of 8. */
static inline hop_match match(hop_signal received, hop_signal expected, size_t count)
{
    floats along = {0}, across = {0}, across_squared = {0}, power = {0};
    for (size_t i = 0; i < count; i += FLOAT_LANES) {
        floats re = FLOATS(received.re + i), im = FLOATS(received.im + i);
        floats turn = im * FLOATS(expected.re + i) - re * FLOATS(expected.im + i);
        along += re * FLOATS(expected.re + i) + im * FLOATS(expected.im + i);
        across += turn;
        across_squared += turn * turn;
        power += re * re + im * im;
    }
    return (hop_match){sum_lanes(along), sum_lanes(across), sum_lanes(across_squared),
                       sum_lanes(power)};
}

/* The count is a multiple of 8. The last 8 are left out, as the very last has no successor. */
static inline hop_timing_error timing_error(hop_signal received, hop_signal expected, size_t count)
{
    floats sum = {0}, squares = {0};
    for (size_t i = 0; i + 8 < count; i += FLOAT_LANES) {
        floats error = FLOATS(received.re + i + 1) * FLOATS(expected.re + i) +
                       FLOATS(received.im + i + 1) * FLOATS(expected.im + i) -
                       FLOATS(received.re + i) * FLOATS(expected.re + i + 1) -
                       FLOATS(received.im + i) * FLOATS(expected.im + i + 1);
        sum += error;
        squares += error * error;
    }
    return (hop_timing_error){sum_lanes(sum), sum_lanes(squares)};
}

#endif
