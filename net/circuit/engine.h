/* The circuit engine: sets up calls over any router, carries them, and moves them when links fail.
 */
#ifndef NET_CIRCUIT_ENGINE_H
#define NET_CIRCUIT_ENGINE_H

#include "net/route/router.h"

typedef struct hop_circuits hop_circuits;

hop_circuits *hop_circuits_create(hop_node *node, hop_router *router);
void hop_circuits_destroy(hop_circuits *engine);

void hop_circuits_on_app(hop_circuits *engine, const hop_app_request *request);

/* False when the packet makes no sense. */
bool hop_circuits_on_packet(hop_circuits *engine, const hop_arrival *arrival);
bool hop_circuits_on_flood(hop_circuits *engine, const hop_flooded *copy);
void hop_circuits_on_failure(hop_circuits *engine, const hop_failure *failure);
void hop_circuits_on_reservation(hop_circuits *engine, const hop_reservation *reservation);
void hop_circuits_on_route(hop_circuits *engine, hop_route_news news);

/* The neighbour table has changed. */
void hop_circuits_on_link(hop_circuits *engine, hop_node_id neighbour, bool came_up);
void hop_circuits_on_beacon(hop_circuits *engine);

void hop_circuits_tick(hop_circuits *engine);

/* The circuits that are open here, or being set up. */
size_t hop_circuits_count(const hop_circuits *engine);
bool hop_circuits_view(const hop_circuits *engine, size_t index, hop_circuit_view *view);

#endif
