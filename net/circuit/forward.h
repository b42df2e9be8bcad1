/* A circuit's data: passed on once, kept for a while in case it must go again, or delivered. */
#ifndef NET_CIRCUIT_FORWARD_H
#define NET_CIRCUIT_FORWARD_H

#include "net/circuit/table.h"

/* Says whether the packet is new here, and counts it if it is not. */
bool hop_forward_admit(hop_circuit *circuit, uint16_t sequence);

/* Takes a packet that has been admitted. */
void hop_forward_packet(hop_circuit *circuit, uint16_t sequence, hop_layers layers);

/* Where packets go now, or HOP_NOBODY while they must wait. */
hop_node_id hop_forward_outlet(const hop_circuit *circuit);

/* These mark packets that went to a neighbour as waiting again. */
void hop_forward_recall_recent(hop_circuit *circuit, hop_node_id sent_to, int frames);
void hop_forward_recall_from(hop_circuit *circuit, hop_node_id sent_to, uint16_t sequence);
/* False when no copy now waits to be sent, so that the one which failed counts as dropped. */
bool hop_forward_recall_one(hop_circuit *circuit, hop_node_id sent_to, uint16_t sequence);

/* The first packet that is waiting or, if none is, the next to come. */
uint16_t hop_forward_first_waiting(const hop_circuit *circuit);

/* Sends what may go, and drops what has waited too long. */
void hop_forward_tick(hop_circuit *circuit);

/*
 * Recalls the last few packets that a lost relay took, which may have died inside it. They go after
 * those that the MAC hands back, which are surely missing.
 */
void hop_forward_rewind(hop_circuit *circuit);

/* Gives up all but the newest packets. */
void hop_forward_shed(hop_circuit *circuit);

/* Whether every packet has gone, and has had time to be asked for again. */
bool hop_forward_is_done(const hop_circuit *circuit);

#endif
