/* What the fuzz targets share. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <stdio.h>
#include <stdlib.h>

#include "core/bytes.h"
#include "core/numeric.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define INSIST(condition)                                                                          \
    ((condition) ? (void)0                                                                         \
                 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), abort()))

/* A byte of size, then as many of those bytes as there are. */
static inline hop_bytes fuzz_bytes(hop_reader *input)
{
    size_t size = hop_read_u8(input);
    return hop_read_bytes(input, HOP_MIN(size, input->rest.size));
}

#endif
