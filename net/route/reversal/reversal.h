/*
 * The Corson-Ephremides router. For each destination, a flooded query (QRY) and the returning
 * replies (RPY) direct links into an acyclic graph. A node that loses its last downstream link
 * sends a failure query (FQ), and silence means a partition.
 */
#ifndef NET_ROUTE_REVERSAL_REVERSAL_H
#define NET_ROUTE_REVERSAL_REVERSAL_H

#include "net/route/router.h"

extern const hop_router_type hop_reversal_router;

#endif
