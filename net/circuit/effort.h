/* The rounds of searching at the node that begins them: when to wait, retry, climb or give up. */
#ifndef NET_CIRCUIT_EFFORT_H
#define NET_CIRCUIT_EFFORT_H

#include "net/circuit/table.h"

/* A search that began here has found no way. */
void hop_effort_on_failure(hop_circuit *circuit);

/* Whether a set-up must wait its turn before it asks that neighbour. */
bool hop_effort_must_queue(const hop_circuit *circuit, hop_node_id next);

/* Puts the search off for a frame, without counting a round. */
void hop_effort_queue(hop_circuit *circuit);

/* Whether a set-up that has been accepted must be refused after all. */
bool hop_effort_is_too_late(const hop_circuit *circuit);

#endif
