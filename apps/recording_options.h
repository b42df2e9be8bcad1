/* The flags that describe a recording, and the checks, which `tx` and `rx` share. */
#ifndef APPS_RECORDING_OPTIONS_H
#define APPS_RECORDING_OPTIONS_H

#include <argp.h>

#include "hw/rate_converter.h"
#include "hw/sigmf.h"

typedef struct {
    hop_iq_format format;
    double rate_hz, symbol_rate_hz, offset_hz; /* a rate that was not given is 0 */
    bool has_format, has_offset;
} recording_options;

/* A child parser, whose input is a zeroed recording_options. */
extern const struct argp recording_parser;

/* Fills in the defaults, and refuses a signal that the recording cannot hold. */
bool recording_settle(recording_options *options, const char *path, hop_tuning *tuning,
                      hop_error *error);

/* Refuses an output that is the same regular file as the input. Either may be "-". */
bool recording_spares(const char *in, const char *out, hop_error *error);

#endif
