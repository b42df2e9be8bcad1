/* Small arithmetic that every layer needs. The macros evaluate their arguments twice. */
#ifndef CORE_NUMERIC_H
#define CORE_NUMERIC_H

#include <math.h>
#include <stdint.h>

#define HOP_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define HOP_MIN(a, b) ((a) < (b) ? (a) : (b))
#define HOP_MAX(a, b) ((a) > (b) ? (a) : (b))
#define HOP_CLAMP(value, low, high) HOP_MIN(HOP_MAX(value, low), high)

static inline double hop_from_db(double db)
{
    return pow(10, db / 10);
}

static inline double hop_to_db(double ratio)
{
    return 10 * log10(ratio);
}

/* How far a 16-bit serial number lies after another; negative when before (RFC 1982). */
static inline int hop_serial_after(uint16_t serial, uint16_t other)
{
    return (int16_t)(uint16_t)(serial - other);
}

#endif
