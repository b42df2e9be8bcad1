/* Holds a failing link under a call while a better path is sought: by power, and by repeats. */
#ifndef MAC_STRETCH_H
#define MAC_STRETCH_H

#include "mac/packing.h"

/* The burst as it would have been heard had its sender not boosted it. */
hop_reception hop_stretch_unboosted(const hop_mac *mac, const hop_reception *reception,
                                    unsigned boost_db);

/* A boosted burst, which would otherwise have had that SNR, held a piece for this node. */
void hop_stretch_on_boosted(hop_mac *mac, hop_neighbour *sender, float snr_db);

/* Grants each link the power that its calls need. Returns whether a burst may now be boosted. */
bool hop_stretch_grant(hop_mac *mac);

/* The least boost with which a burst reaches those that it is for, as far as they have a grant. */
unsigned hop_stretch_boost_db(hop_mac *mac, const hop_draft *draft);

/* Whether a call's packet is worth sending again before its time-out. */
bool hop_stretch_wants_repeat(hop_mac *mac);
/* Queues one such packet again, for a slot that nothing else needs. */
void hop_stretch_repeat(hop_mac *mac);

#endif
