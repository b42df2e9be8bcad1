/*
 * A component's last relay says that it has lost the joint. The engine would get there too, but
 * only after trying every neighbour for a way to a switch that may be dead.
 */
#ifndef NET_CALL_COMPONENTS_ALARM_H
#define NET_CALL_COMPONENTS_ALARM_H

#include "net/call/components/transit.h"

void hop_alarm_tick(hop_joint *joint);

#endif
