/*
 * Virtual clusters, called zones here: overlapping circles about the points of a square grid.
 * Every node works out the same zones from the grid's spacing alone.
 */
#ifndef NET_PREDICT_GRID_H
#define NET_PREDICT_GRID_H

#include "core/bytes.h"
#include "core/position.h"

#define HOP_ZONES_AT_MAX 4

/* The paper's VID. Zone {0, 0} has its centre at half the spacing on each axis. */
typedef struct {
    int16_t column, row;
} hop_zone;

static inline bool hop_zone_equal(hop_zone a, hop_zone b)
{
    return a.column == b.column && a.row == b.row;
}

/* In each of these, `grid` is the spacing in metres. */
double hop_zone_radius(double grid);
hop_position hop_zone_centre(double grid, hop_zone zone);
hop_zone hop_zone_nearest(double grid, hop_position at);
bool hop_zone_holds(double grid, hop_zone zone, hop_position at);

/* The zones that hold a point, the nearest first. There is at least one. */
size_t hop_zones_at(double grid, hop_position at, hop_zone zones[HOP_ZONES_AT_MAX]);

/* A node keeps its zone until it leaves the circle, so it does not flap along a border. */
hop_zone hop_zone_follow(double grid, hop_zone zone, hop_position at);

void hop_write_zone(hop_writer *writer, hop_zone zone);
hop_zone hop_read_zone(hop_reader *reader);

#endif
