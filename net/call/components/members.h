/* What the members of a virtual gateway tell each other, so that one can take another's place. */
#ifndef NET_CALL_COMPONENTS_MEMBERS_H
#define NET_CALL_COMPONENTS_MEMBERS_H

#include "net/call/components/transit.h"

/* Our fellow members of the gateways by which the call enters and leaves us. */
hop_path hop_members_beside(const hop_transit *transit);

/* A call has a new way on, which the peers should soon hear of. */
void hop_members_on_change(hop_joint *joint);
void hop_members_on_note(hop_joint *joint, hop_node_id from, const hop_gateway_note *note);
void hop_members_tick(hop_joint *joint);

/* Where that peer has said that it takes the call, or HOP_NOBODY. */
hop_node_id hop_members_next_of(const hop_joint *joint, hop_node_id peer, hop_stream call);

#endif
