/* Bytes in order, from a file, a pipe or a member of an archive. */
#ifndef HW_BYTE_SOURCE_H
#define HW_BYTE_SOURCE_H

#include <limits.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

#include "core/error.h"

#define HOP_SIZE_UNKNOWN UINT64_MAX

typedef struct {
    char name[PATH_MAX]; /* of the file, or of the member */
    uint64_t size;
    const atomic_bool *stop; /* if given, raising it ends the bytes, even those of a silent pipe */
    int descriptor;
    struct archive *archive;
} hop_byte_source;

/* "-" is standard input. */
bool hop_source_open(hop_byte_source *source, const char *path, hop_error *error);

/* The first member whose name ends so, in a tar or zip archive that may be compressed. */
bool hop_source_open_member(hop_byte_source *source, const char *path, const char *ending,
                            hop_error *error);
void hop_source_close(hop_byte_source *source);

bool hop_source_stopped(const hop_byte_source *source);

/* Gives what has come; none at the end. */
bool hop_source_read(hop_byte_source *source, void *bytes, size_t room, size_t *size,
                     hop_error *error);

/* Waits until the room is full, or the end. */
bool hop_source_fill(hop_byte_source *source, void *bytes, size_t room, size_t *size,
                     hop_error *error);

/* Where the ending, in either case, starts in the name; NULL if the name ends otherwise. */
const char *hop_name_ending(const char *name, const char *ending);

#endif
