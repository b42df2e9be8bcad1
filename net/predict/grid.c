#include "net/predict/grid.h"

#include "core/numeric.h"

/* The paper's 142 m in 200 m: just enough to reach the point where four squares meet. */
#define RADIUS_SHARE 0.71

double hop_zone_radius(double grid)
{
    return RADIUS_SHARE * grid;
}

hop_position hop_zone_centre(double grid, hop_zone zone)
{
    return (hop_position){(zone.column + 0.5) * grid, (zone.row + 0.5) * grid};
}

static int16_t place_of(double grid, double coordinate)
{
    return (int16_t)HOP_CLAMP(floor(coordinate / grid), INT16_MIN + 1, INT16_MAX - 1);
}

hop_zone hop_zone_nearest(double grid, hop_position at)
{
    return (hop_zone){place_of(grid, at.x), place_of(grid, at.y)};
}

bool hop_zone_holds(double grid, hop_zone zone, hop_position at)
{
    return hop_distance(hop_zone_centre(grid, zone), at) <= hop_zone_radius(grid);
}

size_t hop_zones_at(double grid, hop_position at, hop_zone zones[HOP_ZONES_AT_MAX])
{
    hop_zone own = hop_zone_nearest(grid, at);
    hop_position off = hop_offset(hop_zone_centre(grid, own), at);
    int16_t column = (int16_t)(own.column + (off.x < 0 ? -1 : 1));
    int16_t row = (int16_t)(own.row + (off.y < 0 ? -1 : 1));
    hop_zone beside = {column, own.row}, above = {own.column, row};
    bool sideways = fabs(off.x) >= fabs(off.y);
    hop_zone others[] = {sideways ? beside : above, sideways ? above : beside, {column, row}};

    size_t count = 0;
    zones[count++] = own;
    for (size_t i = 0; i < HOP_COUNT(others); i++)
        if (hop_zone_holds(grid, others[i], at))
            zones[count++] = others[i];
    return count;
}

hop_zone hop_zone_follow(double grid, hop_zone zone, hop_position at)
{
    return hop_zone_holds(grid, zone, at) ? zone : hop_zone_nearest(grid, at);
}

void hop_write_zone(hop_writer *writer, hop_zone zone)
{
    hop_write_u16(writer, (uint16_t)zone.column);
    hop_write_u16(writer, (uint16_t)zone.row);
}

hop_zone hop_read_zone(hop_reader *reader)
{
    int16_t column = (int16_t)hop_read_u16(reader);
    return (hop_zone){column, (int16_t)hop_read_u16(reader)};
}
