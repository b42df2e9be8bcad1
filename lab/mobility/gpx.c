/* Follows gpx/trk/trkseg/trkpt/time through Expat, and passes over every other element. */
#include "lab/mobility/gpx.h"

#include <expat.h>
#include <stdio.h>
#include <string.h>

#include "lab/text/text_file.h"
#include "lab/text/timestamp.h"

#define DEPTH_MAX 64

typedef enum { OUTSIDE, IN_GPX, IN_TRACK, IN_SEGMENT, IN_POINT, IN_TIME } level;

typedef struct {
    XML_Parser parser;
    hop_trace_source *source;
    hop_location *origin;
    hop_trace *trace;
    unsigned first_line;
    bool failed;
    unsigned depth;
    level followed; /* how many of the open elements are on the way to a point's time */
    size_t node;
    hop_location location;
    char time[128];
} reader;

static void note_line(reader *gpx)
{
    gpx->source->line = gpx->first_line + (unsigned)XML_GetCurrentLineNumber(gpx->parser) - 1;
}

static void stop(reader *gpx)
{
    gpx->failed = true;
    XML_StopParser(gpx->parser, XML_FALSE);
}

static bool is_named(const char *name, const char *expected)
{
    const char *colon = strchr(name, ':');
    return strcasecmp(colon ? colon + 1 : name, expected) == 0;
}

static bool read_degrees(const char **attributes, const char *name, double limit, double *degrees,
                         hop_error *error)
{
    for (; *attributes; attributes += 2)
        if (is_named(attributes[0], name))
            return hop_trace_number(attributes[1], "degrees", -limit, limit, degrees, error);
    return hop_fail(error, HOP_BAD_INPUT, "this trkpt has no %s", name);
}

static bool open_element(reader *gpx, const char *name, const char **attributes)
{
    static const char *const way[] = {"gpx", "trk", "trkseg", "trkpt", "time"};
    hop_error *error = gpx->source->error;
    note_line(gpx);
    if (gpx->depth == DEPTH_MAX)
        return hop_fail(error, HOP_BAD_INPUT, "nested deeper than the limit of %d", DEPTH_MAX);
    if (gpx->depth++ != gpx->followed || gpx->followed == IN_TIME)
        return true;
    if (!is_named(name, way[gpx->followed])) {
        if (gpx->followed == OUTSIDE)
            return hop_fail(error, HOP_BAD_INPUT,
                            "this XML is <%.40s>, not GPX; from SUMO, export ns-2 movements with "
                            "traceExporter.py",
                            name);
        return !is_named(name, "trkpt") ||
               hop_fail(error, HOP_BAD_INPUT, "a trkpt belongs in a trkseg, within a trk");
    }
    if (++gpx->followed == IN_TRACK)
        gpx->node = gpx->trace->count;
    if (gpx->followed != IN_POINT)
        return true;
    gpx->time[0] = '\0';
    return read_degrees(attributes, "lat", 90, &gpx->location.latitude, error) &&
           read_degrees(attributes, "lon", 180, &gpx->location.longitude, error);
}

static bool read_time(const reader *gpx, hop_time *time)
{
    hop_error *error = gpx->source->error;
    if (!gpx->time[0])
        return hop_fail(error, HOP_BAD_INPUT,
                        "this trkpt has no time; export the track with times, or remove the point");
    if (!hop_timestamp_parse(gpx->time, time))
        return hop_fail(error, HOP_BAD_INPUT,
                        "expected a time such as 2020-12-18T06:24:32Z, found \"%.40s\"", gpx->time);
    if (gpx->node == gpx->trace->count)
        return true;
    const hop_track *track = &gpx->trace->tracks[gpx->node];
    hop_time before = track->points[track->count - 1].time;
    return *time >= before ||
           hop_fail(error, HOP_BAD_INPUT,
                    "%.40s is %.12g s before the point before it; expected times in order",
                    gpx->time, hop_to_seconds(before - *time));
}

static bool add_point(reader *gpx)
{
    hop_time time = 0;
    if (!read_time(gpx, &time))
        return false;
    if (gpx->trace->count == 0)
        *gpx->origin = gpx->location;
    hop_position at = hop_project(*gpx->origin, gpx->location);
    double km = hypot(at.x, at.y) / 1e3;
    if (km > HOP_GPX_REACH_KM)
        return hop_fail(gpx->source->error, HOP_BAD_INPUT,
                        "this trkpt is %.0f km from the first, past the limit of %d km for one "
                        "flat map; remove it if it is a false fix",
                        km, HOP_GPX_REACH_KM);
    return hop_trace_add(gpx->trace, gpx->node, time, at, gpx->source->error);
}

static void on_start(void *context, const char *name, const char **attributes)
{
    reader *gpx = context;
    if (!gpx->failed && !open_element(gpx, name, attributes))
        stop(gpx);
}

static void on_end(void *context, const char *name)
{
    (void)name;
    reader *gpx = context;
    if (gpx->failed || gpx->depth-- != gpx->followed)
        return;
    if (gpx->followed-- == IN_POINT && !add_point(gpx))
        stop(gpx);
}

static void on_text(void *context, const char *text, int length)
{
    reader *gpx = context;
    size_t used = strlen(gpx->time);
    for (; !used && length && strchr(" \t\n", *text); length--)
        text++;
    if (gpx->followed == IN_TIME)
        snprintf(gpx->time + used, sizeof gpx->time - used, "%.*s", length, text);
}

/* Entities are declared only in an internal subset, so none is ever expanded. */
static void on_doctype(void *context, const char *name, const char *system_id,
                       const char *public_id, int has_internal_subset)
{
    (void)name, (void)system_id, (void)public_id;
    reader *gpx = context;
    if (!has_internal_subset)
        return;
    note_line(gpx);
    hop_fail(gpx->source->error, HOP_BAD_INPUT,
             "entities are not expanded, and GPX needs none; remove the DOCTYPE");
    stop(gpx);
}

static bool is_closed(const char *text)
{
    const char *last_tag = strrchr(text, '<');
    return last_tag && last_tag[1] == '/' && strcasestr(last_tag, "gpx>");
}

static bool parse(reader *gpx, const char *text)
{
    XML_SetUserData(gpx->parser, gpx);
    XML_SetElementHandler(gpx->parser, on_start, on_end);
    XML_SetCharacterDataHandler(gpx->parser, on_text);
    XML_SetStartDoctypeDeclHandler(gpx->parser, on_doctype);
    if (XML_Parse(gpx->parser, text, (int)strlen(text), XML_TRUE) == XML_STATUS_OK)
        return true;
    if (gpx->failed)
        return false;
    note_line(gpx);
    enum XML_Error fault = XML_GetErrorCode(gpx->parser);
    return hop_fail(gpx->source->error, HOP_BAD_INPUT, "%s: %s",
                    is_closed(text) ? "bad XML" : "the file is cut short", XML_ErrorString(fault));
}

bool hop_gpx_read(hop_trace_source *source, hop_location *origin, hop_trace *trace)
{
    size_t blanks = strspn(source->text, " \t\n"), nodes_before = trace->count;
    /* The text is UTF-8 by now, whatever its declaration says. */
    reader gpx = {.parser = XML_ParserCreate("UTF-8"),
                  .source = source,
                  .origin = origin,
                  .trace = trace,
                  .first_line = hop_text_line_at(source->text, blanks)};
    if (!gpx.parser)
        return hop_fail_memory(source->error);
    bool good = parse(&gpx, source->text + blanks);
    XML_ParserFree(gpx.parser);
    if (!good || trace->count > nodes_before)
        return good;
    source->line = 0;
    return hop_fail(source->error, HOP_BAD_INPUT,
                    "it has no track points; routes and waypoints do not say how a node moves");
}

void hop_gpx_start_clock(hop_trace *trace)
{
    hop_time start = HOP_NEVER;
    for (size_t node = 0; node < trace->count; node++)
        start = hop_earlier(start, trace->tracks[node].points[0].time);
    for (size_t node = 0; node < trace->count; node++)
        for (size_t i = 0; i < trace->tracks[node].count; i++)
            trace->tracks[node].points[i].time -= start;
}
