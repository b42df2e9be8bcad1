/* A file that appears whole or not at all, so that a failure never spoils an earlier result. */
#ifndef LAB_OUTPUT_FILE_H
#define LAB_OUTPUT_FILE_H

#include <limits.h>
#include <stdio.h>

#include "core/error.h"

typedef struct {
    FILE *stream;
    char path[PATH_MAX];
    char draft[PATH_MAX + 32]; /* empty when writing straight to a pipe or a device */
} hop_output_file;

/* Opens a draft beside the path. "-" is standard output. */
bool hop_output_open(hop_output_file *file, const char *path, hop_error *error);
bool hop_output_open_in(hop_output_file *file, const char *folder, const char *name,
                        hop_error *error);

/* Closes the draft and moves it to the path. On any write error it removes the draft instead. */
bool hop_output_commit(hop_output_file *file, hop_error *error);
void hop_output_discard(hop_output_file *file);

/* Commits it if it was written. If not, discards it, and puts its name before the error. */
bool hop_output_commit_if(bool written, hop_output_file *file, hop_error *error);

/* Makes the folder and its parents, and checks that files can be created there. */
bool hop_output_folder(const char *path, hop_error *error);

#endif
