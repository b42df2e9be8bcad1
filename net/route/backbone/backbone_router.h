/*
 * The backbone paper's router. The virtual wire gives a primary and a secondary gateway toward each
 * node within its hop limit. Beyond that, a route query (RQM) is flooded over the backbone, and the
 * route response (RRM) fills the route caches on its way back.
 */
#ifndef NET_ROUTE_BACKBONE_BACKBONE_ROUTER_H
#define NET_ROUTE_BACKBONE_BACKBONE_ROUTER_H

#include "net/route/router.h"

extern const hop_router_type hop_backbone_router;

#endif
