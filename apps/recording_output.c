/* Scales and stores samples, with their metadata beside them or packed with them. */
#include "apps/recording_output.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/numeric.h"

/* No sequence of symbols drives the pulse past this, so integers take it as full scale. */
#define PEAK 1.7f

enum { BLOCK = 1024 };

static bool open_file(hop_output_file *file, const char *name, const char *end, const char *ending,
                      const char *in, hop_error *error)
{
    char path[PATH_MAX + sizeof HOP_SIGMF_META];
    snprintf(path, sizeof path, "%.*s%s", end ? (int)(end - name) : PATH_MAX, name, ending);
    return recording_spares(in, path, error) && hop_output_open(file, path, error);
}

/* A nameless file on the output's own disk, since a temporary folder may be memory. */
static FILE *open_spool(const hop_output_file *beside)
{
    char path[PATH_MAX + sizeof ".XXXXXX"];
    snprintf(path, sizeof path, "%s.XXXXXX", beside->path);
    int descriptor = mkstemp(path);
    if (descriptor < 0)
        return NULL;
    unlink(path);
    FILE *spool = fdopen(descriptor, "w+");
    if (!spool)
        close(descriptor);
    return spool;
}

static bool fail_to_write(const recording_output *output, hop_error *error)
{
    return hop_fail(error, HOP_FAILED, "cannot write %s: %s", output->file.path, strerror(errno));
}

/* An archive states each member's size before it, so the members wait in spools. */
static bool open_archive(recording_output *output, const char *name, const char *in,
                         hop_error *error)
{
    if (!open_file(&output->file, name, NULL, "", in, error))
        return false;
    int length = (int)(strlen(basename(name)) - strlen(HOP_SIGMF_ARCHIVE));
    snprintf(output->archive_name, sizeof output->archive_name, "%.*s", length ? length : NAME_MAX,
             basename(name));
    output->data = open_spool(&output->file);
    output->meta = open_spool(&output->file);
    return (output->data && output->meta) || fail_to_write(output, error);
}

static bool open_files(recording_output *output, const char *name, bool sigmf, const char *in,
                       hop_error *error)
{
    if (hop_name_ending(name, HOP_SIGMF_ARCHIVE))
        return open_archive(output, name, in, error);
    const char *end = hop_name_ending(name, HOP_SIGMF_META);
    end = end ? end : hop_name_ending(name, HOP_SIGMF_DATA);
    bool pair = sigmf || end;
    if (!open_file(&output->file, name, end, pair ? HOP_SIGMF_DATA : "", in, error) ||
        (pair && !open_file(&output->meta_file, name, end, HOP_SIGMF_META, in, error)))
        return false;
    output->data = output->file.stream;
    output->meta = output->meta_file.stream;
    return true;
}

bool recording_output_open(recording_output *output, const char *name, bool sigmf, const char *in,
                           const recording_options *options, hop_error *error)
{
    *output = (recording_output){.format = options->format};
    if (!open_files(output, name, sigmf, in, error))
        return false;
    if (output->meta)
        hop_sigmf_begin(output->meta, &(hop_sigmf){.layout.format = options->format,
                                                   .rate_hz = options->rate_hz,
                                                   .symbol_rate_hz = options->symbol_rate_hz,
                                                   .offset_hz = options->offset_hz});
    return true;
}

void recording_output_write(void *context, const float complex *samples, size_t count)
{
    recording_output *output = context;
    float gain = hop_iq_is_integer(output->format) ? 1 / PEAK : 1;
    uint8_t bytes[BLOCK * HOP_IQ_SAMPLE_BYTES_MAX];
    for (size_t done = 0; done < count && !ferror(output->data); done += BLOCK) {
        size_t piece = HOP_MIN(count - done, BLOCK);
        hop_iq_encode(output->format, samples + done, gain, bytes, piece);
        fwrite(bytes, hop_iq_sample_bytes(output->format), piece, output->data);
    }
}

void recording_output_annotate(recording_output *output, uint64_t start, uint64_t count,
                               const char *label)
{
    if (output->meta)
        hop_sigmf_annotate(output->meta, !output->annotated, start, count, label);
    output->annotated = true;
}

static bool flushes(FILE *stream)
{
    return !stream || (fflush(stream) == 0 && !ferror(stream));
}

bool recording_output_flush(recording_output *output, hop_error *error)
{
    return (flushes(output->data) && flushes(output->meta)) || fail_to_write(output, error);
}

bool recording_output_commit(recording_output *output, hop_error *error)
{
    if (output->meta)
        hop_sigmf_end(output->meta);
    /* Both files of a pair are written out before either replaces an earlier one. */
    if (!recording_output_flush(output, error))
        return false;
    if (output->archive_name[0] && !hop_sigmf_pack(output->file.stream, output->archive_name,
                                                   output->meta, output->data, error))
        return false;
    return hop_output_commit(&output->file, error) &&
           (!output->meta_file.stream || hop_output_commit(&output->meta_file, error));
}

void recording_output_close(recording_output *output)
{
    if (output->archive_name[0] && output->data)
        fclose(output->data);
    if (output->archive_name[0] && output->meta)
        fclose(output->meta);
    hop_output_discard(&output->file);
    hop_output_discard(&output->meta_file);
}
