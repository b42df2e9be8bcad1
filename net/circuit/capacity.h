/* What a node has learnt, from accepts and refusals, of the room for circuits beyond each link. */
#ifndef NET_CIRCUIT_CAPACITY_H
#define NET_CIRCUIT_CAPACITY_H

#include "net/flood.h"

#define HOP_CAPACITY_NOTES 64

typedef struct {
    hop_node_id neighbour;
    hop_node_id destination;
    hop_time until;
    uint8_t free_slots; /* along the path or, when blocked, the neighbour's own at that time */
    bool blocked;       /* for circuits of at least the load refused */
    float refused_load;
} hop_capacity_note;

typedef struct {
    hop_capacity_note notes[HOP_CAPACITY_NOTES];
} hop_capacity;

void hop_capacity_on_accept(hop_capacity *capacity, hop_node *node, hop_node_id neighbour,
                            hop_node_id destination, uint8_t free_slots);

/* At a destination that has accepted a call: floods the news, if that is how it is to travel. */
void hop_capacity_flood(hop_node *node, hop_flood *flood);

/* False when the copy makes no sense. */
bool hop_capacity_on_flood(hop_capacity *capacity, hop_node *node, hop_flood *flood,
                           const hop_flooded *copy);

/* Blocks the link until the neighbour's beacon shows more room, or the news grows old. */
void hop_capacity_on_refusal(hop_capacity *capacity, hop_node *node, hop_node_id neighbour,
                             hop_node_id destination, hop_demand demand);

/* The free slots that a circuit can expect by way of that neighbour; -1 when the link is blocked.
 */
int hop_capacity_via(const hop_capacity *capacity, const hop_node *node,
                     const hop_neighbour *neighbour, hop_node_id destination, hop_demand demand);

#endif
