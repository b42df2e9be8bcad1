/* Delivers a circuit's packets in order, waiting a while for any that are missing. */
#ifndef NET_CIRCUIT_REORDER_H
#define NET_CIRCUIT_REORDER_H

#include "net/hold.h"

/* Zeroed, it expects sequence number 0. */
typedef struct {
    bool started;
    uint16_t expected;
    hop_hold early;
    hop_receipt receipt; /* a packet is lost once a later one has been delivered */
} hop_reorder;

/* Duplicates must have been removed. */
void hop_reorder_on_packet(hop_reorder *reorder, hop_node *node, hop_packet_id id,
                           hop_layers layers);
void hop_reorder_tick(hop_reorder *reorder, hop_node *node);

#endif
