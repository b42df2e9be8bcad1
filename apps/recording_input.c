/* Tells raw samples from a SigMF pair, a SigMF archive, and files that are no recording at all. */
#include "apps/recording_input.h"

#include <ctype.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/numeric.h"
#include "lab/text/quantity.h"
#include "lab/text/text_file.h"

#define META_BYTES_MAX ((size_t)256 << 20)

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

static bool is_archive(const char *name)
{
    return hop_name_ending(name, HOP_SIGMF_ARCHIVE) || hop_name_ending(name, ".sigmf.gz") ||
           hop_name_ending(name, ".sigmf.xz") || hop_name_ending(name, ".sigmf.zip");
}

/* Writes the name, up to `end` if that is given, then the ending. */
static char *join(char path[PATH_MAX], const char *name, const char *end, const char *ending)
{
    int length = end ? (int)(end - name) : PATH_MAX;
    if (snprintf(path, PATH_MAX, "%.*s%s", length, name, ending) >= PATH_MAX)
        path[0] = '\0'; /* no file has such a name, but one might have its start */
    return path;
}

/* Returns whether the name stands for an archive. */
static bool locate(recording_input *input, const char *name)
{
    const char *meta = hop_name_ending(name, HOP_SIGMF_META);
    const char *end = meta ? meta : hop_name_ending(name, HOP_SIGMF_DATA);
    bool may_be_base = strcmp(name, "-") != 0 && !is_file(name);
    if (end || (may_be_base && is_file(join(input->meta_path, name, NULL, HOP_SIGMF_META)))) {
        join(input->meta_path, name, end, meta ? meta : HOP_SIGMF_META);
        join(input->data_path, name, end, end && !meta ? end : HOP_SIGMF_DATA);
        return false;
    }
    if (!may_be_base || !is_file(join(input->data_path, name, NULL, HOP_SIGMF_ARCHIVE)))
        join(input->data_path, name, NULL, "");
    bool archive = is_archive(input->data_path);
    join(input->meta_path, archive ? input->data_path : "", NULL, "");
    return archive;
}

/* Frees the text. */
static bool parse_meta(recording_input *input, char *text, hop_error *error)
{
    if (!text)
        return false;
    bool parsed = hop_sigmf_parse(text, &input->meta, error);
    free(text);
    return parsed || hop_fail_in(error, "%s", input->meta_path);
}

/* The file that the metadata names, in the metadata's own folder. */
static char *dataset_path(char path[PATH_MAX], const char *meta_name, const hop_sigmf *meta)
{
    return join(path, meta_name, basename(meta_name), meta->dataset);
}

static bool open_pair(recording_input *input, const recording_options *options, hop_error *error)
{
    if (!is_file(input->meta_path) && is_file(input->data_path)) {
        if (!options->has_format)
            return hop_fail(error, HOP_BAD_INPUT,
                            "%s is missing; fetch it, or give --format and --rate",
                            input->meta_path);
        input->meta_path[0] = '\0';
        return hop_source_open(&input->source, input->data_path, error);
    }
    if (!parse_meta(input, hop_text_read(input->meta_path, META_BYTES_MAX, error), error))
        return false;
    if (input->meta.dataset[0])
        dataset_path(input->data_path, input->meta_path, &input->meta);
    if (!is_file(input->data_path))
        return hop_fail(error, HOP_BAD_INPUT,
                        "%s holds only metadata, and the data file %s is missing; put it there",
                        input->meta_path, input->data_path);
    return hop_source_open(&input->source, input->data_path, error);
}

static char *read_member(hop_byte_source *source, hop_error *error)
{
    size_t room = (size_t)HOP_MIN(source->size, META_BYTES_MAX), size = 0;
    uint8_t *bytes = malloc(room + 1);
    char *text = NULL;
    if (!bytes)
        hop_fail_memory(error);
    else if (hop_source_fill(source, bytes, room, &size, error))
        text = hop_text_decode(source->name, (hop_bytes){bytes, size}, error);
    free(bytes);
    return text;
}

static bool open_archive(recording_input *input, hop_error *error)
{
    hop_byte_source *source = &input->source;
    if (!hop_source_open_member(source, input->meta_path, HOP_SIGMF_META, error) ||
        !parse_meta(input, read_member(source, error), error))
        return false;
    char member[PATH_MAX];
    join(member, source->name, hop_name_ending(source->name, HOP_SIGMF_META), HOP_SIGMF_DATA);
    if (input->meta.dataset[0])
        dataset_path(member, source->name, &input->meta);
    hop_source_close(source);
    return hop_source_open_member(source, input->data_path, member, error);
}

static bool is_text(const uint8_t *bytes, size_t size)
{
    size_t ascii = 0;
    for (size_t i = 0; i < size; i++) {
        if (iscntrl(bytes[i]) && !isspace(bytes[i]))
            return false;
        ascii += bytes[i] < 0x80;
    }
    return 10 * ascii >= 8 * size;
}

/* Floats never look like these. Integers may, so a user who names such a format is believed. */
static bool refuse_other_files(const hop_byte_source *source, hop_error *error)
{
    uint8_t head[512];
    ssize_t size = pread(source->descriptor, head, sizeof head, 0);
    if (size >= 12 && memcmp(head + 8, "WAVE", 4) == 0)
        return hop_fail(error, HOP_BAD_INPUT,
                        "%s is a WAV file, not raw samples; if its two channels are I and Q, give "
                        "its --format (ci16 or cu8) and --rate, or convert it to raw cf32",
                        source->name);
    if (size >= 8 && is_text(head, (size_t)size))
        return hop_fail(error, HOP_BAD_INPUT,
                        "%s is text, not samples; give a recording, such as tx writes",
                        source->name);
    return true;
}

static void adopt(const char *flag, bool given, double *value, double recorded)
{
    if (!given)
        *value = recorded;
    else if (recorded != 0 && recorded != *value)
        warnx("using %s %s, though the metadata says %s", flag,
              hop_quantity_format(*value, HOP_UNIT_HERTZ).text,
              hop_quantity_format(recorded, HOP_UNIT_HERTZ).text);
}

static void adopt_meta(const hop_sigmf *meta, recording_options *options)
{
    const char *flag = hop_iq_format_name(options->format);
    const char *recorded = hop_iq_format_name(meta->layout.format);
    if (!options->has_format)
        options->format = meta->layout.format;
    else if (strcmp(flag, recorded) != 0)
        warnx("using --format %s, though the metadata says %s", flag, recorded);
    options->has_format = true;
    adopt("--rate", options->rate_hz != 0, &options->rate_hz, meta->rate_hz);
    adopt("--symbol-rate", options->symbol_rate_hz != 0, &options->symbol_rate_hz,
          meta->symbol_rate_hz);
    adopt("--offset", options->has_offset, &options->offset_hz, meta->offset_hz);
    if (options->rate_hz == 0)
        warnx("the metadata has no sample rate; assuming 2 samples a symbol, or give --rate");
}

static bool open_source(recording_input *input, const char *name, const recording_options *options,
                        hop_error *error)
{
    if (locate(input, name))
        return open_archive(input, error);
    if (input->meta_path[0])
        return open_pair(input, options, error);
    return hop_source_open(&input->source, name, error);
}

bool recording_input_open(recording_input *input, const char *name, recording_options *options,
                          hop_error *error)
{
    *input = (recording_input){.meta.layout.channels = 1, .source.descriptor = -1};
    if (!open_source(input, name, options, error))
        return false;
    if (input->meta_path[0])
        adopt_meta(&input->meta, options);
    if (!recording_settle(options, name, &input->tuning, error))
        return false;
    input->meta.layout.format = options->format;
    return input->meta_path[0] || hop_iq_is_integer(options->format) ||
           refuse_other_files(&input->source, error);
}

void recording_input_close(recording_input *input)
{
    hop_source_close(&input->source);
    hop_sigmf_free(&input->meta);
}
