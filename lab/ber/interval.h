/* Error rates with their 95% confidence intervals. */
#ifndef LAB_BER_INTERVAL_H
#define LAB_BER_INTERVAL_H

#include <stdint.h>

/* All NAN when there were no cases. */
typedef struct {
    double value, low, high;
} hop_estimate;

/* Bit errors in packets of one size. Whole numbers, so the order of counting changes nothing. */
typedef struct {
    uint64_t packets, bits, errors;
    uint64_t squares; /* the sum of each packet's errors, squared */
} hop_tally;

void hop_tally_count(hop_tally *tally, uint64_t bits, uint64_t errors);
void hop_tally_add(hop_tally *tally, const hop_tally *other);

/* Wilson's interval, for independent cases. */
hop_estimate hop_estimate_share(uint64_t count, uint64_t total);

/* Takes packets as independent, but not the bits within one. */
hop_estimate hop_estimate_bits(const hop_tally *tally);

#endif
