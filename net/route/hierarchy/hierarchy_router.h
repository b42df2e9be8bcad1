/*
 * MMWN's router. Location management turns a node's id into an address, a constrained search over
 * the link states gives a route to it, and the packet carries that route and has it refined.
 */
#ifndef NET_ROUTE_HIERARCHY_HIERARCHY_ROUTER_H
#define NET_ROUTE_HIERARCHY_HIERARCHY_ROUTER_H

#include "net/route/router.h"

extern const hop_router_type hop_hierarchy_router;

#endif
