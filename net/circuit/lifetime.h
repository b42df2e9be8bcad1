/*
 * How long a circuit's hops are expected to last, where nodes predict their movements. Each node
 * knows the bottleneck lifetime (the paper's t_bot) of the path from itself on.
 */
#ifndef NET_CIRCUIT_LIFETIME_H
#define NET_CIRCUIT_LIFETIME_H

#include "net/circuit/table.h"

/* When the hop to that neighbour will end, or HOP_NEVER. The neighbour may be NULL. */
hop_time hop_lifetime_of_hop(const hop_circuit *circuit, const hop_neighbour *next);

/* The same for a neighbour's link to another node, as far as this node can place the two. */
hop_time hop_lifetime_beyond(const hop_node *node, const hop_neighbour *from, hop_node_id to);

/* Whether it is time to leave the outgoing link, which still works. */
bool hop_lifetime_is_ending(const hop_circuit *circuit);

/* Whether that link is so near its end that any other is better. */
bool hop_lifetime_is_over(const hop_circuit *circuit);

/* When the first hop from here on will end, or HOP_NEVER. */
hop_time hop_lifetime_bottleneck(const hop_circuit *circuit);

/* That, in seconds from now, for a message that is about to go upstream. */
hop_lifetime hop_lifetime_tell(hop_circuit *circuit);
void hop_lifetime_on_news(hop_circuit *circuit, hop_lifetime lifetime);

/* Tells the node upstream when the bottleneck is no longer what it was told. */
void hop_lifetime_tick(hop_circuit *circuit);

#endif
