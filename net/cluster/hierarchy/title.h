/*
 * A level-1 cluster's right to its id. A count of switches serves while the cluster changes, but
 * two leaders with different news can each count a majority. So the link state also names voters,
 * and a cluster that comes to rest without most of them gives the id up.
 */
#ifndef NET_CLUSTER_HIERARCHY_TITLE_H
#define NET_CLUSTER_HIERARCHY_TITLE_H

#include "net/cluster/hierarchy/member.h"

bool hop_title_is_lost(const hop_member *member);

/*
 * Which of those parts of our cluster keeps the id in a split; `count` if none does. A leader that
 * named the voters keeps it. A newer one may have a rival who is splitting the cluster too, and
 * leaves it to the votes.
 */
size_t hop_title_award(hop_member *member, const hop_children *parts, size_t count, size_t ours);

/* Those that our cluster's next link state should name. */
hop_voters hop_title_voters(const hop_member *member);

bool hop_voters_equal(const hop_voters *a, const hop_voters *b);

#endif
