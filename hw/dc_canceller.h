/* Removes a receiver's DC spike, with a notch too narrow to harm a signal that lies across it. */
#ifndef HW_DC_CANCELLER_H
#define HW_DC_CANCELLER_H

#include <complex.h>
#include <stddef.h>

/* Start with `block_samples`, some tens of symbols, and zeros. */
typedef struct {
    size_t block_samples;
    double complex level;
    double weight;
    struct {
        size_t count;
        double complex sum;
        double energy;
    } residue; /* what the level left of the current block */
} hop_dc_canceller;

void hop_dc_cancel(hop_dc_canceller *canceller, float complex *samples, size_t count);

#endif
