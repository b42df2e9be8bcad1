/* A joint's work downstream: it finds the next joint, keeps it informed, and replaces it. */
#ifndef NET_CALL_COMPONENTS_LEG_H
#define NET_CALL_COMPONENTS_LEG_H

#include "net/call/components/transit.h"

/* False when this is the source, and one component would do: the call is to be a plain circuit. */
bool hop_leg_steer(hop_transit *transit);

/* Sends the set-up when it has changed, or has gone unanswered. */
void hop_leg_tell(hop_transit *transit);

void hop_leg_on_answer(hop_transit *transit, const hop_joint_answer *answer);

#endif
