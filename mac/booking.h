/* Chooses the slots of one booking: how many, and which. */
#ifndef MAC_BOOKING_H
#define MAC_BOOKING_H

#include "mac/state.h"

/* Those that can be reserved, and are neither taken within two hops nor shunned. */
hop_slots hop_booking_free_slots(const hop_mac *mac);

/* Brings a booking up to that many slots. False, with no change, when there are too few. */
bool hop_booking_fill(hop_mac *mac, hop_booking *booking, unsigned count);

/* The least that will carry the demand over its link. */
unsigned hop_booking_slots_needed(const hop_mac *mac, const hop_reserve *request);

/* More than it needs on a good link, while its link is down to BPSK. */
unsigned hop_booking_slots_wanted(hop_mac *mac, hop_booking *booking);

/* Takes more slots, if there are any, while the link is slow. Returns whether that changed them. */
bool hop_booking_follow_mode(hop_mac *mac, hop_booking *booking);

#endif
