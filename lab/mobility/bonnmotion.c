/* Reads BonnMotion's own format: a line a node, of "time x y" over and over, or "time x y z". */
#include <stdlib.h>
#include <string.h>

#include "lab/mobility/formats.h"

#define BLANKS " \t"

enum { UNMARKED = 0, FLAT = 3, WITH_HEIGHT = 4 }; /* the numbers in one waypoint */

static size_t marked_width(const char *text)
{
    text += strspn(text, BLANKS "\n");
    if (text[0] != '#')
        return UNMARKED;
    text += 1 + strspn(text + 1, BLANKS);
    if (strncasecmp(text, "2D", 2) == 0)
        return FLAT;
    return strncasecmp(text, "3D", 2) == 0 ? WITH_HEIGHT : UNMARKED;
}

/* Whether every line also makes sense four numbers at a time, with the times rising. */
static bool could_have_height(const char *text)
{
    size_t count = 0;
    double time = -1;
    while (*(text += strspn(text, BLANKS))) {
        if (*text == '#' || *text == '\n') {
            if (count % WITH_HEIGHT)
                return false;
            text = strchrnul(text + (*text == '#'), '\n');
            text += *text == '\n';
            time = -1;
            continue;
        }
        if (count++ % WITH_HEIGHT == 0) {
            double next = strtod(text, NULL);
            if (next <= time)
                return false;
            time = next;
        }
        text += strcspn(text, BLANKS "#\n");
    }
    return true;
}

static bool read_line(char *line, size_t width, hop_trace *trace, hop_error *error)
{
    size_t node = trace->count, count = 0;
    hop_time time = 0, before = 0;
    double place[WITH_HEIGHT] = {0};
    for (char *rest, *word = strtok_r(line, BLANKS, &rest); word;
         word = strtok_r(NULL, BLANKS, &rest)) {
        size_t column = count++ % width;
        if (column ? !hop_trace_coordinate(word, &place[column], error)
                   : !hop_trace_time(word, &time, error))
            return false;
        if (time < before)
            return hop_fail(error, HOP_BAD_INPUT,
                            "expected times in order, found %.12g s after %.12g s",
                            hop_to_seconds(time), hop_to_seconds(before));
        before = time;
        if (column == width - 1 &&
            !hop_trace_add(trace, node, time, (hop_position){place[1], place[2]}, error))
            return false;
    }
    return count % width == 0 ||
           hop_fail(error, HOP_BAD_INPUT,
                    "the line is cut short: its %zu numbers are not whole sets of \"time x y%s\"",
                    count, width == FLAT ? "" : " z");
}

bool hop_bonnmotion_read(hop_trace_source *source, hop_trace *trace)
{
    size_t width = marked_width(source->text);
    if (width == UNMARKED && could_have_height(source->text)) {
        source->line = 1;
        return hop_fail(source->error, HOP_BAD_INPUT,
                        "the numbers could be \"time x y z\"; add a first line of #3D if they are, "
                        "or #2D if they are \"time x y\"");
    }
    for (char *rest = source->text; rest;) {
        char *line = strsep(&rest, "\n");
        source->line++;
        if (!read_line(strsep(&line, "#"), width ? width : FLAT, trace, source->error))
            return false;
    }
    return true;
}
