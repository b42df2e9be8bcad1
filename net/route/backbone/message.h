/* The backbone router's query and response. */
#ifndef NET_ROUTE_BACKBONE_MESSAGE_H
#define NET_ROUTE_BACKBONE_MESSAGE_H

#include "core/packet.h"

#define HOP_WITHIN_WIRE 0
#define HOP_DESTINATION_ONLY 1
#define HOP_TELL_ALL                                                                               \
    254                   /* the destination only, and it also floods a response over the backbone \
                           */
#define HOP_EVERY_WAY 255 /* the destination only, and every node relays its response */

/* Flooded. The flood's origin and serial name it. */
typedef struct {
    hop_node_id destination;
    /* Who may answer: one of the four above, or any node whose route has fewer hops than this. */
    uint8_t within;
} hop_route_query;

typedef struct {
    hop_node_id destination;
    hop_node_id origin; /* of the query, or HOP_EVERYONE */
    uint16_t serial;
    uint8_t hops; /* from the sender */
} hop_route_response;

void hop_route_query_encode(hop_writer *writer, const hop_route_query *query);
bool hop_route_query_decode(hop_bytes bytes, hop_route_query *query);
void hop_route_response_encode(hop_writer *writer, const hop_route_response *response);
bool hop_route_response_decode(hop_bytes bytes, hop_route_response *response);

#endif
