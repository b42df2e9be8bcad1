/*
 * Diffused reservations. Each node on a circuit tells its neighbours of it. They hold a share of
 * their capacity for it by its priority, and know enough to take it up from a brief alone.
 */
#ifndef NET_CIRCUIT_DIFFUSION_H
#define NET_CIRCUIT_DIFFUSION_H

#include "net/circuit/table.h"

/* Tells the neighbours when that is due. */
void hop_diffusion_announce(hop_circuit *circuit);

/* Has them told soon, since there is a new path or a new neighbour. */
void hop_diffusion_hasten(hop_circuit *circuit);

/* The call has ended, so they need hold nothing. */
void hop_diffusion_withdraw(hop_circuit *circuit);

void hop_diffusion_on_news(hop_circuits *engine, hop_stream id, hop_node_id from,
                           const hop_circuit_request *news);
void hop_diffusion_tick(hop_circuits *engine);
void hop_diffusion_forget(hop_circuits *engine, hop_stream id);
void hop_diffusion_clear(hop_circuits *engine);

/* Whether a new circuit would need slots that are held for calls at least as urgent. */
bool hop_diffusion_forbids(const hop_circuit *circuit);

/* The least urgent circuit that a neighbour carries, if it is less so than this one. */
const hop_diffused *hop_diffusion_humblest(const hop_circuit *circuit);

/* Stands for the request to those who know the circuit's path. */
hop_circuit_brief hop_brief_of(const hop_circuit_request *request);

/* The request that a brief from that neighbour stands for. False when this node cannot tell. */
bool hop_brief_expand(const hop_circuits *engine, hop_stream id, hop_node_id from,
                      const hop_circuit_brief *brief, hop_circuit_request *request);

#endif
