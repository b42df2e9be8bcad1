/* The virtual wire: sends this node's messages and, while it is black, forwards those of others. */
#ifndef NET_BACKBONE_WIRE_H
#define NET_BACKBONE_WIRE_H

#include "net/backbone/sources.h"

/* Black nodes' messages go at least this far, which is how far the backbone's shape is known. */
#define HOP_BACKBONE_HORIZON 7

typedef enum {
    HOP_WIRE_NEAR_NEWS,
    HOP_WIRE_FAR_NEWS,
    HOP_WIRE_ROUTINE,
    HOP_WIRE_URGENCIES
} hop_wire_urgency;

typedef struct {
    hop_node *node;
    uint8_t hop_limit;
    hop_wire_head head; /* ours */
    hop_sources sources;
    /* Since these were last cleared: colours nearby; or degrees, and the backbone further off. */
    bool changed_near, changed_afar;

    hop_time next_message, next_packet, last_packet, next_ageing;
    size_t resume[HOP_WIRE_URGENCIES]; /* places in the table, so that no source is always last */
    int repeats;                       /* of news of this node */
} hop_wire;

/* Between the packets of a black node of that degree, when it has no news. */
int hop_wire_packet_frames(unsigned degree);

void hop_wire_start(hop_wire *wire, hop_node *node, uint8_t hop_limit);
void hop_wire_stop(hop_wire *wire);

/* Takes this node's colour, degree, links and attachment point, and spreads whatever is new. */
void hop_wire_say(hop_wire *wire, const hop_wire_message *own, hop_node_id attachment);

/* Forwards again all that is known of the backbone, for a neighbour that may not have heard it. */
void hop_wire_retell(hop_wire *wire);

/* A neighbour's head and any forwarded messages after it. False when they make no sense. */
bool hop_wire_hear(hop_wire *wire, hop_node_id from, hop_reader *reader);

/* The link to a neighbour is no longer fit for the backbone. */
void hop_wire_lose(hop_wire *wire, hop_node_id neighbour);
void hop_wire_tick(hop_wire *wire);

#endif
