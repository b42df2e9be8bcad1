/* A finished trial as a table, JSON or a plot. The stream's owner checks for write errors. */
#ifndef LAB_BER_PRESENT_H
#define LAB_BER_PRESENT_H

#include <stdio.h>

#include "lab/ber/meter.h"

typedef struct {
    const hop_ber_trial *trial;
    const hop_ber_point *points; /* at least one, by rising SNR */
    size_t count;
} hop_ber_result;

void hop_ber_write_table(const hop_ber_result *result, FILE *stream);
bool hop_ber_write_json(const hop_ber_result *result, FILE *stream, hop_error *error);
bool hop_ber_write_plot(const hop_ber_result *result, FILE *stream, hop_error *error);

#endif
