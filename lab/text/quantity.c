/* Parses and prints quantities, from one table of units. */
#include "lab/text/quantity.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"

#define DIGITS "0123456789"

typedef struct {
    hop_unit unit;
    bool printed;         /* these rise in size within each unit */
    const char *names[6]; /* the usual one first; no two of one unit differ only in case */
    long double scale;    /* wider than the result, so that 0.915GHz is exactly 915MHz */
} multiple;

static const multiple multiples[] = {
    {HOP_UNIT_SECONDS, true, {"ns"}, 1e-9L},
    {HOP_UNIT_SECONDS, true, {"us", "\u00b5s", "\u03bcs", "usec"}, 1e-6L},
    {HOP_UNIT_SECONDS, true, {"ms", "msec"}, 1e-3L},
    {HOP_UNIT_SECONDS, true, {"s", "sec", "secs", "second", "seconds"}, 1},
    {HOP_UNIT_SECONDS, false, {"min", "mins", "minute", "minutes"}, 60},
    {HOP_UNIT_SECONDS, false, {"h", "hour", "hours"}, 3600},
    {HOP_UNIT_HERTZ, true, {"Hz"}, 1},
    {HOP_UNIT_HERTZ, true, {"kHz"}, 1e3L},
    {HOP_UNIT_HERTZ, true, {"MHz"}, 1e6L},
    {HOP_UNIT_HERTZ, true, {"GHz"}, 1e9L},
    {HOP_UNIT_METRES, true, {"m"}, 1},
    {HOP_UNIT_METRES, true, {"km"}, 1e3L},
    {HOP_UNIT_DECIBELS, true, {"dB"}, 1},
    {HOP_UNIT_DEGREES, true, {"deg", "\u00b0", "degree", "degrees"}, 1},
    {HOP_UNIT_DEGREES, false, {"rad"}, 180 / M_PIl},
    {HOP_UNIT_PPM, true, {"ppm"}, 1},
    {HOP_UNIT_PER_SECOND, true, {"/s", "Hz", "pps", "packets/s"}, 1},
    {HOP_UNIT_BYTES, true, {"bytes", "byte"}, 1},
    {HOP_UNIT_BYTES, false, {"kB"}, 1e3L},
    {HOP_UNIT_BYTES, false, {"MB"}, 1e6L},
    {HOP_UNIT_BYTES, false, {"KiB"}, 1024},
    {HOP_UNIT_BYTES, false, {"MiB"}, 1024 * 1024},
    {HOP_UNIT_SPEED, true, {"m/s", "mps"}, 1},
    {HOP_UNIT_SPEED, false, {"km/h", "km/hr", "kph"}, 1 / 3.6L},
    {HOP_UNIT_SPEED, false, {"mph"}, 0.44704L},
};

const char *hop_unit_noun(hop_unit unit)
{
    static const char *const nouns[] = {
        [HOP_UNIT_NONE] = "a number",          [HOP_UNIT_SECONDS] = "a time",
        [HOP_UNIT_HERTZ] = "a frequency",      [HOP_UNIT_METRES] = "a distance",
        [HOP_UNIT_DECIBELS] = "a level",       [HOP_UNIT_DEGREES] = "an angle",
        [HOP_UNIT_PPM] = "a fractional error", [HOP_UNIT_PER_SECOND] = "a rate",
        [HOP_UNIT_BYTES] = "a size",           [HOP_UNIT_SPEED] = "a speed",
    };
    return nouns[unit];
}

static bool skip(const char **text, const char *prefix)
{
    bool there = strncmp(*text, prefix, strlen(prefix)) == 0;
    if (there)
        *text += strlen(prefix);
    return there;
}

/* Typeset text has no-break and thin spaces before a unit. */
static void skip_spaces(const char **text)
{
    while (skip(text, " ") || skip(text, "\t") || skip(text, "\u00a0") || skip(text, "\u2009") ||
           skip(text, "\u202f"))
        continue;
}

/* Decimal notation alone: strtold would also take hexadecimal, "inf" and "nan". */
static bool take_number(const char **text, long double *number)
{
    bool negative = !skip(text, "+") && (skip(text, "-") || skip(text, "\u2212"));
    const char *start = *text;
    if (!isdigit((unsigned char)start[start[0] == '.']) || strncasecmp(start, "0x", 2) == 0)
        return false;
    char *end;
    *number = strtold(start, &end);
    if (negative && *number > 0)
        *number = -*number;
    *text = end;
    return true;
}

static const multiple *find_multiple(const char *name, size_t length, hop_unit unit)
{
    for (const multiple *row = multiples; row < multiples + HOP_COUNT(multiples); row++)
        for (const char *const *known = row->names; row->unit == unit && *known; known++)
            if (strlen(*known) == length && strncasecmp(name, *known, length) == 0)
                return row;
    return NULL;
}

static bool fail_unit(const char *name, hop_unit unit, hop_error *error)
{
    char list[64] = "";
    for (const multiple *row = multiples; row < multiples + HOP_COUNT(multiples); row++)
        if (row->unit == unit)
            snprintf(list + strlen(list), sizeof list - strlen(list), "%s%s", list[0] ? ", " : "",
                     row->names[0]);
    if (!list[0])
        return hop_fail(error, HOP_BAD_INPUT, "it takes no unit");
    return hop_fail(error, HOP_BAD_INPUT, "\"%.20s\" is not a unit of %s; use %s", name,
                    hop_unit_noun(unit), list);
}

static bool apply_unit(const char *name, hop_unit unit, long double *number, hop_error *error)
{
    if (name[0] == ',' && isdigit((unsigned char)name[1]))
        return hop_fail(error, HOP_BAD_INPUT,
                        "the comma is ambiguous; write a decimal comma as a point, and "
                        "thousands with no separator");
    if (name[0] && strchr(DIGITS ".:_'", name[0]))
        return hop_fail(error, HOP_BAD_INPUT, "write one number, with no separator in it");
    /* Case is forgiven, but this spelling is correct for a unit a billion times smaller. */
    if (unit == HOP_UNIT_HERTZ && strncmp(name, "mHz", 3) == 0)
        return hop_fail(error, HOP_BAD_INPUT, "mHz is millihertz; write MHz, or give it in Hz");

    size_t length = strlen(name);
    while (length && isspace((unsigned char)name[length - 1]))
        length--;
    if (length == 0)
        return true;
    const multiple *row = find_multiple(name, length, unit);
    if (!row)
        return fail_unit(name, unit, error);
    *number *= row->scale;
    return true;
}

bool hop_quantity_parse(const char *text, hop_unit unit, double *value, hop_error *error)
{
    long double number;
    skip_spaces(&text);
    if (!take_number(&text, &number))
        return hop_fail(error, HOP_BAD_INPUT, "that is not a decimal number");
    skip_spaces(&text);
    if (!apply_unit(text, unit, &number, error))
        return false;
    *value = (double)number;
    return isfinite(*value) || hop_fail(error, HOP_BAD_INPUT, "that is too large");
}

hop_quantity_text hop_quantity_format(double value, hop_unit unit)
{
    double size = value == 0 ? 1 : fabs(value);
    const multiple *best = NULL;
    for (const multiple *row = multiples; row < multiples + HOP_COUNT(multiples); row++)
        if (row->unit == unit && row->printed && (!best || size >= (double)row->scale))
            best = row;

    hop_quantity_text out;
    if (best)
        snprintf(out.text, sizeof out.text, "%.12g %s", value / (double)best->scale,
                 best->names[0]);
    else
        snprintf(out.text, sizeof out.text, "%.12g", value);
    return out;
}
