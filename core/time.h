/* Time, in nanoseconds. Each node counts on its own clock; only lab/ knows the true time. */
#ifndef CORE_TIME_H
#define CORE_TIME_H

#include <math.h>
#include <stdint.h>

typedef int64_t hop_time;

#define HOP_MICROSECOND INT64_C(1000)
#define HOP_MILLISECOND INT64_C(1000000)
#define HOP_SECOND INT64_C(1000000000)
#define HOP_NEVER INT64_MAX
#define HOP_LONG_AGO INT64_MIN

static inline double hop_to_seconds(hop_time time)
{
    return (double)time / 1e9;
}

static inline double hop_to_milliseconds(hop_time time)
{
    return (double)time / 1e6;
}

static inline hop_time hop_from_seconds(double seconds)
{
    return llround(seconds * 1e9);
}

static inline hop_time hop_earlier(hop_time a, hop_time b)
{
    return a < b ? a : b;
}

static inline hop_time hop_later(hop_time a, hop_time b)
{
    return a > b ? a : b;
}

#endif
