/* Takes a packet one hop toward a switch: follows its itinerary, refines it, or plans afresh. */
#ifndef NET_ROUTE_HIERARCHY_GUIDE_H
#define NET_ROUTE_HIERARCHY_GUIDE_H

#include "net/route/hierarchy/message.h"
#include "net/route/router.h"

typedef struct {
    hop_node_id to; /* the switch, or HOP_NOBODY for any in the cluster */
    uint8_t level;  /* the parts of the address below this are ignored */
    hop_needs needs;
    const hop_path *visited, *tried; /* as in an errand */
} hop_journey;

/* Rewrites the itinerary for the next hop, if it finds one. The way is given no directions. */
hop_way hop_guide(const hop_router *router, const hop_journey *journey, hop_itinerary *itinerary);

/* The way over one link, whatever lies at its other end. */
hop_way hop_guide_over_link(const hop_router *router, const hop_journey *journey, hop_node_id via);

#endif
