/*
 * The circuit engine's messages. The circuit paper's connection request (CR) and connection handoff
 * (CH) are both our request; its ACK is our accept, and its NAK our refusal.
 */
#ifndef NET_CIRCUIT_MESSAGE_H
#define NET_CIRCUIT_MESSAGE_H

#include "core/event.h"
#include "net/message.h"
#include "net/route/directions.h"

/* The bad link that a handoff goes round. */
typedef struct {
    hop_node_id node; /* at its upstream end; HOP_NOBODY in a request for a new circuit */
    bool hard;        /* the link carries nothing */
    uint8_t floor;    /* the least quality at which a weak link is still an improvement */
    hop_path beyond;  /* the circuit from its downstream end on: where a bypass may rejoin */
    bool foreseen;    /* the link is still good, so only one that lasts is an improvement */
} hop_circuit_fault;

typedef struct {
    uint16_t token; /* names one search */
    uint16_t call;  /* tells apart calls that use the same port one after another */
    hop_node_id destination;
    hop_demand demand;
    uint8_t hops_left;
    hop_path path; /* from the source to the sender */
    hop_circuit_fault fault;
    float delay_spent_ms; /* up to the receiver; counted only under a bound */
    hop_directions directions;
    uint64_t label; /* these two only for a carrier */
    hop_path avoid;
    hop_rung rung; /* the highest that a repair has used so far */
    bool by_brief; /* how it came; not sent */
    bool direct;   /* the source's own: it is not sent */
} hop_circuit_request;

/* A handoff's request in six bytes, which ride with the data. */
typedef struct {
    bool present, hard;
    uint8_t floor;
    uint8_t digest; /* of the path before the fault */
    uint16_t token;
    hop_node_id node;
} hop_circuit_brief;

/* Until the first hop of the rest of a path is expected to end. Zeroed, none is. */
typedef struct {
    bool bounded;
    float seconds;
} hop_lifetime;

typedef struct {
    uint16_t token;
    uint8_t free_slots; /* the least along the rest of the path */
    hop_path path;      /* from the source to the destination */
    hop_lifetime lifetime;
    bool narrowed; /* some hop has only the call's minimum rate */
} hop_circuit_accept;

/* It goes from the destination to the source. */
typedef struct {
    bool narrowed;
    hop_receipt receipt;
} hop_circuit_report;

typedef struct {
    uint16_t token;
    hop_refusal reason;
} hop_circuit_refusal;

/* The sender has no way round the fault, so the node before it must try. */
typedef struct {
    hop_circuit_fault fault;
    uint16_t resume; /* the first packet that a hard fault has stopped */
} hop_circuit_climb;

/*
 * TEARDOWN, which goes downstream, PREEMPT, which goes up, and UNKNOWN, which answers stray data,
 * have only `circuit`. BRIEFED_DATA is on the air alone: here it is DATA with a brief.
 */
typedef struct {
    hop_message_type type;
    hop_stream circuit;
    union {
        struct {
            uint16_t sequence;
            hop_layers payload; /* follows what the encoder writes */
            hop_circuit_brief brief;
        } data;
        hop_circuit_request request; /* and DIFFUSION, with the whole path, or none at the end */
        uint8_t free_slots;          /* CAPACITY: the least from the sender to `circuit.source` */
        hop_circuit_accept accept;
        hop_circuit_refusal refusal;
        hop_circuit_climb climb;
        hop_circuit_report report;
        hop_lifetime lifetime;
        hop_path route; /* ROUTE: the new path, which now carries traffic */
    };
} hop_circuit_message;

bool hop_demand_is_valid(hop_demand demand);

/* Makes a request that holds the whole path into one from that node, round the fault if any. */
void hop_circuit_request_aim(hop_circuit_request *request, hop_node_id from,
                             const hop_circuit_fault *fault);

void hop_circuit_message_encode(hop_writer *writer, const hop_circuit_message *message);
bool hop_circuit_message_decode(hop_layers layers, hop_circuit_message *message);

#endif
