/* Converts each raw sample format to floats. */
#include "hw/iq_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "core/numeric.h"

static const struct {
    const char *name;
    size_t sample_bytes;
} formats[] = {[HOP_IQ_CF32] = {"cf32", 8},
               [HOP_IQ_CI16] = {"ci16", 4},
               [HOP_IQ_CI8] = {"ci8", 2},
               [HOP_IQ_CU8] = {"cu8", 2}};

bool hop_iq_format_from_name(const char *name, hop_iq_format *format)
{
    for (hop_iq_format candidate = 0; candidate < HOP_COUNT(formats); candidate++) {
        if (strcasecmp(name, formats[candidate].name) == 0) {
            *format = candidate;
            return true;
        }
    }
    return false;
}

bool hop_iq_open(hop_iq_reader *reader, const char *path, hop_iq_format format, hop_error *error)
{
    reader->path = path;
    reader->format = format;
    reader->pending = 0;
    reader->descriptor = strcmp(path, "-") == 0 ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    return reader->descriptor >= 0 ||
           hop_fail(error, HOP_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
}

void hop_iq_close(hop_iq_reader *reader)
{
    if (reader->descriptor != STDIN_FILENO)
        close(reader->descriptor);
}

static void convert(hop_iq_format format, const uint8_t *restrict bytes, float *restrict parts,
                    size_t count)
{
    switch (format) {
    case HOP_IQ_CF32:
        memcpy(parts, bytes, count * sizeof *parts);
        break;
    case HOP_IQ_CI16:
        for (size_t i = 0; i < count; i++) {
            int16_t part;
            memcpy(&part, bytes + i * sizeof part, sizeof part);
            parts[i] = (float)part / 32768;
        }
        break;
    case HOP_IQ_CI8:
        for (size_t i = 0; i < count; i++)
            parts[i] = (float)(int8_t)bytes[i] / 128;
        break;
    case HOP_IQ_CU8:
        for (size_t i = 0; i < count; i++)
            parts[i] = ((float)bytes[i] - 127.5f) / 128;
        break;
    }
}

bool hop_iq_read(hop_iq_reader *reader, float complex *samples, size_t *count, hop_error *error)
{
    size_t size = formats[reader->format].sample_bytes;
    *count = 0;
    while (reader->pending < size) {
        ssize_t got = read(reader->descriptor, reader->bytes + reader->pending,
                           HOP_IQ_READ_MAX * size - reader->pending);
        if (got == 0)
            return true;
        if (got > 0)
            reader->pending += (size_t)got;
        else if (errno != EINTR)
            return hop_fail(error, errno == EISDIR ? HOP_BAD_INPUT : HOP_FAILED,
                            "cannot read %s: %s", reader->path, strerror(errno));
    }
    *count = reader->pending / size;
    convert(reader->format, reader->bytes, (float *)samples, 2 * *count);
    reader->pending %= size;
    memmove(reader->bytes, reader->bytes + *count * size, reader->pending);
    return true;
}
