/* Claims on the air: a node that hears two claims to one slot objects to the weaker. */
#ifndef MAC_CLAIMS_H
#define MAC_CLAIMS_H

#include "mac/state.h"

/*
 * Whether a neighbour is heard well enough for its firm claims to displace others. A fainter one
 * comes and goes, and would undo calls that it does not disturb.
 */
bool hop_claims_bind(const hop_neighbour *neighbour);

void hop_claims_hear(hop_mac *mac, hop_neighbour *sender, const hop_frame *frame);

/* Frees the slots that a lost neighbour claimed, or passed on. */
void hop_claims_chores(hop_mac *mac);

/* Whether claims or objections are worth a burst of their own. */
bool hop_claims_are_due(const hop_mac *mac);

/*
 * Adds objections, and the claims when they are news or `for_hello`. Returns whether a hello may
 * follow: one without claims says that there are none.
 */
bool hop_claims_write(hop_mac *mac, hop_frame_writer *frame, bool for_hello, bool shared_slot);

#endif
