/* The air format: a burst's parts and their lengths. docs/air-format.md has it whole. */
#ifndef PHY_FORMAT_H
#define PHY_FORMAT_H

#include "phy/code/layer.h"
#include "phy/modem.h"
#include "phy/signal.h"

#define HOP_PULSE_ROLL_OFF 0.35f
#define HOP_PULSE_REACH 12 /* samples on each side of a symbol's centre */
#define HOP_PULSE_TAPS (2 * HOP_PULSE_REACH + 1)

#define HOP_PREAMBLE_SYMBOLS 64
#define HOP_HEADER_SYMBOLS 128
#define HOP_OPENING_SYMBOLS (HOP_PREAMBLE_SYMBOLS + HOP_HEADER_SYMBOLS)

/* The payload goes in blocks of one pilot and then data. The last block may be short. */
#define HOP_BLOCK_DATA 32
#define HOP_BLOCK_SYMBOLS (1 + HOP_BLOCK_DATA)

/* The longest burst is bpsk-1/2: two symbols a bit, and a little for rounding. */
#define HOP_BLOCKS_MAX ((16 * (HOP_MODEM_BYTES_MAX + HOP_CRC_BYTES)) / HOP_BLOCK_DATA + 4)
#define HOP_DATA_MAX (HOP_BLOCKS_MAX * HOP_BLOCK_DATA)
#define HOP_SYMBOLS_MAX (HOP_OPENING_SYMBOLS + HOP_BLOCKS_MAX * HOP_BLOCK_SYMBOLS)

/*
 * The preamble is groups of four symbols that sum to zero, so it is blind to DC. A group is one of
 * three patterns, numbered from 1, or its negative. A random search chose this order for low
 * sidelobes at every delay and carrier offset.
 */
#define HOP_GROUP_SYMBOLS 4
#define HOP_GROUPS (HOP_PREAMBLE_SYMBOLS / HOP_GROUP_SYMBOLS)
#define HOP_PATTERNS 3
static const float hop_patterns[HOP_PATTERNS][HOP_GROUP_SYMBOLS] = {
    {1, 1, -1, -1}, {1, -1, 1, -1}, {1, -1, -1, 1}};
static const int hop_preamble_groups[HOP_GROUPS] = {-2, 1, -2, -3, 1,  -1, 1, -2,
                                                    -3, 2, -3, -2, -1, 1,  3, 1};

/* What the header says. */
typedef struct {
    hop_mode mode;
    float theta_degrees;
    size_t base_size, extra_size;
} hop_header;

/* What follows from it. */
typedef struct {
    hop_constellation constellation;
    hop_layer_shape base, extra; /* a missing extra layer has size 0 */
    size_t data_symbols, blocks;
    size_t symbols, samples; /* of the whole burst */
} hop_layout;

/* False when no burst can have that header. */
bool hop_layout_of(const hop_header *header, hop_layout *layout);

#endif
