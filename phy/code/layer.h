/* One layer of a payload: its bytes and CRC, in codewords fitted to the symbols that it has. */
#ifndef PHY_CODE_LAYER_H
#define PHY_CODE_LAYER_H

#include "phy/code/ldpc.h"
#include "phy/modem.h"

#define HOP_CRC_BYTES 4

typedef struct {
    hop_rate rate;
    unsigned first_plane, planes; /* the bits of each symbol that are this layer's */
    size_t size;                  /* bytes, without the CRC */
    size_t symbols;               /* no fewer than it needs; more make it stronger */
} hop_layer_shape;

size_t hop_layer_symbols_needed(const hop_layer_shape *shape);

/* Writes the layer's planes, as soft bits that are certain. */
void hop_layer_encode(const hop_layer_shape *shape, const uint8_t *data, hop_planes bits);

/* Writes zeros to the planes of a layer that carries nothing. */
void hop_layer_fill(const hop_layer_shape *shape, hop_planes bits);

typedef struct {
    const hop_kernels *kernels;
    hop_ldpc_decoder ldpc;
    uint8_t bits[8 * (HOP_MODEM_BYTES_MAX + HOP_CRC_BYTES) + HOP_PLANES_MAX];
    uint8_t bytes[HOP_MODEM_BYTES_MAX + HOP_CRC_BYTES];
} hop_layer_decoder;

/*
 * Decodes the soft bits `heard`. `believed` gets the same bits with what the code adds: certainty
 * in each codeword that decoded. The result's data lies in the decoder.
 */
hop_modem_layer hop_layer_decode(hop_layer_decoder *decoder, const hop_layer_shape *shape,
                                 hop_planes heard, hop_planes believed);

#endif
