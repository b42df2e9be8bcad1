/* Errors as values: a function that can fail returns false or NULL, and fills one of these. */
#ifndef CORE_ERROR_H
#define CORE_ERROR_H

#include <stdbool.h>

/* The values are the program's exit statuses. */
typedef enum { HOP_FAILED = 1, HOP_BAD_INPUT = 2 } hop_error_kind;

typedef struct {
    hop_error_kind kind;
    char message[1024]; /* names the cause and, where there is one, the remedy */
} hop_error;

/* Fills the error, unless that is NULL. Returns false, for `return hop_fail(...)`. */
__attribute__((format(printf, 3, 4))) bool hop_fail(hop_error *error, hop_error_kind kind,
                                                    const char *format, ...);

/* Puts "context: " before the message of an error on its way up. Returns false. */
__attribute__((format(printf, 2, 3))) bool hop_fail_in(hop_error *error, const char *format, ...);

bool hop_fail_memory(hop_error *error);

#endif
