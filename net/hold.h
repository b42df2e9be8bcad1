/* Copies of packets that a node keeps for a while, oldest first. */
#ifndef NET_HOLD_H
#define NET_HOLD_H

#include "net/node.h"

#define HOP_HOLD_MAX 256

typedef struct hop_held {
    struct hop_held *prev, *next;
    hop_packet_id id;
    hop_time since;
    hop_node_id peer;  /* the holder's to use: where it is going, or where it came from */
    uint8_t hop_limit; /* datagrams */
    bool sent;         /* only a spare copy, whose loss is no drop */
    bool doubtful;     /* it is to go again, though it probably got through */
    hop_layers layers;
    uint8_t bytes[];
} hop_held;

typedef struct {
    hop_held *first;
    size_t count;
} hop_hold;

/* Adds a copy at the end, dropping the oldest when full. NULL, and a drop, when out of memory. */
hop_held *hop_hold_add(hop_hold *hold, hop_node *node, hop_packet_id id, hop_layers layers);
void hop_hold_remove(hop_hold *hold, hop_held *packet);

/* Removes the packet and, unless it is a spare copy, reports its loss. */
void hop_hold_drop(hop_hold *hold, hop_node *node, hop_held *packet, hop_drop cause);
void hop_hold_drop_all(hop_hold *hold, hop_node *node, hop_drop cause);
void hop_hold_clear(hop_hold *hold);

#endif
