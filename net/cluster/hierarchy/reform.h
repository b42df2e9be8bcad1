/* What a leader does about its cluster's shape, by the same rules at every level. */
#ifndef NET_CLUSTER_HIERARCHY_REFORM_H
#define NET_CLUSTER_HIERARCHY_REFORM_H

#include "net/cluster/hierarchy/member.h"

/* Level 0 is the switch itself, which must find its first cluster. */
void hop_reform_review(hop_member *member, int level);

#endif
