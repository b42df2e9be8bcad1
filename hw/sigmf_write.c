/* Writes SigMF metadata as a stream, since a tree of JSON would grow with the recording. */
#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "hw/sigmf.h"

void hop_sigmf_begin(FILE *out, const hop_sigmf *meta)
{
    fprintf(out,
            "{\n"
            "  \"global\": {\n"
            "    \"core:version\": \"1.2.0\",\n"
            "    \"core:datatype\": \"%s\",\n"
            "    \"core:sample_rate\": %.17g,\n"
            "    \"core:recorder\": \"softhop " SOFTHOP_VERSION "\",\n"
            "    \"core:extensions\": "
            "[{\"name\": \"softhop\", \"version\": \"1.0.0\", \"optional\": true}],\n"
            "    \"softhop:symbol_rate\": %.17g,\n"
            "    \"softhop:offset\": %.17g\n"
            "  },\n"
            "  \"captures\": [{\"core:sample_start\": 0}],\n"
            "  \"annotations\": [",
            hop_iq_format_name(meta->layout.format), meta->rate_hz, meta->symbol_rate_hz,
            meta->offset_hz);
}

void hop_sigmf_annotate(FILE *out, bool first, uint64_t start, uint64_t count, const char *label)
{
    fprintf(out,
            "%s\n    {\"core:sample_start\": %" PRIu64 ", \"core:sample_count\": %" PRIu64
            ", \"core:label\": \"%s\"}",
            first ? "" : ",", start, count, label);
}

void hop_sigmf_end(FILE *out)
{
    fputs("\n  ]\n}\n", out);
}

static bool pack_member(struct archive *archive, const char *name, const char *ending, FILE *file)
{
    struct archive_entry *entry = fflush(file) == 0 && !ferror(file) ? archive_entry_new() : NULL;
    if (!entry)
        return false;
    char text[2 * PATH_MAX];
    snprintf(text, sizeof text, "%s/%s%s", name, name, ending);
    archive_entry_set_pathname(entry, text);
    archive_entry_set_mode(entry, AE_IFREG | 0644);
    archive_entry_set_size(entry, ftello(file));
    bool packed =
        archive_write_header(archive, entry) >= ARCHIVE_WARN && fseeko(file, 0, SEEK_SET) == 0;
    archive_entry_free(entry);
    for (size_t size = 0; packed && (size = fread(text, 1, sizeof text, file));)
        packed = archive_write_data(archive, text, size) == (ssize_t)size;
    return packed && !ferror(file);
}

bool hop_sigmf_pack(FILE *out, const char *name, FILE *meta, FILE *data, hop_error *error)
{
    struct archive *archive = archive_write_new();
    if (!archive)
        return hop_fail_memory(error);
    bool packed = archive_write_set_format_pax(archive) == ARCHIVE_OK &&
                  archive_write_open_FILE(archive, out) == ARCHIVE_OK &&
                  pack_member(archive, name, HOP_SIGMF_META, meta) &&
                  pack_member(archive, name, HOP_SIGMF_DATA, data) &&
                  archive_write_close(archive) == ARCHIVE_OK;
    if (!packed)
        hop_fail(error, HOP_FAILED, "cannot write the archive %s: %s", name, strerror(errno));
    archive_write_free(archive);
    return packed;
}
