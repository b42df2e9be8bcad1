/* Measures error rates on every core, with results that do not depend on their number. */
#ifndef LAB_BER_METER_H
#define LAB_BER_METER_H

#include "core/error.h"
#include "lab/ber/rig.h"

typedef struct {
    hop_modem_packet packet; /* its mode and sizes; the data is drawn afresh for each burst */
    size_t packets;          /* at each point */
    size_t enough_lost;      /* unless 0, a point ends once each layer has lost so many */
    uint64_t seed;
} hop_ber_trial;

typedef struct {
    double snr_db;
    hop_ber_counts counts;
} hop_ber_point;

typedef struct hop_ber_meter hop_ber_meter;

/* NULL when out of memory. */
hop_ber_meter *hop_ber_meter_create(const hop_ber_trial *trial);
void hop_ber_meter_destroy(hop_ber_meter *meter);

/* Adds the next round of packets to a point. A seed gives the same packets at every SNR. */
bool hop_ber_meter_advance(hop_ber_meter *meter, hop_ber_point *point, hop_error *error);

bool hop_ber_is_complete(const hop_ber_trial *trial, const hop_ber_point *point);

static inline size_t hop_ber_packets(const hop_ber_point *point)
{
    return (size_t)point->counts.base.all.packets;
}

#endif
