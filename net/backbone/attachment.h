/* Which neighbour a node that is not black hangs on: its virtual attachment point (VAP). */
#ifndef NET_BACKBONE_ATTACHMENT_H
#define NET_BACKBONE_ATTACHMENT_H

#include "net/node.h"

/* The higher degree wins, and then the lower id. */
bool hop_outranks(uint8_t degree, hop_node_id id, uint8_t other_degree, hop_node_id other_id);

/*
 * Among the black neighbours. It keeps the present one unless that is leaving, or its link is
 * fading and another is clearly better (the paper's virtual handoff), or another has a much higher
 * degree.
 */
hop_node_id hop_attachment_choose(const hop_node *node, hop_node_id present);

/* With no black neighbour: the one to ask to turn black, green if there is one. */
hop_node_id hop_attachment_recruit(const hop_node *node);

#endif
