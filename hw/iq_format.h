/* The ways in which files and radios store a complex sample: a real part, then an imaginary. */
#ifndef HW_IQ_FORMAT_H
#define HW_IQ_FORMAT_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define HOP_IQ_SAMPLE_BYTES_MAX 16

typedef enum {
    HOP_IQ_CF32,
    HOP_IQ_CF64,
    HOP_IQ_CI32,
    HOP_IQ_CI16,
    HOP_IQ_CI8,
    HOP_IQ_CU32,
    HOP_IQ_CU16,
    HOP_IQ_CU8,
} hop_iq_type;

typedef struct {
    hop_iq_type type;
    bool big_endian;
} hop_iq_format;

/* SigMF's names, such as "ci16_be", and other tools', such as "sc16". No suffix means "_le". */
bool hop_iq_format_from_name(const char *name, hop_iq_format *format);
bool hop_iq_format_from_extension(const char *path, hop_iq_format *format);

/* SigMF's name, which is always the same pointer for the same format. */
const char *hop_iq_format_name(hop_iq_format format);
size_t hop_iq_sample_bytes(hop_iq_format format);
bool hop_iq_is_integer(hop_iq_format format);

/* Integers have their full scale at 1. Decoding may reorder `bytes`; encoding rounds and clips. */
void hop_iq_decode(hop_iq_format format, uint8_t *bytes, float complex *samples, size_t count);
void hop_iq_encode(hop_iq_format format, const float complex *samples, float gain, uint8_t *bytes,
                   size_t count);

#endif
