/* What `tx` writes: raw samples, a SigMF pair or a SigMF archive, whole or not at all. */
#ifndef APPS_RECORDING_OUTPUT_H
#define APPS_RECORDING_OUTPUT_H

#include "apps/recording_options.h"
#include "lab/output_file.h"

typedef struct {
    hop_iq_format format;
    hop_output_file file, meta_file; /* `file` holds the samples, or the archive */
    FILE *data, *meta;               /* `meta` may be NULL */
    char archive_name[NAME_MAX + 1]; /* empty for anything but an archive */
    bool annotated;
} recording_output;

/* The name decides the kind, unless `sigmf` makes it the base of a pair. It spares the file `in`.
 */
bool recording_output_open(recording_output *output, const char *name, bool sigmf, const char *in,
                           const recording_options *options, hop_error *error);

/* A hop_sample_sink, for samples of mean power 1. */
void recording_output_write(void *context, const float complex *samples, size_t count);
void recording_output_annotate(recording_output *output, uint64_t start, uint64_t count,
                               const char *label);

/* Sends on what was written, and fails if any of it was lost. */
bool recording_output_flush(recording_output *output, hop_error *error);
bool recording_output_commit(recording_output *output, hop_error *error);

/* Discards whatever was not committed. Call it even when opening failed. */
void recording_output_close(recording_output *output);

#endif
