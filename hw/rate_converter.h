/*
 * Carries a signal between the modem's rate and a wider band, in which it may lie off centre.
 *
 * Both streams start at the same instant: sample n of the modem's is sample n × ratio of the wide
 * one. The filter's delay shows only as a look-ahead, for which the output waits.
 */
#ifndef HW_RATE_CONVERTER_H
#define HW_RATE_CONVERTER_H

#include <complex.h>
#include <stddef.h>

#define HOP_RATE_RATIO_MAX 50000

typedef enum { HOP_CONVERT_DOWN, HOP_CONVERT_UP } hop_rate_direction;

typedef struct {
    double ratio;  /* wide samples to one of the modem's, from 1 to HOP_RATE_RATIO_MAX */
    double offset; /* where the signal lies, in cycles a wide sample */
} hop_tuning;

typedef struct hop_rate_converter hop_rate_converter;
typedef void hop_sample_sink(void *context, const float complex *samples, size_t count);

/* On the way down from an offset it also removes DC, which would otherwise become a tone. */
hop_rate_converter *hop_rate_converter_create(hop_rate_direction direction, hop_tuning tuning,
                                              hop_sample_sink *sink, void *context);
void hop_rate_converter_destroy(hop_rate_converter *converter);

/* Takes the stream's next samples, in pieces of any size, and gives the sink all that they settle.
 */
void hop_rate_converter_execute(hop_rate_converter *converter, const float complex *samples,
                                size_t count);

/* The same for that many zeros. */
void hop_rate_converter_pad(hop_rate_converter *converter, size_t count);

/* In input samples. Padding by this much brings the output level with the input so far. */
size_t hop_rate_converter_lookahead(const hop_rate_converter *converter);

#endif
