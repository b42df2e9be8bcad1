/*
 * Nobody acknowledges a broadcast, but a neighbour that relays it is heard doing so. A broadcast
 * that some neighbour should have relayed, and has not, is sent once more.
 */
#ifndef NET_ECHO_H
#define NET_ECHO_H

#include "net/node.h"

#define HOP_AWAITED_MAX 12
#define HOP_ECHOES_MAX 32

typedef struct {
    size_t count;
    hop_node_id nodes[HOP_AWAITED_MAX];
} hop_awaited;

/* Zeroed, it awaits nothing. */
typedef struct {
    struct hop_echo *first;
    size_t count;
} hop_echoes;

void hop_awaited_add(hop_awaited *awaited, hop_node_id node);

/* `retry` is what to send if they stay silent. */
void hop_echoes_await(hop_echoes *echoes, hop_node *node, hop_packet_id key,
                      const hop_awaited *awaited, const hop_send *retry);
void hop_echoes_hear(hop_echoes *echoes, hop_packet_id key, hop_node_id from);

/* Sends the retries that are due, and returns how many. */
unsigned hop_echoes_tick(hop_echoes *echoes, hop_node *node);
void hop_echoes_clear(hop_echoes *echoes);

#endif
