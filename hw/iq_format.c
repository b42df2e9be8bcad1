/* Names each sample format, and converts it to and from floats. */
#include "hw/iq_format.h"

#include <string.h>
#include <strings.h>

#include "core/numeric.h"

#define FLOAT_CODEC(name, type)                                                                    \
    static void decode_##name(const uint8_t *restrict bytes, float *restrict parts, size_t count)  \
    {                                                                                              \
        for (size_t i = 0; i < count; i++) {                                                       \
            type part;                                                                             \
            memcpy(&part, bytes + i * sizeof part, sizeof part);                                   \
            parts[i] = (float)part;                                                                \
        }                                                                                          \
    }                                                                                              \
    static void encode_##name(const float *parts, float gain, uint8_t *restrict to, size_t count)  \
    {                                                                                              \
        for (size_t i = 0; i < count; i++) {                                                       \
            type part = parts[i] * gain;                                                           \
            memcpy(to + i * sizeof part, &part, sizeof part);                                      \
        }                                                                                          \
    }

/* Encoding counts up from the lowest value, so that truncation rounds. */
#define INTEGER_CODEC(name, type, low, high, zero)                                                 \
    static void decode_##name(const uint8_t *restrict bytes, float *restrict parts, size_t count)  \
    {                                                                                              \
        for (size_t i = 0; i < count; i++) {                                                       \
            type part;                                                                             \
            memcpy(&part, bytes + i * sizeof part, sizeof part);                                   \
            parts[i] = ((float)part - (float)(zero)) * (float)(2 / ((high) + 1.0 - (low)));        \
        }                                                                                          \
    }                                                                                              \
    static void encode_##name(const float *parts, float gain, uint8_t *restrict to, size_t count)  \
    {                                                                                              \
        const double span = (double)(high) - (low);                                                \
        for (size_t i = 0; i < count; i++) {                                                       \
            double level = parts[i] * (gain * (span + 1) / 2) + ((zero) + 0.5 - (low));            \
            level = HOP_CLAMP(level, 0, span);                                                     \
            type part = (type)((sizeof part < 4 ? (int32_t)level + (int32_t)(low)                  \
                                                : (int64_t)level + (low)));                        \
            memcpy(to + i * sizeof part, &part, sizeof part);                                      \
        }                                                                                          \
    }

FLOAT_CODEC(cf32, float)
FLOAT_CODEC(cf64, double)
INTEGER_CODEC(ci32, int32_t, INT32_MIN, INT32_MAX, 0)
INTEGER_CODEC(ci16, int16_t, INT16_MIN, INT16_MAX, 0)
INTEGER_CODEC(ci8, int8_t, INT8_MIN, INT8_MAX, 0)
INTEGER_CODEC(cu32, uint32_t, 0, UINT32_MAX, UINT32_MAX / 2.0)
INTEGER_CODEC(cu16, uint16_t, 0, UINT16_MAX, UINT16_MAX / 2.0)
INTEGER_CODEC(cu8, uint8_t, 0, UINT8_MAX, UINT8_MAX / 2.0)

static const struct {
    size_t part_bytes;
    void (*decode)(const uint8_t *, float *, size_t);
    void (*encode)(const float *, float, uint8_t *, size_t);
    const char *names[6]; /* SigMF's little-endian, its big-endian, then others */
} types[] = {
    [HOP_IQ_CF32] = {4, decode_cf32, encode_cf32, {"cf32_le", "cf32_be", "cf32", "fc32", "cfile"}},
    [HOP_IQ_CF64] = {8, decode_cf64, encode_cf64, {"cf64_le", "cf64_be", "cf64", "fc64"}},
    [HOP_IQ_CI32] = {4, decode_ci32, encode_ci32, {"ci32_le", "ci32_be", "ci32", "cs32", "sc32"}},
    [HOP_IQ_CI16] = {2, decode_ci16, encode_ci16, {"ci16_le", "ci16_be", "ci16", "cs16", "sc16"}},
    [HOP_IQ_CI8] = {1, decode_ci8, encode_ci8, {"ci8", "ci8", "ci8_le", "ci8_be", "cs8", "sc8"}},
    [HOP_IQ_CU32] = {4, decode_cu32, encode_cu32, {"cu32_le", "cu32_be", "cu32"}},
    [HOP_IQ_CU16] = {2, decode_cu16, encode_cu16, {"cu16_le", "cu16_be", "cu16"}},
    [HOP_IQ_CU8] = {1, decode_cu8, encode_cu8, {"cu8", "cu8", "cu8_le", "cu8_be"}},
};

bool hop_iq_format_from_name(const char *name, hop_iq_format *format)
{
    for (hop_iq_type type = 0; type < HOP_COUNT(types); type++) {
        for (size_t i = 0; i < HOP_COUNT(types->names) && types[type].names[i]; i++) {
            if (strcasecmp(name, types[type].names[i]) == 0) {
                *format = (hop_iq_format){type, .big_endian = i == 1};
                return true;
            }
        }
    }
    return false;
}

bool hop_iq_format_from_extension(const char *path, hop_iq_format *format)
{
    const char *dot = strrchr(path, '.');
    return dot && hop_iq_format_from_name(dot + 1, format);
}

const char *hop_iq_format_name(hop_iq_format format)
{
    return types[format.type].names[format.big_endian];
}

size_t hop_iq_sample_bytes(hop_iq_format format)
{
    return 2 * types[format.type].part_bytes;
}

bool hop_iq_is_integer(hop_iq_format format)
{
    return format.type != HOP_IQ_CF32 && format.type != HOP_IQ_CF64;
}

static void swap_if_foreign(hop_iq_format format, uint8_t *bytes, size_t count)
{
    if (format.big_endian == (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
        return;
    size_t size = types[format.type].part_bytes;
    for (uint8_t *part = bytes; part < bytes + 2 * count * size; part += size) {
        for (size_t i = 0; i < size / 2; i++) {
            uint8_t byte = part[i];
            part[i] = part[size - 1 - i];
            part[size - 1 - i] = byte;
        }
    }
}

void hop_iq_decode(hop_iq_format format, uint8_t *bytes, float complex *samples, size_t count)
{
    swap_if_foreign(format, bytes, count);
    types[format.type].decode(bytes, (float *)samples, 2 * count);
}

void hop_iq_encode(hop_iq_format format, const float complex *samples, float gain, uint8_t *bytes,
                   size_t count)
{
    types[format.type].encode((const float *)samples, gain, bytes, 2 * count);
    swap_if_foreign(format, bytes, count);
}
