/* Reads a descriptor directly, and an archive through libarchive. */
#include "hw/byte_source.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum { ARCHIVE_BLOCK_BYTES = 65536, STOP_CHECK_MS = 200 };

const char *hop_name_ending(const char *name, const char *ending)
{
    size_t length = strlen(name), tail = strlen(ending);
    return length >= tail && strcasecmp(name + length - tail, ending) == 0 ? name + length - tail
                                                                           : NULL;
}

static bool fail_to_read(const hop_byte_source *source, hop_error_kind kind, hop_error *error)
{
    const char *cause = source->archive ? archive_error_string(source->archive) : strerror(errno);
    return hop_fail(error, kind, "cannot read %s: %s", source->name,
                    cause ? cause : "the archive is damaged");
}

bool hop_source_open(hop_byte_source *source, const char *path, hop_error *error)
{
    bool piped = strcmp(path, "-") == 0;
    *source = (hop_byte_source){.size = HOP_SIZE_UNKNOWN};
    snprintf(source->name, sizeof source->name, "%s", piped ? "standard input" : path);
    source->descriptor = piped ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (source->descriptor < 0 || fstat(source->descriptor, &status) != 0)
        return fail_to_read(source, HOP_BAD_INPUT, error);
    if (S_ISREG(status.st_mode))
        source->size = (uint64_t)status.st_size;
    if (!S_ISDIR(status.st_mode))
        return true;
    hop_source_close(source);
    return hop_fail(error, HOP_BAD_INPUT, "%s is a directory; name a file in it", source->name);
}

static bool find_member(hop_byte_source *source, const char *ending, hop_error *error)
{
    struct archive_entry *entry = NULL;
    int status = 0;
    while ((status = archive_read_next_header(source->archive, &entry)) == ARCHIVE_OK ||
           status == ARCHIVE_WARN) {
        const char *name = archive_entry_pathname(entry);
        /* macOS adds a "._" twin of each file. */
        if (name && hop_name_ending(name, ending) && strncmp(basename(name), "._", 2) != 0) {
            snprintf(source->name, sizeof source->name, "%s", name);
            source->size = archive_entry_size_is_set(entry) ? (uint64_t)archive_entry_size(entry)
                                                            : HOP_SIZE_UNKNOWN;
            return true;
        }
    }
    if (status != ARCHIVE_EOF)
        return fail_to_read(source, HOP_BAD_INPUT, error);
    return hop_fail(error, HOP_BAD_INPUT, "%s holds no %s file", source->name, ending);
}

bool hop_source_open_member(hop_byte_source *source, const char *path, const char *ending,
                            hop_error *error)
{
    if (!hop_source_open(source, path, error))
        return false;
    source->archive = archive_read_new();
    if (!source->archive) {
        hop_source_close(source);
        return hop_fail_memory(error);
    }
    archive_read_support_filter_gzip(source->archive);
    archive_read_support_filter_xz(source->archive);
    archive_read_support_format_tar(source->archive);
    archive_read_support_format_zip(source->archive);
    if (archive_read_open_fd(source->archive, source->descriptor, ARCHIVE_BLOCK_BYTES) != 0)
        fail_to_read(source, HOP_BAD_INPUT, error);
    else if (find_member(source, ending, error))
        return true;
    hop_source_close(source);
    return false;
}

void hop_source_close(hop_byte_source *source)
{
    archive_read_free(source->archive);
    if (source->descriptor > STDIN_FILENO)
        close(source->descriptor);
    source->archive = NULL;
    source->descriptor = -1;
}

bool hop_source_stopped(const hop_byte_source *source)
{
    return source->stop && *source->stop;
}

bool hop_source_read(hop_byte_source *source, void *bytes, size_t room, size_t *size,
                     hop_error *error)
{
    *size = 0;
    struct pollfd input = {.fd = source->descriptor, .events = POLLIN};
    while (!hop_source_stopped(source)) {
        if (source->size == HOP_SIZE_UNKNOWN && poll(&input, 1, STOP_CHECK_MS) <= 0)
            continue;
        ssize_t got = source->archive ? archive_read_data(source->archive, bytes, room)
                                      : read(source->descriptor, bytes, room);
        if (got >= 0) {
            *size = (size_t)got;
            break;
        }
        if (source->archive || (errno != EINTR && errno != EAGAIN))
            return fail_to_read(source, source->archive ? HOP_BAD_INPUT : HOP_FAILED, error);
    }
    return true;
}

bool hop_source_fill(hop_byte_source *source, void *bytes, size_t room, size_t *size,
                     hop_error *error)
{
    *size = 0;
    for (size_t got = 1; got && *size < room; *size += got)
        if (!hop_source_read(source, (uint8_t *)bytes + *size, room - *size, &got, error))
            return false;
    return true;
}
