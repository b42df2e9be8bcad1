/* The one hello: network time, the neighbours heard, and the network layer's fields. */
#ifndef MAC_HELLO_H
#define MAC_HELLO_H

#include "mac/state.h"

/* The interval between the hellos of a node with so many neighbours: settled, and with news. */
unsigned hop_hello_settled_frames(unsigned neighbours);
unsigned hop_hello_hastened_frames(unsigned neighbours);

/* Sends hellos often for a while, beginning soon after `from`. */
void hop_hello_restart(hop_mac *mac, hop_time from);
/* Brings the next hello forward, because there is news. */
void hop_hello_hasten(hop_mac *mac);

/* Whether it may ride in spare room; should be sent; has waited so long that it goes first. */
bool hop_hello_is_welcome(const hop_mac *mac);
bool hop_hello_is_due(const hop_mac *mac);
bool hop_hello_is_overdue(const hop_mac *mac);

/* Adds a hello if the whole list fits or, when `may_cut`, some of it. Returns whether it did. */
bool hop_hello_write(hop_mac *mac, hop_frame_writer *frame, int64_t slot, bool may_cut);

/* Takes in the two-hop state, and how the sender hears this node. */
void hop_hello_hear(hop_mac *mac, hop_neighbour *sender, const hop_hello *hello);
void hop_hello_publish(hop_mac *mac, const hop_neighbour *sender, hop_bytes fields);

#endif
