/* The branches that begin at a node: each is a carrier, kept for as long as its far end renews it.
 */
#ifndef NET_CALL_MULTIPOINT_BRANCH_H
#define NET_CALL_MULTIPOINT_BRANCH_H

#include "net/call/multipoint/tree.h"

/* Opens a branch to the end of the way, which first gets the packets that it lacks. */
void hop_branches_add(hop_session_tree *tree, const hop_path *way, hop_progress progress);

/* An ask, a renewal or a leave, whose way leads back to its sender. */
void hop_branches_on_message(hop_session_tree *tree, const hop_multipoint_message *message);

/* Takes a packet at the initiator or from a feed, and says whether it was new. */
bool hop_branches_on_packet(hop_session_tree *tree, hop_packet_id id, hop_layers layers);
bool hop_branches_on_pulse(hop_session_tree *tree, uint16_t pulse);

void hop_branches_tick(hop_session_tree *tree);

#endif
