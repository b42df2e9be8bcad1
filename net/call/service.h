/* A call service builds one kind of call out of carriers. */
#ifndef NET_CALL_SERVICE_H
#define NET_CALL_SERVICE_H

#include "net/circuit/carrier.h"
#include "net/datagram.h"

/* Also each one's number as a user of carriers. The values go on the air. */
typedef enum {
    HOP_CALL_MULTIPOINT,
    HOP_CALL_STRANDS,
    HOP_CALL_ROAMING,
    HOP_CALL_COMPONENTS,
    HOP_CALL_AHEAD,
    HOP_CALL_KINDS
} hop_call_kind;

typedef struct hop_call_service hop_call_service;

typedef struct {
    hop_call_kind kind;
    hop_call_service *(*create)(hop_node *node);
    void (*destroy)(hop_call_service *service);

    /* Services are asked in order of kind. What none takes goes to a plain circuit or datagram. */
    bool (*on_app)(hop_call_service *service, const hop_app_request *request);

    /* A new packet on one of its carriers, at a relay as at the far end. */
    void (*on_packet)(hop_call_service *service, const hop_carrier *carrier, hop_packet_id id,
                      hop_layers layers);

    /* False when it makes no sense. */
    bool (*on_letter)(hop_call_service *service, hop_node_id from, hop_bytes letter);

    /* Also runs whenever a carrier may have changed. */
    void (*tick)(hop_call_service *service);

    /* One of its own from a neighbour or, with `copy`, from a flood. NULL if it has none. */
    bool (*on_message)(hop_call_service *service, const hop_arrival *arrival,
                       const hop_flooded *copy);
} hop_call_service_type;

/* The first member of every service's own state. */
struct hop_call_service {
    const hop_call_service_type *type;
    hop_node *node;
    hop_router *router;
    hop_circuits *circuits;
    hop_datagrams *datagrams;
};

/* To the same service at another node, as a datagram, which may be lost or come twice. */
void hop_call_write(hop_call_service *service, hop_node_id to, hop_bytes letter);

#endif
