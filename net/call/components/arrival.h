/* A joint's work upstream: the set-ups and packets that come to it. */
#ifndef NET_CALL_COMPONENTS_ARRIVAL_H
#define NET_CALL_COMPONENTS_ARRIVAL_H

#include "net/call/components/transit.h"

void hop_joint_on_setup(hop_joint *joint, hop_node_id from, const hop_joint_letter *letter);

/* A packet has come off the component that `from` begins. */
void hop_joint_on_packet(hop_joint *joint, hop_node_id from, hop_packet_id id, hop_layers layers);

void hop_joint_drop_old_orphans(hop_joint *joint);

#endif
