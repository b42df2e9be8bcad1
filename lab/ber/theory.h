/* Error rates of hard decisions in white noise, with perfect synchronisation. */
#ifndef LAB_BER_THEORY_H
#define LAB_BER_THEORY_H

#include <stddef.h>

#include "core/mode.h"

/* NAN for a coded mode. */
double hop_uncoded_ber(hop_mode mode, double snr_db);

/* Of the two quadrant bits, when each pair of points is merged. */
double hop_merged_ber(double theta_degrees, double snr_db);

/* Of the third bit, once the quadrant is known. */
double hop_third_bit_ber(double theta_degrees, double snr_db);

/* The chance that any symbol is wrong among those that carry so many bits; NAN for a coded mode. */
double hop_uncoded_per(hop_mode mode, size_t bits, double snr_db);

#endif
