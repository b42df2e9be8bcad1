/* The forms in which samples, symbols and bits pass between the modem's parts. */
#ifndef PHY_SIGNAL_H
#define PHY_SIGNAL_H

#include <complex.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>

/* Complex values with their parts in separate arrays, which is what vector units want. */
typedef struct {
    float *re, *im;
} hop_signal;

/* Kernels work in whole vectors, so an array has this many spare places after its last value. */
#define HOP_SLACK 64

/* Room for a signal, and the view of that room. */
#define HOP_SIGNAL_STORE(count)                                                                    \
    struct {                                                                                       \
        float re[(count) + HOP_SLACK], im[(count) + HOP_SLACK];                                    \
    }
#define HOP_SIGNAL(store) ((hop_signal){(store).re, (store).im})

static inline hop_signal hop_signal_from(hop_signal signal, size_t first)
{
    return (hop_signal){signal.re + first, signal.im + first};
}

static inline float complex hop_complex(float re, float im)
{
    union {
        float parts[2];
        float complex value;
    } number = {{re, im}};
    return number.value;
}

static inline float complex hop_signal_at(hop_signal signal, size_t index)
{
    return hop_complex(signal.re[index], signal.im[index]);
}

static inline float complex hop_phasor(float radians)
{
    return hop_complex(cosf(radians), sinf(radians));
}

static inline float hop_power(float complex value)
{
    return crealf(value) * crealf(value) + cimagf(value) * cimagf(value);
}

/* A bit's log-likelihood ratio, positive for a zero. */
typedef int16_t hop_soft;
#define HOP_SOFT_UNIT 16     /* steps in a natural unit */
#define HOP_SOFT_CERTAIN 400 /* the most that the channel may claim */

/*
 * Every constellation is a case of one. Bit 0 gives the sign of the real part and bit 1 that of
 * the imaginary part. The parts' sizes are (major, minor), and a third bit of 1 swaps them.
 */
#define HOP_PLANES_MAX 3
typedef struct {
    unsigned bits;
    float major, minor;
} hop_constellation;

/* Soft bits by their place in the symbol: plane[1][k] is bit 1 of symbol k. */
typedef struct {
    hop_soft *plane[HOP_PLANES_MAX];
} hop_planes;

#endif
