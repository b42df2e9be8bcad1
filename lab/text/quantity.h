/* Numbers with units, as people write them: 20ms, 915 MHz, -5dB. */
#ifndef LAB_TEXT_QUANTITY_H
#define LAB_TEXT_QUANTITY_H

#include "core/error.h"

/* What is measured, named for the unit of a bare number and of every result. */
typedef enum {
    HOP_UNIT_NONE,
    HOP_UNIT_SECONDS,
    HOP_UNIT_HERTZ,
    HOP_UNIT_METRES,
    HOP_UNIT_DECIBELS,
    HOP_UNIT_DEGREES,
    HOP_UNIT_PPM,
    HOP_UNIT_PER_SECOND,
    HOP_UNIT_BYTES,
    HOP_UNIT_SPEED, /* metres a second */
} hop_unit;

typedef struct {
    char text[40];
} hop_quantity_text;

/* The result is finite. An error's message gives only the cause, for the caller to put in place. */
bool hop_quantity_parse(const char *text, hop_unit unit, double *value, hop_error *error);

/* In the unit that suits its size, such as "30 us", which hop_quantity_parse reads back. */
hop_quantity_text hop_quantity_format(double value, hop_unit unit);

/* "a time", "a frequency" and so on. */
const char *hop_unit_noun(hop_unit unit);

#endif
