/* The header on the air: 32 bits of fields and a 12-bit check, in a tail-biting code, as BPSK. */
#ifndef PHY_HEADER_H
#define PHY_HEADER_H

#include "phy/format.h"
#include "phy/kernels/kernels.h"

/* Writes the preamble and the header: HOP_OPENING_SYMBOLS symbols, each 1 or -1. */
void hop_opening_encode(const hop_header *header, float *symbols);

/* Reads HOP_HEADER_SYMBOLS noisy symbols. False for a failed check, or another format version. */
bool hop_header_decode(const hop_kernels *kernels, const float *symbols, hop_header *header);

#endif
