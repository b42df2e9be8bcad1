/* SigMF: the JSON file that says what a file of samples holds, and the archive of the two. */
#ifndef HW_SIGMF_H
#define HW_SIGMF_H

#include <stdio.h>

#include "hw/iq_file.h"

#define HOP_SIGMF_META ".sigmf-meta"
#define HOP_SIGMF_DATA ".sigmf-data"
#define HOP_SIGMF_ARCHIVE ".sigmf"

typedef struct {
    hop_iq_layout layout;
    double rate_hz, symbol_rate_hz, offset_hz; /* 0 where the file is silent */
    char dataset[NAME_MAX + 1];                /* the samples' file, unless it has the usual name */
} hop_sigmf;

/* Takes UTF-8. An error gives only the cause. Free the result even then. */
bool hop_sigmf_parse(const char *text, hop_sigmf *meta, hop_error *error);
void hop_sigmf_free(hop_sigmf *meta);

/* These write the metadata of one channel as it grows. Errors stay in the stream. */
void hop_sigmf_begin(FILE *out, const hop_sigmf *meta);
void hop_sigmf_annotate(FILE *out, bool first, uint64_t start, uint64_t count, const char *label);
void hop_sigmf_end(FILE *out);

/* Packs two files that were just written, and can be read back, as the recording `name`. */
bool hop_sigmf_pack(FILE *out, const char *name, FILE *meta, FILE *data, hop_error *error);

#endif
