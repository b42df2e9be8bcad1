/* Reads raw recordings of complex samples, from a file or a pipe, in constant memory. */
#ifndef HW_IQ_FILE_H
#define HW_IQ_FILE_H

#include <complex.h>
#include <stddef.h>
#include <stdint.h>

#include "core/error.h"

#define HOP_IQ_READ_MAX 8192 /* samples */

/* Interleaved real and imaginary parts, in the host's byte order. */
typedef enum { HOP_IQ_CF32, HOP_IQ_CI16, HOP_IQ_CI8, HOP_IQ_CU8 } hop_iq_format;

bool hop_iq_format_from_name(const char *name, hop_iq_format *format);

typedef struct {
    const char *path;
    int descriptor;
    hop_iq_format format;
    size_t pending; /* bytes of a sample whose rest has not come */
    uint8_t bytes[HOP_IQ_READ_MAX * sizeof(float complex)];
} hop_iq_reader;

/* "-" is standard input. */
bool hop_iq_open(hop_iq_reader *reader, const char *path, hop_iq_format format, hop_error *error);
void hop_iq_close(hop_iq_reader *reader);

/* Gives what has come, up to HOP_IQ_READ_MAX samples, with full scale at 1; none at the end. */
bool hop_iq_read(hop_iq_reader *reader, float complex *samples, size_t *count, hop_error *error);

#endif
