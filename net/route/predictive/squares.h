/*
 * The location service's hierarchy of squares. In each square that holds a node, its id names a
 * point, and whoever is nearest to that point is its server.
 */
#ifndef NET_ROUTE_PREDICTIVE_SQUARES_H
#define NET_ROUTE_PREDICTIVE_SQUARES_H

#include "core/packet.h"
#include "core/position.h"

#define HOP_SQUARE_LEVELS 3 /* the last has one square, which stands for the whole map */

/* `grid` is the spacing of the zones, and `at` any position in the square. */
hop_position hop_server_point(double grid, int level, hop_position at, hop_node_id id);

#endif
