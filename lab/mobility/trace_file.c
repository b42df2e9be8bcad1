/* Tells a movement file's format from its content, and says where in it a fault lies. */
#include "lab/mobility/trace_file.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "lab/mobility/gpx.h"
#include "lab/text/text_file.h"

/* The first character that is not blank, nor in a comment. */
static char first_mark(const char *text)
{
    while (*(text += strspn(text, " \t\n")) == '#')
        text = strchrnul(text, '\n');
    return *text;
}

static bool read_text(hop_trace_source *source, bool alone, hop_location *origin, hop_trace *trace)
{
    char mark = first_mark(source->text);
    if (mark == '<')
        return hop_gpx_read(source, origin, trace);
    if (!alone)
        return hop_fail(source->error, HOP_BAD_INPUT,
                        "this is not GPX, the one format that may come as a list of files");
    if (mark == '{')
        return hop_fail(source->error, HOP_BAD_INPUT,
                        "JSON is not a movement file; give NetJSON as channel.topology");
    if (isdigit((unsigned char)mark) || (mark && strchr("+-.", mark)))
        return hop_bonnmotion_read(source, trace);
    if (strchr(source->text, '$') && !hop_ns2_read(source, trace))
        return false;
    source->line = 0;
    return trace->count || hop_fail(source->error, HOP_BAD_INPUT,
                                    "it places no node; expected ns-2 movements, BonnMotion's "
                                    "\"time x y\" lines, or GPX tracks");
}

static bool blame(const hop_trace_source *source)
{
    if (source->line)
        return hop_fail_in(source->error, "%s:%u", source->path, source->line);
    return hop_fail_in(source->error, "%s", source->path);
}

bool hop_trace_read(hop_trace *trace, const char *const *paths, size_t count, hop_error *error)
{
    hop_location origin = {0, 0};
    bool is_gpx = false;
    for (size_t i = 0; i < count; i++) {
        char *text = hop_text_read(paths[i], HOP_TRACE_BYTES_MAX, error);
        if (!text)
            return false;
        is_gpx = first_mark(text) == '<';
        hop_trace_source source = {.path = paths[i], .text = text, .error = error};
        bool good = read_text(&source, count == 1, &origin, trace);
        free(text);
        if (!good)
            return blame(&source);
    }
    if (is_gpx)
        hop_gpx_start_clock(trace);
    return true;
}
