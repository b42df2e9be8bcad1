/* Chooses the mode for one neighbour, from the SNR that it reports and the bursts that it misses.
 */
#ifndef MAC_RATE_H
#define MAC_RATE_H

#include "mac/mac.h"

typedef struct {
    float snr_db;           /* without any boost */
    unsigned boost_db;      /* the power that the link may have on top */
    uint16_t losses;        /* one bit for each of the last sixteen bursts */
    float penalty_db;       /* for losses that the SNR does not explain */
    hop_mode mode;          /* the fastest that the link bears */
    hop_mode bulk_mode;     /* the one that carries most, repeats and all */
    hop_time starved_since; /* when the SNR fell too low for an extra layer, or HOP_NEVER */
} hop_rate;

hop_rate hop_rate_start(const hop_mac_config *config);
void hop_rate_on_report(hop_rate *rate, const hop_mac_config *config, hop_time now, float snr_db);
void hop_rate_on_grant(hop_rate *rate, const hop_mac_config *config, hop_time now,
                       unsigned boost_db);
void hop_rate_on_outcome(hop_rate *rate, bool arrived);
/* Falls back until the next report, in case the link has faded faster than reports came. */
void hop_rate_on_silence(hop_rate *rate, const hop_mac_config *config);

/* Whether adaptation is on, and that SNR leaves qpsk-1/2 with next to no margin. */
bool hop_rate_is_marginal(const hop_mac_config *config, float snr_db);

/* The mode for what needs no speed: qpsk-1/2, or bpsk-1/2 where the link bears nothing more. */
hop_mode hop_rate_robust_mode(const hop_rate *rate);
/* Whether packets with an extra layer still go `layered`. */
bool hop_rate_keeps_layers(const hop_rate *rate, const hop_mac_config *config, hop_time now);
/* Whether the neighbour should decode a burst whose mode was chosen for another's sake. */
bool hop_rate_bears(const hop_rate *rate, const hop_mac_config *config, hop_mode mode);

#endif
