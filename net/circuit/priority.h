/* A call that finds no room takes it from a less urgent one, which ends. */
#ifndef NET_CIRCUIT_PRIORITY_H
#define NET_CIRCUIT_PRIORITY_H

#include "net/circuit/table.h"

/* Ends as many less urgent calls, here or at neighbours, as this one needs; none if all are too
 * few. */
void hop_priority_make_room(const hop_circuit *circuit);

/* Ends the call, and passes the word toward its source. */
void hop_priority_preempt(hop_circuit *circuit);

#endif
