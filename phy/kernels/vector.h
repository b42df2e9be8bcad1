/* Vectors as wide as the processor's, for the loops that a compiler will not vectorise unaided. */
#ifndef PHY_KERNELS_VECTOR_H
#define PHY_KERNELS_VECTOR_H

#include "phy/kernels/kernels.h"

#ifdef __AVX2__
#include <immintrin.h>
#define VECTOR_BYTES 32
#else
#define VECTOR_BYTES 16
#endif

/* Both may be read and written at any place in an array of their elements. */
typedef float floats __attribute__((vector_size(VECTOR_BYTES), aligned(4), may_alias));
typedef int16_t shorts __attribute__((vector_size(VECTOR_BYTES), aligned(2), may_alias));
#define FLOAT_LANES (VECTOR_BYTES / sizeof(float))
#define SHORT_LANES (VECTOR_BYTES / sizeof(int16_t))
#define FLOATS(address) (*(floats *)(address))
#define SHORTS(address) (*(shorts *)(address))

typedef int32_t float_patterns __attribute__((vector_size(VECTOR_BYTES)));

static inline floats floats_abs(floats a)
{
    return (floats)((float_patterns)a & INT32_MAX);
}

#ifdef __AVX2__
static inline shorts shorts_min(shorts a, shorts b)
{
    return (shorts)_mm256_min_epi16((__m256i)a, (__m256i)b);
}

static inline shorts shorts_max(shorts a, shorts b)
{
    return (shorts)_mm256_max_epi16((__m256i)a, (__m256i)b);
}

static inline floats floats_max(floats a, floats b)
{
    return _mm256_max_ps(a, b);
}
#else
static inline shorts shorts_min(shorts a, shorts b)
{
    return b ^ ((a ^ b) & (a < b));
}

static inline shorts shorts_max(shorts a, shorts b)
{
    return b ^ ((a ^ b) & (a > b));
}

static inline floats floats_max(floats a, floats b)
{
    return (floats)((float_patterns)b ^ (((float_patterns)a ^ (float_patterns)b) & (a > b)));
}
#endif

#endif
