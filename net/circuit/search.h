/*
 * The search that both builds a circuit and finds a bypass. Each node reserves slots and asks one
 * neighbour at a time; a refusal makes it ask the next, and when none is left it refuses in turn.
 */
#ifndef NET_CIRCUIT_SEARCH_H
#define NET_CIRCUIT_SEARCH_H

#include "net/circuit/table.h"

/* Begins a search here: for a whole path when the fault names no node. */
void hop_search_begin(hop_circuit *circuit, const hop_circuit_fault *fault);

/* Looks for a way on that has no more hops than there are nodes beyond the stretch. */
void hop_search_shorten(hop_circuit *circuit, const hop_circuit_fault *stretch);

/* Takes up a search that began here and failed, if someone new can be asked. */
void hop_search_take_up(hop_circuit *circuit);

/* Lets that neighbour be asked once more. */
void hop_search_forgive(hop_circuit *circuit, hop_node_id neighbour);
void hop_search_cancel(hop_circuit *circuit);

/* Joins in another node's search. The request's path ends with this node. */
void hop_search_relay(hop_circuit *circuit, hop_node_id asker, const hop_circuit_request *request);

void hop_search_on_accept(hop_circuit *circuit, hop_node_id from, const hop_circuit_accept *accept);
void hop_search_on_refusal(hop_circuit *circuit, hop_node_id from, hop_circuit_refusal refusal);
/* The MAC has given up on the request with that token. */
void hop_search_on_unacknowledged(hop_circuit *circuit, hop_node_id to, uint16_t token);
void hop_search_on_reservation(hop_circuit *circuit, const hop_reservation *reservation);
void hop_search_on_route(hop_circuit *circuit, bool reachable);

/* The neighbour that is being asked cannot be reached. */
void hop_search_on_silence(hop_circuit *circuit);
void hop_search_tick(hop_circuit *circuit);

void hop_search_send_refusal(hop_node *node, hop_stream circuit, hop_node_id to,
                             hop_circuit_refusal refusal);

#endif
