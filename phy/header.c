/* Packs, protects and recovers the header. */
#include "phy/header.h"

#include <liquid/liquid.h>
#include <string.h>

#include "core/bytes.h"
#include "phy/waveform.h"

#define FORMAT_VERSION 1
#define CHECK_BITS 12
#define BITS (32 + CHECK_BITS)
#define PUNCTURE_PERIOD 33 /* the last of every 33 code bits is not sent */
#define FIRST_THETA_SCHEME 16
#define RUN_UP 26 /* steps that the decoder takes round the circle, before and after */
#define STEPS (BITS + 2 * RUN_UP)

static const unsigned generators[HOP_TRELLIS_OUTPUTS] = {0133, 0171, 0165};

/* Version (3 bits), scheme (6), base size less one (11), extra size (12). */
static uint32_t pack(const hop_header *header)
{
    uint32_t scheme = header->mode;
    if (header->mode == HOP_MODE_LAYERED)
        scheme =
            FIRST_THETA_SCHEME + (uint32_t)lroundf(2 * (header->theta_degrees - HOP_THETA_MIN));
    return FORMAT_VERSION << 29 | scheme << 23 | (uint32_t)(header->base_size - 1) << 12 |
           (uint32_t)header->extra_size;
}

static bool unpack(uint32_t fields, hop_header *header)
{
    uint32_t scheme = fields >> 23 & 0x3f;
    *header = (hop_header){(hop_mode)scheme, 0, (fields >> 12 & 0x7ff) + 1, fields & 0xfff};
    if (scheme >= FIRST_THETA_SCHEME) {
        header->mode = HOP_MODE_LAYERED;
        header->theta_degrees = HOP_THETA_MIN + (float)(scheme - FIRST_THETA_SCHEME) / 2;
    }
    return fields >> 29 == FORMAT_VERSION;
}

static uint64_t with_check(uint32_t fields)
{
    uint8_t bytes[sizeof fields];
    hop_writer writer = hop_writer_on(bytes, sizeof bytes);
    hop_write_u32(&writer, fields);
    unsigned check = crc_generate_key(LIQUID_CRC_32, bytes, sizeof bytes);
    return (uint64_t)fields << CHECK_BITS | (check & ((1u << CHECK_BITS) - 1));
}

static float code_symbol(unsigned shift_register, size_t output)
{
    return __builtin_parity(shift_register & generators[output]) ? -1.0f : 1.0f;
}

static size_t code_bit_of(size_t symbol)
{
    return symbol + symbol / (PUNCTURE_PERIOD - 1);
}

void hop_opening_encode(const hop_header *header, float *symbols)
{
    const hop_waveform *waveform = hop_waveform_get();
    uint64_t word = with_check(pack(header));
    uint64_t circle = word << BITS | word; /* the register starts with the word's own end */
    memcpy(symbols, waveform->preamble, sizeof waveform->preamble);
    for (size_t i = 0; i < HOP_HEADER_SYMBOLS; i++) {
        size_t bit = code_bit_of(i);
        unsigned shift_register = (unsigned)(circle >> (BITS - 1 - bit / HOP_TRELLIS_OUTPUTS));
        symbols[HOP_PREAMBLE_SYMBOLS + i] = code_symbol(shift_register, bit % HOP_TRELLIS_OUTPUTS) *
                                            (float)waveform->header_signs[i];
    }
}

static uint64_t likeliest_word(const hop_kernels *kernels, const float *soft)
{
    hop_trellis trellis = {0};
    for (size_t output = 0; output < HOP_TRELLIS_OUTPUTS; output++)
        for (unsigned state = 0; state < HOP_TRELLIS_STATES / 2; state++)
            trellis.symbols[output][state] = code_symbol(state << 1, output);
    int32_t choices[STEPS][HOP_TRELLIS_STATES];
    for (size_t step = 0; step < STEPS; step++)
        kernels->trellis_step(&trellis, soft + (step + BITS - RUN_UP) % BITS * HOP_TRELLIS_OUTPUTS,
                              choices[step]);

    unsigned state = 0;
    for (unsigned other = 1; other < HOP_TRELLIS_STATES; other++)
        if (trellis.metrics[other] > trellis.metrics[state])
            state = other;
    uint64_t word = 0;
    for (size_t step = STEPS; step-- > RUN_UP;) {
        if (step < RUN_UP + BITS)
            word |= (uint64_t)(state & 1) << (RUN_UP + BITS - 1 - step);
        state = state >> 1 | (choices[step][state] ? HOP_TRELLIS_STATES / 2 : 0);
    }
    return word;
}

bool hop_header_decode(const hop_kernels *kernels, const float *symbols, hop_header *header)
{
    const int8_t *signs = hop_waveform_get()->header_signs;
    float soft[BITS * HOP_TRELLIS_OUTPUTS] = {0};
    for (size_t i = 0; i < HOP_HEADER_SYMBOLS; i++)
        soft[code_bit_of(i)] = symbols[i] * (float)signs[i];
    uint64_t word = likeliest_word(kernels, soft);
    uint32_t fields = (uint32_t)(word >> CHECK_BITS);
    return with_check(fields) == word && unpack(fields, header);
}
