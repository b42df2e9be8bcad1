/* Gives the expedited traffic for each node a circuit that fits it. Zeroed, there is none. */
#ifndef LAB_IP_EXPEDITED_H
#define LAB_IP_EXPEDITED_H

#include "lab/ip/outlet.h"

#define HOP_EXPEDITED_CALLS_MAX 16

typedef enum {
    HOP_EXPEDITED_WATCHING,
    HOP_EXPEDITED_OPENING,
    HOP_EXPEDITED_OPEN,
    HOP_EXPEDITED_REFUSED,
} hop_expedited_state;

typedef struct {
    hop_node_id to;
    hop_expedited_state state;
    hop_time changed, used;
    uint16_t port, sequence;
    hop_demand demand;
    struct {
        hop_time began;
        unsigned packets; /* after the one that began it */
        size_t largest;
    } window;
    struct {
        int windows; /* in a row: positive when the circuit was too small, negative too large */
        float rate;  /* the nearest of theirs to its own */
    } misfit;
} hop_expedited_call;

typedef struct {
    hop_expedited_call calls[HOP_EXPEDITED_CALLS_MAX];
    size_t count;
    unsigned opened;
} hop_expedited;

/* False when no circuit can take the packet now, so that it should go as a datagram. */
bool hop_expedited_send(hop_expedited *service, const hop_outlet *outlet, hop_node_id to,
                        hop_bytes packet);
void hop_expedited_on_answer(hop_expedited *service, const hop_outlet *outlet, uint16_t port,
                             bool admitted);
void hop_expedited_tick(hop_expedited *service, const hop_outlet *outlet);

#endif
