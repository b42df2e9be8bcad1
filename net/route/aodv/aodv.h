/* On-demand distance vectors (RFC 3561), plain and with routes chosen for how long they will last.
 */
#ifndef NET_ROUTE_AODV_AODV_H
#define NET_ROUTE_AODV_AODV_H

#include "net/route/router.h"

extern const hop_router_type hop_aodv_router;
extern const hop_router_type hop_longevity_router;

#endif
