/* Reads a recording of complex samples, from a file or a pipe, in constant memory. */
#ifndef HW_IQ_FILE_H
#define HW_IQ_FILE_H

#include "hw/byte_source.h"
#include "hw/iq_format.h"

#define HOP_IQ_READ_MAX 8192 /* samples */
#define HOP_IQ_CHANNELS_MAX 4096

/* Bytes that are not samples, and the sample that they come before. */
typedef struct {
    uint64_t sample, bytes;
} hop_iq_header;

typedef struct {
    hop_iq_format format;
    size_t channels;        /* interleaved, from 1 */
    hop_iq_header *headers; /* in order */
    size_t header_count;
    uint64_t trailing_bytes; /* left out where the source's size is known */
} hop_iq_layout;

/* Start with the first three members, and zeros. */
typedef struct {
    hop_byte_source *source;
    hop_iq_layout layout;
    size_t channel;

    uint64_t bytes_read, samples_read;
    size_t headers_passed;
    size_t pending; /* bytes of a sample whose rest has not come */
    uint8_t bytes[HOP_IQ_READ_MAX * HOP_IQ_SAMPLE_BYTES_MAX];
} hop_iq_reader;

/* Gives what has come, up to HOP_IQ_READ_MAX samples, with full scale at 1; none at the end. */
bool hop_iq_read(hop_iq_reader *reader, float complex *samples, size_t *count, hop_error *error);

#endif
