/* The far ends of this node's calls. Each is told where this node is going, and tells the same. */
#ifndef NET_CALL_AHEAD_PEERS_H
#define NET_CALL_AHEAD_PEERS_H

#include "net/call/ahead/message.h"
#include "net/call/service.h"

#define HOP_PEERS_MAX 16

typedef struct {
    hop_node_id id;
    hop_time in_call; /* when it last was */
    hop_prospect theirs, ours;
    hop_time heard, told; /* those two; HOP_LONG_AGO before the first */
} hop_peer;

/* Zeroed, it is empty. */
typedef struct {
    hop_peer entries[HOP_PEERS_MAX];
    size_t count;
    uint16_t serial;
} hop_peers;

/* That node is in a call with this one. */
void hop_peers_keep(hop_peers *peers, hop_node *node, hop_node_id id);

void hop_peers_on_prospect(hop_peers *peers, hop_call_service *service, hop_node_id from,
                           const hop_prospect *prospect);

/* The peer's latest, or NULL when there is none that can be believed. */
const hop_prospect *hop_peers_prospect(const hop_peers *peers, const hop_node *node,
                                       hop_node_id id);

void hop_peers_review(hop_peers *peers, hop_call_service *service);

#endif
