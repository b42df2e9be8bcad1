/* Counts errors through the real transmitter, a noisy channel and the real receiver. */
#ifndef LAB_BER_TRIAL_H
#define LAB_BER_TRIAL_H

#include "core/error.h"
#include "phy/modem.h"

typedef struct {
    hop_modem_packet packet; /* its mode and sizes; the data is drawn afresh for each burst */
    size_t packets;
    uint64_t seed;
} hop_ber_trial;

typedef struct {
    uint64_t bits, bit_errors;             /* half the bits of a missed burst count as wrong */
    uint64_t lost;                         /* packets missed, failed or wrong */
    uint64_t channel_bits, channel_errors; /* before decoding, in the packets that passed */
} hop_layer_errors;

typedef struct {
    uint64_t missed; /* bursts whose header was not reported */
    hop_layer_errors base, extra;
} hop_ber_point;

/*
 * Each burst gets a random delay and phase, a carrier offset within 4% of the symbol rate and a
 * clock offset within 40 ppm. They follow from the seed alone, and so are the same at every SNR.
 */
bool hop_ber_measure(const hop_ber_trial *trial, double snr_db, hop_ber_point *point,
                     hop_error *error);

#endif
