/* The kernels for any processor, in 128-bit vectors (SSE2, NEON), and the choice between sets. */
#include "phy/kernels/table.h"

const hop_kernels hop_kernels_portable = KERNEL_TABLE("portable");

const hop_kernels *hop_kernels_best(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return &hop_kernels_avx2;
#endif
    return &hop_kernels_portable;
}
