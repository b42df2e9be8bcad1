/* Distance vector over overlapping cliques. See docs/cliques.md. */
#ifndef NET_ROUTE_CLIQUE_CLIQUE_ROUTER_H
#define NET_ROUTE_CLIQUE_CLIQUE_ROUTER_H

#include "net/route/router.h"

extern const hop_router_type hop_clique_router;

#endif
