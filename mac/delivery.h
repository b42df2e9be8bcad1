/* The sending side of the link service: each packet is acknowledged, or handed back. */
#ifndef MAC_DELIVERY_H
#define MAC_DELIVERY_H

#include "mac/state.h"

hop_outbox hop_delivery_start(hop_mac *mac);

/* How long an acknowledgement waits for a burst to ride in, such as the one that relays it. */
hop_time hop_delivery_ack_hold(const hop_mac *mac);

void hop_delivery_submit(hop_mac *mac, const hop_send *send);

/* Whether some of a packet waits to be sent, and the link's windows let it go. */
bool hop_delivery_is_ready(const hop_mac *mac, const hop_queued *packet);

/* Tells that a burst which ends at `end` holds pieces numbered with the outbox's next number. */
void hop_delivery_on_sent(hop_mac *mac, hop_neighbour *neighbour, hop_time end, hop_slots own_slot);
void hop_delivery_on_ack(hop_mac *mac, hop_neighbour *neighbour, const hop_ack *ack);

/* Queues again what was not acknowledged in time. True when the neighbour has stopped answering. */
bool hop_delivery_time_out(hop_mac *mac, hop_neighbour *neighbour);

/* Hands back every packet for that neighbour. */
void hop_delivery_abandon(hop_mac *mac, hop_neighbour *neighbour);

/* Hands back the packets that have waited too long. */
void hop_delivery_chores(hop_mac *mac);

#endif
