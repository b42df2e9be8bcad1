/*
 * Multicast managers. Over the hierarchy each switch lists in its link state the groups whose trees
 * it is on, and each cluster's leader lists those of its children. A leader so knows what is within
 * its cluster, and refers a newcomer to the nearest part that has the group.
 */
#ifndef NET_CALL_MULTIPOINT_MANAGER_H
#define NET_CALL_MULTIPOINT_MANAGER_H

#include "net/call/multipoint/tree.h"

/* Keeps this switch's link state up to date. */
void hop_manager_list_groups(const hop_session_trees *trees);

/* Where a query goes next. HOP_NOBODY under other routers, and when the group is nowhere known. */
hop_node_id hop_manager_refer(const hop_call_service *service, uint16_t group, hop_node_id seeker);

#endif
