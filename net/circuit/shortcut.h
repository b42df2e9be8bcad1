/* Repairs make a route longer, and movement may since have opened a shorter way. */
#ifndef NET_CIRCUIT_SHORTCUT_H
#define NET_CIRCUIT_SHORTCUT_H

#include "net/circuit/table.h"

/* Looks for one now and then, while the circuit carries traffic over a sound link. */
void hop_shortcut_review(hop_circuit *circuit);

#endif
