/* Decides what a slot's burst holds, and in which mode, and hands it to the radio. */
#ifndef MAC_TRANSMIT_H
#define MAC_TRANSMIT_H

#include "mac/state.h"

/* When there is next something worth a burst: now or earlier when there already is. */
hop_time hop_transmit_wanted_at(hop_mac *mac);

/* Sends a burst from that slot on, if it has the right and the need. Returns the slots filled. */
unsigned hop_transmit(hop_mac *mac, int64_t slot);

#endif
