/* Finds the nodes near a node without looking at the rest, however they move or are spread. */
#ifndef LAB_WORLD_GRID_H
#define LAB_WORLD_GRID_H

#include "lab/flowgraph/flowgraph.h"

typedef struct hop_grid hop_grid;

/* NULL without memory. */
hop_grid *hop_grid_create(const hop_flowgraph *flowgraph, double reach_metres);
void hop_grid_destroy(hop_grid *grid);

/*
 * Every other node within reach at that time, and a few beyond, in order. Returns their number.
 * The list lasts until the next call.
 */
size_t hop_grid_near(hop_grid *grid, size_t node, hop_time time, const uint32_t **found);

/* What hop_track_at gives, with next to no search, for the time of the last hop_grid_near. */
hop_waypoint hop_grid_locate(const hop_grid *grid, size_t node, hop_time time);

#endif
