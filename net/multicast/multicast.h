/* Multicast over the backbone, for any member as a source, and floods to every node. */
#ifndef NET_MULTICAST_MULTICAST_H
#define NET_MULTICAST_MULTICAST_H

#include "net/flood.h"

typedef struct hop_multicast hop_multicast;

hop_multicast *hop_multicast_create(hop_node *node, hop_flood *flood, const hop_backbone *backbone);
void hop_multicast_destroy(hop_multicast *service);

void hop_multicast_on_app(hop_multicast *service, const hop_app_request *request);

/* `copy` is NULL unless it came in a flood. False when it makes no sense. */
bool hop_multicast_on_packet(hop_multicast *service, const hop_arrival *arrival,
                             const hop_flooded *copy);
void hop_multicast_tick(hop_multicast *service);

#endif
