/*
 * The carriers that feed a node. It renews the one that it needs, leaves the rest, and takes over
 * from one that has come all this way beside another.
 */
#ifndef NET_CALL_MULTIPOINT_FEED_H
#define NET_CALL_MULTIPOINT_FEED_H

#include "net/call/multipoint/tree.h"

/* False when it makes no sense. */
bool hop_feeds_on_packet(hop_session_tree *tree, const hop_carrier *carrier, hop_packet_id id,
                         hop_layers layers);

/* A node on one of them offers to feed us from there. The offer's way leads back to it. */
void hop_feeds_on_shortcut(hop_session_tree *tree, const hop_multipoint_message *offer);

void hop_feeds_tick(hop_session_tree *tree);

#endif
