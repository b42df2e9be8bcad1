/* The host's multicast groups, and the network's groups that carry them. Zeroed, there are none. */
#ifndef LAB_IP_GROUPS_H
#define LAB_IP_GROUPS_H

#include "lab/ip/outlet.h"

#define HOP_IP_GROUPS_MAX 48 /* of the 64 trees that a node takes part in */

typedef struct {
    hop_ip_address address;
    hop_time reported;
} hop_ip_membership;

typedef struct {
    hop_ip_membership members[HOP_IP_GROUPS_MAX];
    size_t count;
    hop_time next_query;
} hop_ip_groups;

/* The network's group for a multicast address, which may be HOP_EVERYONE. */
hop_node_id hop_ip_group_of(const hop_ip_address *address);

void hop_ip_groups_on_interest(hop_ip_groups *groups, const hop_outlet *outlet,
                               const hop_ip_address *address, bool listens);
void hop_ip_groups_tick(hop_ip_groups *groups, const hop_outlet *outlet);

#endif
