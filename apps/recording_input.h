/* Finds out what the name given to `rx` stands for, and opens its samples. */
#ifndef APPS_RECORDING_INPUT_H
#define APPS_RECORDING_INPUT_H

#include "apps/recording_options.h"

typedef struct {
    char meta_path[PATH_MAX], data_path[PATH_MAX]; /* no metadata: empty; an archive: the same */
    hop_sigmf meta;
    hop_byte_source source;
    hop_tuning tuning;
} recording_input;

/* Settles the options too, from the metadata where flags are silent. Close it even on failure. */
bool recording_input_open(recording_input *input, const char *name, recording_options *options,
                          hop_error *error);
void recording_input_close(recording_input *input);

#endif
