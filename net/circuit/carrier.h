/*
 * Carriers: circuits that the stack opens for itself, to build calls that are more than one path.
 * The engine sets one up, reserves for it and repairs it as it does any circuit. Each of its
 * packets names the application's packet that it holds, and comes out as it arrives, in any order.
 */
#ifndef NET_CIRCUIT_CARRIER_H
#define NET_CIRCUIT_CARRIER_H

#include "net/circuit/engine.h"

#define HOP_CARRIER_USERS 8
#define HOP_CARRIER_NAME_BYTES 6 /* that a carrier adds to each base layer */

typedef struct {
    unsigned user; /* below HOP_CARRIER_USERS */
    hop_node_id to;
    hop_demand demand;     /* of the packets that it is to hold */
    uint64_t label;        /* the user's own, shown at every node on the way */
    const hop_path *avoid; /* relays to keep off if it can; `to` for the direct link; or NULL */
    bool direct;           /* over the link to `to` or not at all, and left broken if that fails */
} hop_carrier_order;

typedef enum {
    HOP_CARRIER_SETTING_UP,
    HOP_CARRIER_OPEN,
    HOP_CARRIER_BROKEN, /* here or, as far as a source has been told, further on; under repair */
    HOP_CARRIER_REFUSED,
    HOP_CARRIER_ENDED
} hop_carrier_state;

/* A weak or broken link, as far as a source has been told. */
typedef struct {
    hop_node_id node;  /* at its upstream end; HOP_NOBODY when all is well */
    uint16_t stranded; /* so many of the latest packets may not have passed it */
} hop_carrier_trouble;

/* A carrier that begins at this node, passes it or ends at it. */
typedef struct {
    hop_stream id;
    hop_node_id to;
    uint64_t label;
    hop_demand demand;
    hop_carrier_state state;
    hop_refusal refusal;
    const hop_path *path; /* lasts until the engine next works */
    hop_carrier_trouble trouble;
    float delay_ms; /* expected from its source to here; counted only under a bound */
} hop_carrier;

/* Is shown each new packet at every node after the source. It may open, send and close. */
typedef struct {
    void *context;
    void (*on_packet)(void *context, const hop_carrier *carrier, hop_packet_id id,
                      hop_layers layers);
} hop_carrier_sink;

void hop_carriers_set_sink(hop_circuits *engine, hop_carrier_sink sink);

unsigned hop_carrier_user(hop_stream id);

/* Port 0 in what it returns says that there was no room. */
hop_stream hop_carrier_open(hop_circuits *engine, const hop_carrier_order *order);

/*
 * Packets wait during set-up and repair. An `id` with port 0 is the user's own word, and so keeps
 * an idle carrier from expiring.
 */
void hop_carrier_send(hop_circuits *engine, hop_stream carrier, hop_packet_id id,
                      hop_layers layers);
void hop_carrier_close(hop_circuits *engine, hop_stream carrier);

/* While its user can do without it, the source does not repair a break. */
void hop_carrier_set_spare(hop_circuits *engine, hop_stream carrier, bool spare);

/* New circuits of no priority must leave so many slots here, for repairs and that user's carriers.
 */
void hop_carriers_keep_slots(hop_circuits *engine, unsigned user, uint8_t slots);

/* False when this node has no such entry. */
bool hop_carrier_find(const hop_circuits *engine, hop_stream id, hop_carrier *carrier);

/* Each of that user's in turn, from 0. False beyond the last. */
bool hop_carrier_at(const hop_circuits *engine, unsigned user, size_t index, hop_carrier *carrier);

/* Changes whenever the state or path of a carrier may have. */
uint32_t hop_carriers_epoch(const hop_circuits *engine);

#endif
