/* Picks one channel's samples from among headers, other channels and a trailer. */
#include "hw/iq_file.h"

#include <string.h>

#include "core/numeric.h"

/* Reads to the place after the pending bytes, and never into the trailer. */
static bool read_bytes(hop_iq_reader *reader, uint64_t wanted, size_t *got, hop_error *error)
{
    uint64_t size = reader->source->size, trailer = reader->layout.trailing_bytes;
    uint64_t left = trailer ? size - HOP_MIN(size, trailer) - reader->bytes_read : UINT64_MAX;
    size_t room = (size_t)HOP_MIN(HOP_MIN(wanted, left), sizeof reader->bytes - reader->pending);
    *got = 0;
    if (room && !hop_source_read(reader->source, reader->bytes + reader->pending, room, got, error))
        return false;
    reader->bytes_read += *got;
    return true;
}

/* Skips the headers that are due, and says how many samples may be read before the next. */
static bool pass_headers(hop_iq_reader *reader, uint64_t *samples, hop_error *error)
{
    *samples = HOP_IQ_READ_MAX;
    for (; reader->headers_passed < reader->layout.header_count; reader->headers_passed++) {
        hop_iq_header header = reader->layout.headers[reader->headers_passed];
        if (header.sample > reader->samples_read) {
            *samples = HOP_MIN(*samples, header.sample - reader->samples_read);
            break;
        }
        for (size_t got = 1; got && header.bytes; header.bytes -= got)
            if (!read_bytes(reader, header.bytes, &got, error))
                return false;
    }
    return true;
}

bool hop_iq_read(hop_iq_reader *reader, float complex *samples, size_t *count, hop_error *error)
{
    size_t size = hop_iq_sample_bytes(reader->layout.format);
    size_t stride = size * reader->layout.channels;
    uint64_t wanted = 0;
    *count = 0;
    if (!pass_headers(reader, &wanted, error))
        return false;
    for (size_t got = 0; reader->pending < stride; reader->pending += got) {
        if (!read_bytes(reader, wanted * stride - reader->pending, &got, error))
            return false;
        if (got == 0)
            return true;
    }
    *count = reader->pending / stride;
    for (size_t i = 0; stride > size && i < *count; i++)
        memmove(reader->bytes + i * size, reader->bytes + i * stride + reader->channel * size,
                size);
    hop_iq_decode(reader->layout.format, reader->bytes, samples, *count);
    reader->samples_read += *count;
    reader->pending %= stride;
    memmove(reader->bytes, reader->bytes + *count * stride, reader->pending);
    return true;
}
