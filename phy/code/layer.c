/* Splits a layer into codewords, and shortens, punctures or repeats each to fill its symbols. */
#include "phy/code/layer.h"

#include <liquid/liquid.h>
#include <string.h>

#include "core/bytes.h"
#include "core/numeric.h"

#define KNOWN_ZERO (8 * HOP_SOFT_CERTAIN) /* a shortened bit, which no check may overturn */

/* A codeword's share of the layer. */
typedef struct {
    const hop_ldpc_code *code;
    size_t first_bit, bits;
    size_t first_symbol, symbols;
} codeword;

/* A stretch that is unbroken both in a codeword and in a plane. */
typedef struct {
    size_t sent; /* the codeword's bits on the air before this run */
    size_t bit, plane, symbol, length;
} run;

static size_t divide_up(size_t value, size_t divisor)
{
    return (value + divisor - 1) / divisor;
}

static size_t message_bits(const hop_layer_shape *shape)
{
    return 8 * (shape->size + HOP_CRC_BYTES);
}

static size_t count_codewords(const hop_layer_shape *shape)
{
    const hop_ldpc_code *longest = hop_ldpc_code_of(shape->rate, HOP_LDPC_LENGTHS - 1);
    return divide_up(message_bits(shape), hop_ldpc_message_bits(longest));
}

static const hop_ldpc_code *shortest_code(const hop_layer_shape *shape)
{
    size_t bits = divide_up(message_bits(shape), count_codewords(shape)), length = 0;
    while (hop_ldpc_message_bits(hop_ldpc_code_of(shape->rate, length)) < bits)
        length++;
    return hop_ldpc_code_of(shape->rate, length);
}

/* The code's own rate, except that at least half of its parity is always sent. */
size_t hop_layer_symbols_needed(const hop_layer_shape *shape)
{
    if (shape->rate == HOP_UNCODED)
        return divide_up(message_bits(shape), shape->planes);
    const hop_ldpc_code *code = shortest_code(shape);
    size_t count = count_codewords(shape), bits = divide_up(message_bits(shape), count);
    size_t parity = divide_up(bits * code->rows, HOP_LDPC_COLUMNS - code->rows);
    return count * divide_up(bits + HOP_MAX(parity, code->rows / 2 * code->lift), shape->planes);
}

static codeword codeword_at(const hop_layer_shape *shape, size_t index)
{
    size_t count = count_codewords(shape), bits = message_bits(shape);
    codeword word = {.code = shortest_code(shape),
                     .first_bit = index * bits / count,
                     .first_symbol = index * shape->symbols / count};
    word.bits = (index + 1) * bits / count - word.first_bit;
    word.symbols = (index + 1) * shape->symbols / count - word.first_symbol;
    return word;
}

/*
 * Steps to the next run, from a zeroed one; false after the last. The order on the air is the
 * message, the even parity columns, the odd ones, and round again. Each check meets just one odd
 * column, so the decoder recovers at once whatever of those is cut off.
 */
static bool next_run(const hop_layer_shape *shape, const codeword *word, run *at)
{
    at->sent += at->length;
    if (at->sent / shape->planes >= word->symbols)
        return false;
    size_t lift = word->code->lift, rows = word->code->rows;
    size_t place = at->sent % (word->bits + rows * lift);
    if (place < word->bits) {
        at->bit = place;
        at->length = word->bits - place;
    } else {
        size_t turn = (place - word->bits) / lift, within = (place - word->bits) % lift;
        size_t column = turn < rows / 2 ? 2 * turn : 2 * turn - rows + 1;
        at->bit = hop_ldpc_message_bits(word->code) + column * lift + within;
        at->length = lift - within;
    }
    size_t symbol = at->sent % word->symbols;
    at->plane = shape->first_plane + at->sent / word->symbols;
    at->symbol = word->first_symbol + symbol;
    at->length = HOP_MIN(at->length, word->symbols - symbol);
    return true;
}

static uint32_t checksum(const uint8_t *data, size_t size)
{
    return crc_generate_key(LIQUID_CRC_32, (unsigned char *)data, (unsigned)size);
}

static void write_certain(const uint8_t *restrict bits, hop_soft *restrict soft, size_t count)
{
    for (size_t i = 0; i < count; i++)
        soft[i] = bits[i] ? -HOP_SOFT_CERTAIN : HOP_SOFT_CERTAIN;
}

static void encode_codeword(const hop_layer_shape *shape, const codeword *word,
                            const uint8_t *message, hop_planes planes)
{
    uint8_t bits[HOP_LDPC_BITS_MAX] = {0};
    memcpy(bits, message + word->first_bit, word->bits);
    hop_ldpc_encode(word->code, bits);
    for (run at = {0}; next_run(shape, word, &at);)
        write_certain(bits + at.bit, planes.plane[at.plane] + at.symbol, at.length);
}

void hop_layer_encode(const hop_layer_shape *shape, const uint8_t *data, hop_planes bits)
{
    uint8_t bytes[HOP_MODEM_BYTES_MAX + HOP_CRC_BYTES];
    hop_writer writer = hop_writer_on(bytes, sizeof bytes);
    hop_write_bytes(&writer, (hop_bytes){data, shape->size});
    hop_write_u32(&writer, checksum(data, shape->size));
    uint8_t message[8 * sizeof bytes + HOP_PLANES_MAX] = {0};
    for (size_t i = 0; i < writer.size; i++)
        for (size_t bit = 0; bit < 8; bit++)
            message[8 * i + bit] = bytes[i] >> (7 - bit) & 1;

    if (shape->rate == HOP_UNCODED) {
        for (size_t plane = 0; plane < shape->planes; plane++)
            write_certain(message + plane * shape->symbols, bits.plane[plane], shape->symbols);
        return;
    }
    for (size_t index = 0; index < count_codewords(shape); index++) {
        codeword word = codeword_at(shape, index);
        encode_codeword(shape, &word, message, bits);
    }
}

void hop_layer_fill(const hop_layer_shape *shape, hop_planes bits)
{
    for (size_t plane = 0; plane < shape->planes; plane++)
        for (size_t i = 0; i < shape->symbols; i++)
            bits.plane[shape->first_plane + plane][i] = HOP_SOFT_CERTAIN;
}

static void decide(const hop_soft *restrict soft, uint8_t *restrict bits, size_t count)
{
    for (size_t i = 0; i < count; i++)
        bits[i] = soft[i] < 0;
}

static void combine(hop_soft *restrict sum, const hop_soft *restrict heard, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        hop_soft both = (hop_soft)(sum[i] + heard[i]);
        sum[i] = (hop_soft)HOP_CLAMP(both, -HOP_SOFT_CERTAIN, HOP_SOFT_CERTAIN);
    }
}

static void decode_codeword(hop_layer_decoder *self, const hop_layer_shape *shape,
                            const codeword *word, hop_planes heard, hop_planes believed)
{
    hop_soft soft[HOP_LDPC_BITS_MAX] = {0};
    for (size_t i = word->bits; i < hop_ldpc_message_bits(word->code); i++)
        soft[i] = KNOWN_ZERO;
    for (run at = {0}; next_run(shape, word, &at);)
        combine(soft + at.bit, heard.plane[at.plane] + at.symbol, at.length);
    if (hop_ldpc_decode(&self->ldpc, self->kernels, word->code, soft))
        for (size_t i = 0; i < HOP_LDPC_COLUMNS * word->code->lift; i++)
            soft[i] = soft[i] < 0 ? -HOP_SOFT_CERTAIN : HOP_SOFT_CERTAIN;
    decide(soft, self->bits + word->first_bit, word->bits);
    for (run at = {0}; next_run(shape, word, &at);)
        memcpy(believed.plane[at.plane] + at.symbol, soft + at.bit, at.length * sizeof *soft);
}

static bool pack_and_check(hop_layer_decoder *self, size_t size)
{
    for (size_t i = 0; i < size + HOP_CRC_BYTES; i++) {
        unsigned byte = 0;
        for (size_t bit = 0; bit < 8; bit++)
            byte = byte << 1 | self->bits[8 * i + bit];
        self->bytes[i] = (uint8_t)byte;
    }
    hop_reader trailer = hop_reader_on((hop_bytes){self->bytes + size, HOP_CRC_BYTES});
    return hop_read_u32(&trailer) == checksum(self->bytes, size);
}

static uint32_t count_errors(const hop_layer_shape *shape, hop_planes heard, hop_planes believed)
{
    uint32_t errors = 0;
    for (size_t plane = shape->first_plane; plane < shape->first_plane + shape->planes; plane++)
        for (size_t i = 0; i < shape->symbols; i++)
            errors += (uint16_t)(heard.plane[plane][i] ^ believed.plane[plane][i]) >> 15;
    return errors;
}

hop_modem_layer hop_layer_decode(hop_layer_decoder *decoder, const hop_layer_shape *shape,
                                 hop_planes heard, hop_planes believed)
{
    if (shape->rate == HOP_UNCODED) {
        for (size_t plane = 0; plane < shape->planes; plane++) {
            decide(heard.plane[plane], decoder->bits + plane * shape->symbols, shape->symbols);
            memcpy(believed.plane[plane], heard.plane[plane], shape->symbols * sizeof(hop_soft));
        }
    } else {
        for (size_t index = 0; index < count_codewords(shape); index++) {
            codeword word = codeword_at(shape, index);
            decode_codeword(decoder, shape, &word, heard, believed);
        }
    }
    hop_modem_layer layer = {.data = decoder->bytes, .size = shape->size};
    layer.passed = pack_and_check(decoder, shape->size);
    if (layer.passed) {
        layer.channel_bits = (uint32_t)(shape->symbols * shape->planes);
        layer.channel_errors = count_errors(shape, heard, believed);
    }
    return layer;
}
