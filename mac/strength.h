/* How well a neighbour is heard: smoothed SNR, its sixteen levels, and the weak-link warning. */
#ifndef MAC_STRENGTH_H
#define MAC_STRENGTH_H

#include "core/burst.h"
#include "mac/mac.h"

/* Starts as zeros. */
typedef struct {
    bool known;
    float snr_db;
    hop_link_quality quality;
    uint8_t lost_extras; /* one bit for each of the last eight layered bursts */
    hop_time heard_at, extra_lost_at;
} hop_strength;

void hop_strength_hear(hop_strength *strength, const hop_mac_config *config,
                       const hop_reception *reception);

/* The level of an SNR. It stays at `level` while the SNR is only just outside that. */
uint8_t hop_quality_of(float snr_db, uint8_t level);
/* The SNR in the middle of a level. */
float hop_quality_snr_db(uint8_t level);

#endif
