/* Users' movement files: ns-2, BonnMotion and GPX, told apart by their content. */
#ifndef LAB_MOBILITY_TRACE_FILE_H
#define LAB_MOBILITY_TRACE_FILE_H

#include "lab/mobility/trace.h"

/* Fills an empty trace, which is the caller's to free either way. Only GPX may come in several. */
bool hop_trace_read(hop_trace *trace, const char *const *paths, size_t count, hop_error *error);

#endif
