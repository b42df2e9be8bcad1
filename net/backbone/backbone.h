/*
 * The virtual dynamic backbone (VDB): a few connected black nodes, one of which is within a hop of
 * every other, green, node. A white node has no black neighbour yet.
 */
#ifndef NET_BACKBONE_BACKBONE_H
#define NET_BACKBONE_BACKBONE_H

#include "net/backbone/sources.h"

typedef struct hop_backbone hop_backbone;

hop_backbone *hop_backbone_create(hop_node *node, uint8_t hop_limit);
void hop_backbone_destroy(hop_backbone *backbone);

/* A neighbour's beacon fields, or its wire packet after the type. False when they make no sense. */
bool hop_backbone_on_wire(hop_backbone *backbone, hop_node_id from, hop_reader *reader);

/* The neighbour's links have changed. */
void hop_backbone_on_far_links(hop_backbone *backbone);

/* The link to this neighbour has changed, or gone. */
void hop_backbone_on_link(hop_backbone *backbone, hop_node_id neighbour);
void hop_backbone_tick(hop_backbone *backbone);

hop_colour hop_backbone_colour(const hop_backbone *backbone);

/* A green node's attachment point (VAP); a black node itself; HOP_NOBODY for a white one. */
hop_node_id hop_backbone_attachment(const hop_backbone *backbone);

/*
 * Whether black nodes alone would carry a flood past this place: there is no gap, no white node,
 * and no neighbour that only a faint link leads to.
 */
bool hop_backbone_is_sound(const hop_backbone *backbone);

/* The routing table that the wire builds. */
hop_sources *hop_backbone_sources(hop_backbone *backbone);

#endif
