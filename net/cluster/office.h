/*
 * Counts head changes by one rule for every clusterer: a node becoming a head after the first
 * election. A node takes that election to be over a short while after it first has a head.
 */
#ifndef NET_CLUSTER_OFFICE_H
#define NET_CLUSTER_OFFICE_H

#include "net/node.h"

/* All zero at the start. */
typedef struct {
    bool held;
    bool decided; /* this node has had a head, or has joined late */
    hop_time election_ends;
} hop_office;

/* Call whenever the node's head may have changed: itself, another, or HOP_NOBODY. */
void hop_office_note(hop_office *office, hop_node *node, hop_node_id head);

bool hop_office_election_is_over(const hop_office *office, const hop_node *node);

/* For a node that, on starting, hears that its neighbours' first election is over. */
void hop_office_join_late(hop_office *office, const hop_node *node);

#endif
