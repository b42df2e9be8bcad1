/* The quasi-cyclic LDPC codes of IEEE 802.11n: 648, 1296 and 1944 bits, at four rates. */
#ifndef PHY_CODE_LDPC_H
#define PHY_CODE_LDPC_H

#include "phy/kernels/kernels.h"

typedef enum { HOP_RATE_1_2, HOP_RATE_2_3, HOP_RATE_3_4, HOP_RATE_5_6, HOP_UNCODED } hop_rate;

#define HOP_LDPC_LENGTHS 3
#define HOP_LDPC_COLUMNS 24
#define HOP_LDPC_ROWS_MAX 12
#define HOP_LDPC_LIFT_MAX 81
#define HOP_LDPC_BITS_MAX (HOP_LDPC_COLUMNS * HOP_LDPC_LIFT_MAX)
#define HOP_LDPC_EDGES_MAX 88

/* Each entry stands for a lift-by-lift identity matrix, rotated by that much; -1 for zeros. */
typedef struct {
    size_t lift, rows;
    const int8_t (*shifts)[HOP_LDPC_COLUMNS];
} hop_ldpc_code;

/* Lengths count from the shortest. */
const hop_ldpc_code *hop_ldpc_code_of(hop_rate rate, size_t length);

static inline size_t hop_ldpc_message_bits(const hop_ldpc_code *code)
{
    return (HOP_LDPC_COLUMNS - code->rows) * code->lift;
}

/* Appends the parity to the message at the start of `word`. One bit a byte. */
void hop_ldpc_encode(const hop_ldpc_code *code, uint8_t *word);

/* The decoder's working memory. */
typedef struct {
    hop_soft columns[HOP_LDPC_COLUMNS][2 * HOP_CHECK_LANES];
    hop_soft messages[HOP_LDPC_EDGES_MAX][HOP_CHECK_LANES];
    hop_check_edge edges[HOP_LDPC_EDGES_MAX];
    size_t row_starts[HOP_LDPC_ROWS_MAX + 1];
    size_t rotations[HOP_LDPC_COLUMNS]; /* in which each column lies between iterations */
} hop_ldpc_decoder;

/* Replaces the channel's soft bits by the decoder's. True when they satisfy every check. */
bool hop_ldpc_decode(hop_ldpc_decoder *decoder, const hop_kernels *kernels,
                     const hop_ldpc_code *code, hop_soft *word);

#endif
