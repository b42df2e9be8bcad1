/* Which slots this node may send in, and the load that it advertises to get them. */
#ifndef MAC_ACCESS_H
#define MAC_ACCESS_H

#include "mac/state.h"

typedef enum {
    HOP_RIGHT_NONE,
    HOP_RIGHT_RESERVED,
    HOP_RIGHT_ELECTED,
    HOP_RIGHT_CONTENDED /* for a hello alone */
} hop_right;

hop_right hop_access_right(hop_mac *mac, int64_t slot);

/* The first slot from there on with a right, or one a frame later at which to look again. */
int64_t hop_access_next_turn(hop_mac *mac, int64_t slot);

/* When a neighbour will have had a few turns since `from`, as far as this node can tell. */
hop_time hop_access_turns_passed(hop_mac *mac, const hop_neighbour *neighbour, hop_time from);

/* When its one firm slot will next have ended. HOP_NEVER if it holds none, or several. */
hop_time hop_access_own_slot_passed(const hop_mac *mac, const hop_neighbour *neighbour,
                                    hop_time from);

/* The load for the header of a burst about to be sent. */
hop_load hop_access_advertise(hop_mac *mac);

/* The node has a packet to send, or one to acknowledge. */
void hop_access_on_traffic(hop_mac *mac);

/* A burst for this node has come in a slot that its sender has reserved. */
void hop_access_on_call(hop_mac *mac);

#endif
