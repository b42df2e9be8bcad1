/* The readers behind trace_file.h, and what they share. */
#ifndef LAB_MOBILITY_FORMATS_H
#define LAB_MOBILITY_FORMATS_H

#include "lab/mobility/trace.h"

typedef struct {
    const char *path;
    char *text;    /* from hop_text_read; a reader may cut it up */
    unsigned line; /* the one being read, or 0. After a failure, the one to blame. */
    hop_error *error;
} hop_trace_source;

/* A reader's message gives only the cause; the caller adds the path and the line. */
bool hop_ns2_read(hop_trace_source *source, hop_trace *trace);
bool hop_bonnmotion_read(hop_trace_source *source, hop_trace *trace);

/* These read one word as a number, and check its range. `what` names it in a message. */
bool hop_trace_number(const char *word, const char *what, double low, double high, double *number,
                      hop_error *error);
bool hop_trace_time(const char *word, hop_time *time, hop_error *error);
bool hop_trace_coordinate(const char *word, double *metres, hop_error *error);

#endif
