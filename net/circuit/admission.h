/* How an entry comes to be: an application opens a call, or a neighbour's request arrives. */
#ifndef NET_CIRCUIT_ADMISSION_H
#define NET_CIRCUIT_ADMISSION_H

#include "net/circuit/table.h"

void hop_admission_open(hop_circuits *engine, const hop_app_request *call);

/* Sets a source looking for a path, when its next round is due. */
void hop_admission_tick(hop_circuit *circuit);

void hop_admission_on_request(hop_circuits *engine, hop_stream id, hop_node_id from,
                              hop_circuit_request request);

/* Starts the set-up of a circuit from this node. False, with the reason, when it cannot. */
bool hop_admission_begin(hop_circuits *engine, hop_stream id, hop_circuit_request request,
                         hop_refusal *reason);

#endif
