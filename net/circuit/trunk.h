/*
 * Trunks: plain circuits whose demand asks for a connection tree. A branch takes packets off one at
 * some node, and feeds them back in further on, where the first copy of each to come is the one
 * used.
 */
#ifndef NET_CIRCUIT_TRUNK_H
#define NET_CIRCUIT_TRUNK_H

#include "net/circuit/engine.h"

typedef struct {
    hop_stream id;
    uint16_t call;
    hop_demand demand;
    bool broken;          /* at this node or, as far as it has been told, further on */
    const hop_path *path; /* lasts until the engine next works */
    hop_node_id to;
    hop_time ends; /* when the first hop from here on is expected to, or HOP_NEVER */
} hop_trunk;

/* Is shown each new packet that this node is to pass on. It may use carriers. */
typedef struct {
    void *context;
    void (*on_packet)(void *context, hop_packet_id id, hop_layers layers);
} hop_trunk_tap;

void hop_trunks_set_tap(hop_circuits *engine, hop_trunk_tap tap);

/* Makes a trunk of every plain circuit at this node, whatever its demand. */
void hop_trunks_include_all(hop_circuits *engine);

/* Does nothing unless that call is open here. */
void hop_trunk_feed(hop_circuits *engine, uint16_t call, hop_packet_id id, hop_layers layers);

/* False unless it is open here. */
bool hop_trunk_find(const hop_circuits *engine, hop_stream id, hop_trunk *trunk);

/* Each open one that begins or ends at this node in turn, from 0. False beyond the last. */
bool hop_trunk_at(const hop_circuits *engine, size_t index, hop_trunk *trunk);

#endif
