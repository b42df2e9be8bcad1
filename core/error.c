#include "core/error.h"

#include <stdarg.h>
#include <stdio.h>

bool hop_fail(hop_error *error, hop_error_kind kind, const char *format, ...)
{
    if (!error)
        return false;
    error->kind = kind;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return false;
}

bool hop_fail_in(hop_error *error, const char *format, ...)
{
    if (!error)
        return false;
    hop_error inner = *error;
    char context[sizeof inner.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    return hop_fail(error, inner.kind, "%s: %s", context, inner.message);
}

bool hop_fail_memory(hop_error *error)
{
    return hop_fail(error, HOP_FAILED, "out of memory");
}
