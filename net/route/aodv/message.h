/* The request, reply and error: RFC 3561's RREQ, RREP and RERR. */
#ifndef NET_ROUTE_AODV_MESSAGE_H
#define NET_ROUTE_AODV_MESSAGE_H

#include "net/route/aodv/offer.h"

#define HOP_AODV_LOSSES_MAX 16

enum {
    HOP_MESSAGE_AODV_REQUEST = HOP_PART_ROUTER << 4,
    HOP_MESSAGE_AODV_REPLY,
    HOP_MESSAGE_AODV_ERROR
};

typedef enum {
    HOP_AODV_FIND,     /* any node with a route that is new enough may reply */
    HOP_AODV_FIND_ALL, /* the destination answers, with a request of the next kind */
    HOP_AODV_SHOW_ALL, /* nobody answers; each node keeps every way back */
    HOP_AODV_PURPOSES
} hop_aodv_purpose;

/* A destination, and the oldest of its sequence numbers that is still of use. */
typedef struct {
    hop_node_id id;
    bool numbered; /* otherwise any will do */
    uint16_t sequence;
} hop_aodv_target;

typedef struct {
    hop_aodv_purpose purpose;
    uint8_t hops_left;
    hop_aodv_target target;
    hop_node_id origin;
    hop_aodv_offer back; /* to the origin, whose sequence number also names the request */
} hop_aodv_request;

typedef struct {
    hop_node_id origin;
    uint16_t request;
    hop_node_id destination;
    hop_aodv_offer onward;
} hop_aodv_reply;

typedef struct {
    uint8_t count;
    hop_aodv_target lost[HOP_AODV_LOSSES_MAX];
} hop_aodv_error;

typedef struct {
    uint8_t type;
    union {
        hop_aodv_request request;
        hop_aodv_reply reply;
        hop_aodv_error error;
    };
} hop_aodv_message;

void hop_aodv_encode(hop_writer *writer, const hop_aodv_message *message);
bool hop_aodv_decode(hop_bytes bytes, hop_aodv_message *message);

/* Sends it to a neighbour or to HOP_EVERYONE, and counts it. */
void hop_aodv_send(hop_node *node, hop_node_id to, const hop_aodv_message *message);

#endif
