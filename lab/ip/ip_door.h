/* Joins a live node's TUN interface to its network layer, through a gateway. */
#ifndef LAB_IP_IP_DOOR_H
#define LAB_IP_IP_DOOR_H

#include "lab/live/door.h"

hop_door_opener hop_ip_door_open;

/* Whether this host could give all these nodes their interfaces. Changes nothing. */
bool hop_ip_doors_check(const hop_node_spec *nodes, size_t count, hop_error *error);

/* Removes the namespaces that those nodes' net processes made, and were killed in. */
void hop_ip_doors_clear_up(const hop_node_spec *nodes, size_t count);

#endif
