/* A real transmitter, a noisy channel and a real receiver, with a count of their errors. */
#ifndef LAB_BER_RIG_H
#define LAB_BER_RIG_H

#include "core/random.h"
#include "lab/ber/interval.h"
#include "phy/modem.h"

typedef struct {
    hop_tally all;     /* half the bits of a missed burst count as wrong */
    hop_tally heard;   /* in the bursts whose header was found */
    hop_tally channel; /* before decoding, in the bursts where the layer passed */
    uint64_t lost;     /* packets missed, failed or wrong */
} hop_layer_counts;

typedef struct {
    hop_layer_counts base, extra;
} hop_ber_counts;

/* The report must have the packet's sizes. */
void hop_ber_count_heard(hop_ber_counts *counts, const hop_modem_packet *sent,
                         const hop_modem_report *report);
void hop_ber_count_missed(hop_ber_counts *counts, const hop_modem_packet *sent);

typedef struct hop_ber_rig hop_ber_rig;

/* Takes the packet's mode and sizes. NULL when out of memory. */
hop_ber_rig *hop_ber_rig_create(const hop_modem_packet *packet);
void hop_ber_rig_destroy(hop_ber_rig *rig);

/*
 * Sends one burst and adds to the counts. Its data, noise, delay, phase, carrier offset (within 4%
 * of the symbol rate) and clock offset (within 40 ppm) follow from `random` alone.
 */
void hop_ber_rig_send(hop_ber_rig *rig, hop_random random, double snr_db, hop_ber_counts *counts);

#endif
