/* The kernels in 256-bit vectors. The build gives this file alone AVX2 and FMA. */
#include "phy/kernels/kernels.h"

#ifdef __x86_64__
#include "phy/kernels/table.h"

const hop_kernels hop_kernels_avx2 = KERNEL_TABLE("avx2");
#endif
