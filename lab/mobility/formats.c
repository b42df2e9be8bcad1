/* Numbers as movement files hold them. */
#include "lab/mobility/formats.h"

#include "lab/text/quantity.h"

bool hop_trace_number(const char *word, const char *what, double low, double high, double *number,
                      hop_error *error)
{
    if (!hop_quantity_parse(word, HOP_UNIT_NONE, number, error))
        return hop_fail_in(error, "expected %s, found \"%.40s\"", what, word);
    if (*number < low || *number > high)
        return hop_fail(error, HOP_BAD_INPUT, "expected %s from %.12g to %.12g, found %.40s", what,
                        low, high, word);
    return true;
}

bool hop_trace_time(const char *word, hop_time *time, hop_error *error)
{
    double seconds;
    if (!hop_trace_number(word, "a time in seconds", 0, HOP_TRACE_SECONDS_MAX, &seconds, error))
        return false;
    *time = hop_from_seconds(seconds);
    return true;
}

bool hop_trace_coordinate(const char *word, double *metres, hop_error *error)
{
    return hop_trace_number(word, "a coordinate in metres", -HOP_TRACE_METRES_MAX,
                            HOP_TRACE_METRES_MAX, metres, error);
}
