/*
 * Keeps ids that are heard once and never again, as from a babbling sender, out of the neighbour
 * table. While too many neighbours are of that kind, a stranger must be heard twice to become one.
 */
#ifndef MAC_PROBATION_H
#define MAC_PROBATION_H

#include "mac/state.h"

/* A burst has come in a call's slot, for this node. */
void hop_probation_on_call(hop_mac *mac);

/* Whether the sender of this frame, who is no neighbour, may become one. */
bool hop_probation_admits(hop_mac *mac, const hop_frame_header *header);

#endif
