/*
 * Moving a circuit off a bad link. The node upstream of the link looks for a bypass, and passes the
 * task further upstream when it finds none. The node where the bypass rejoins spreads the new path.
 */
#ifndef NET_CIRCUIT_HANDOFF_H
#define NET_CIRCUIT_HANDOFF_H

#include "net/circuit/table.h"

typedef enum {
    HOP_BREAK_SILENT,  /* the next hop has stopped answering */
    HOP_BREAK_DISOWNED /* it takes the packets, and does not know the circuit */
} hop_break;

/* Starts, presses or stops the repair of the outgoing link, as that link now stands. */
void hop_handoff_review(hop_circuit *circuit);

/* The outgoing link carries nothing. What may have been lost on it will be sent again. */
void hop_handoff_on_break(hop_circuit *circuit, hop_break how);
void hop_handoff_on_climb(hop_circuit *circuit, hop_node_id from, const hop_circuit_climb *climb);

/* A bypass has reached this open circuit. False when it may not rejoin here. */
bool hop_handoff_on_bypass(hop_circuit *circuit, hop_node_id from,
                           const hop_circuit_request *request);

/* A packet that is new here has come from that neighbour. */
void hop_handoff_on_packet(hop_circuit *circuit, hop_node_id from);
void hop_handoff_on_route(hop_circuit *circuit, hop_node_id from, const hop_path *route);

#endif
