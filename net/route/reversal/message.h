/* The reversal router's query and reply. */
#ifndef NET_ROUTE_REVERSAL_MESSAGE_H
#define NET_ROUTE_REVERSAL_MESSAGE_H

#include "core/packet.h"

#define HOP_COST_NONE UINT8_MAX

/*
 * A node's height above a destination. Only the destination starts a new epoch, and every height of
 * a newer epoch is below every height of an older one. HOP_COST_NONE is above them all.
 */
typedef struct {
    uint16_t epoch;
    uint8_t cost;
} hop_height;

#define HOP_HEIGHT_NONE ((hop_height){.cost = HOP_COST_NONE})

bool hop_height_below(hop_height a, hop_height b);
hop_height hop_height_lower(hop_height a, hop_height b);

typedef enum {
    HOP_QUERY_FLOOD,   /* the sender has no route; nodes with none pass it on */
    HOP_QUERY_FAILURE, /* the sender has lost its route; nodes that lose theirs by it pass it on */
    HOP_QUERY_RENEW,   /* goes down a route, to fetch a new epoch from the destination */
    HOP_QUERY_AFRESH,  /* every node passes it on, so that the whole graph is built again */
    HOP_QUERY_KINDS
} hop_query_kind;

typedef struct {
    hop_query_kind kind;
    hop_node_id destination;
    hop_node_id origin;
    uint16_t serial;
    hop_height bound; /* only a reply from below this is of use */
    uint8_t hops_left;
} hop_query;

typedef struct {
    hop_node_id destination;
    hop_height height;
    uint8_t hops;
} hop_reply;

void hop_query_encode(hop_writer *writer, const hop_query *query);
bool hop_query_decode(hop_bytes bytes, hop_query *query);
void hop_reply_encode(hop_writer *writer, const hop_reply *reply);
bool hop_reply_decode(hop_bytes bytes, hop_reply *reply);

#endif
