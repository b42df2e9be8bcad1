/* Gathers the loops into a table, for whichever processor the including file is built for. */
#ifndef PHY_KERNELS_TABLE_H
#define PHY_KERNELS_TABLE_H

#include "phy/kernels/code_loops.h"
#include "phy/kernels/sample_loops.h"
#include "phy/kernels/search_loops.h"
#include "phy/kernels/symbol_loops.h"

#define KERNEL_TABLE(title)                                                                        \
    {                                                                                              \
        .name = (title), .take_in = take_in, .filter = filter, .mix = mix, .rotate = rotate,       \
        .search = search, .match = match, .timing_error = timing_error, .modulate = modulate,      \
        .expect = expect, .demodulate = demodulate, .demodulate_third = demodulate_third,          \
        .trellis_step = trellis_step, .update_checks = update_checks, .count_failed = count_failed \
    }

#endif
