/*
 * The predictive paper's router. Packets carry their destination's position, which the location
 * service finds, and each relay steers by its neighbours' positions. Wherever positions are missing
 * or lead nowhere, the backbone router takes over.
 *
 * To route toward a place, give `direct` an encoded course that is HOP_BOUND_FOR_PLACE. It still
 * turns to the errand's node, which may be HOP_NOBODY, once that is within two hops.
 */
#ifndef NET_ROUTE_PREDICTIVE_PREDICTIVE_ROUTER_H
#define NET_ROUTE_PREDICTIVE_PREDICTIVE_ROUTER_H

#include "net/route/predictive/course.h"
#include "net/route/router.h"

extern const hop_router_type hop_predictive_router;

/* Tells a router of this type where a node was at that time, which is now or earlier. */
void hop_predictive_router_tell(hop_router *router, hop_node_id id, hop_position at, hop_time seen);

#endif
