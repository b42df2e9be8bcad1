/* Chooses the links that clusters are built on: the strong ones, and any with no better way round.
 */
#ifndef NET_CLUSTER_HIERARCHY_TIES_H
#define NET_CLUSTER_HIERARCHY_TIES_H

#include "net/cluster/hierarchy/member.h"

/* Looks again at the link to that neighbour, whose hello has come. */
void hop_ties_review(hop_member *member, hop_peer *peer);

/* Lists in the notice those of our choices that the other end may not have made. */
void hop_ties_list(const hop_member *member, hop_border_notice *notice);

/* Whether the link works both ways, and either end has chosen it. */
bool hop_is_tied(const hop_member *member, const hop_peer *peer);

#endif
