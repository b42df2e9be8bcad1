/*
 * The bypasses that have been accepted at a node, and have yet to bring a packet. Several nodes may
 * search at once, and only the traffic shows whose bypass has won.
 */
#ifndef NET_CIRCUIT_JOINING_H
#define NET_CIRCUIT_JOINING_H

#include "net/node.h"

#define HOP_JOINING_MAX 4

typedef struct {
    hop_node_id from;
    hop_node_id fault;
    hop_time since;
    hop_rung rung;
    hop_path path; /* from the source to here */
    float delay_spent_ms;
} hop_bypass;

typedef struct {
    hop_bypass bypasses[HOP_JOINING_MAX]; /* oldest first */
    size_t count;
} hop_joining;

/* Replaces the one from the same neighbour or, when there is no room, the oldest. */
void hop_joining_add(hop_joining *joining, hop_node *node, const hop_bypass *bypass);

/* Removes and hands over the one from that neighbour. False when there is none. */
bool hop_joining_take(hop_joining *joining, hop_node_id from, hop_bypass *bypass);
void hop_joining_forget(hop_joining *joining, hop_node_id from);
void hop_joining_forget_before(hop_joining *joining, hop_time time);

#endif
