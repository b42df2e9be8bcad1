/* The calls lately seen on a carrier, so that events name each. Forwarding makes no use of them. */
#ifndef NET_CIRCUIT_RIDERS_H
#define NET_CIRCUIT_RIDERS_H

#include "net/node.h"

#define HOP_RIDERS_MAX 16

typedef struct {
    hop_stream call;
    hop_time seen;
    bool owed; /* the rejoining is still to be reported for it */
} hop_rider;

typedef struct {
    size_t count;
    hop_rider at[HOP_RIDERS_MAX];
    hop_node_id fault; /* these two are of the last rejoining */
    hop_rung rung;
} hop_riders;

void hop_riders_on_packet(hop_riders *riders, hop_node *node, hop_packet_id id);

/* Emits the event, and the like for the other calls: a rejoining with the next packet of each. */
void hop_riders_emit(hop_riders *riders, hop_node *node, hop_event event);

#endif
