/* Tests for an echo, and solves the normal equations when there is one. */
#include "phy/receive/equaliser.h"

#include <liquid/liquid.h>

#define TAPS HOP_EQUALISER_TAPS
#define REACH HOP_EQUALISER_REACH
#define KNOWN HOP_OPENING_SYMBOLS

/*
 * Noise alone explains one part in KNOWN of the error at each delay. Echoes are worth removing
 * when they explain well over that, and over what the taps' own noise would cost.
 */
#define ECHO_SHARE_NEEDED (2.5f * TAPS / KNOWN)
#define DIAGONAL_LOADING 1e-4f

static float echo_power(hop_signal received, const float *known)
{
    float error_re[KNOWN], power = 0;
    for (size_t i = 0; i < KNOWN; i++)
        error_re[i] = received.re[REACH + i] - known[i];
    for (ptrdiff_t delay = -REACH; delay <= REACH; delay++) {
        float re = 0, im = 0;
#pragma omp simd reduction(+ : re, im)
        for (ptrdiff_t i = 8; i < KNOWN - 8; i++) {
            re += error_re[i] * known[i - delay];
            im += received.im[REACH + i] * known[i - delay];
        }
        power += hop_power(hop_complex(re, im) / (KNOWN - 16));
    }
    return power;
}

/* The mean of conj(a) b. */
static float complex correlate(hop_signal a, hop_signal b)
{
    float re = 0, im = 0;
#pragma omp simd reduction(+ : re, im)
    for (size_t i = 0; i < KNOWN; i++) {
        re += a.re[i] * b.re[i] + a.im[i] * b.im[i];
        im += a.re[i] * b.im[i] - a.im[i] * b.re[i];
    }
    return hop_complex(re, im) / KNOWN;
}

/* Returns the share of the known symbols' power that the taps explain. */
static float solve(hop_signal received, const float *known, float complex *taps)
{
    float zeros[KNOWN] = {0};
    float complex covariance[TAPS][TAPS], wanted[TAPS], scratch[TAPS * (TAPS + 1)];
    for (size_t row = 0; row < TAPS; row++) {
        hop_signal shifted = hop_signal_from(received, row);
        wanted[row] = correlate(shifted, (hop_signal){(float *)known, zeros});
        for (size_t column = row; column < TAPS; column++) {
            covariance[row][column] = correlate(shifted, hop_signal_from(received, column));
            covariance[column][row] = conjf(covariance[row][column]);
        }
        covariance[row][row] += DIAGONAL_LOADING;
    }
    matrixcf_linsolve(&covariance[0][0], TAPS, wanted, taps, scratch);
    float explained = 0;
    for (size_t i = 0; i < TAPS; i++)
        explained += crealf(conjf(wanted[i]) * taps[i]);
    return explained;
}

float hop_equaliser_train(hop_equaliser *equaliser, hop_signal received, const float *known,
                          float noise)
{
    equaliser->needed = false;
    if (echo_power(received, known) < ECHO_SHARE_NEEDED * noise)
        return noise;
    float complex taps[TAPS];
    float explained = solve(received, known, taps);
    /* Taps fit the symbols that trained them better than they will fit the rest. */
    float remaining = (1 / explained - 1) * (KNOWN + TAPS) / (KNOWN - TAPS);
    if (!(remaining > 0 && remaining < noise))
        return noise;
    for (size_t i = 0; i < TAPS; i++) {
        equaliser->re[i] = crealf(taps[i]) / explained;
        equaliser->im[i] = cimagf(taps[i]) / explained;
    }
    equaliser->needed = true;
    return remaining;
}

void hop_equaliser_apply(const hop_equaliser *equaliser, hop_signal in, hop_signal out,
                         size_t count)
{
    for (size_t i = 0; i < count; i++)
        out.re[i] = out.im[i] = 0;
    for (size_t tap = 0; tap < TAPS; tap++) {
        float re = equaliser->re[tap], im = equaliser->im[tap];
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            out.re[i] += re * in.re[i + tap] - im * in.im[i + tap];
            out.im[i] += re * in.im[i + tap] + im * in.re[i + tap];
        }
    }
}
