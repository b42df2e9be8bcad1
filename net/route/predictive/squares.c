#include "net/route/predictive/squares.h"

#include "core/random.h"

/* Squares nest with the origin a third of the way across each, so that no border passes by it. */
#define GROWTH 4
#define SHIFT (1.0 / (GROWTH - 1))

hop_position hop_server_point(double grid, int level, hop_position at, hop_node_id id)
{
    double side = grid * pow(GROWTH, level + 1);
    hop_position square = {0, 0};
    if (level < HOP_SQUARE_LEVELS - 1)
        square = (hop_position){floor(at.x / side + SHIFT), floor(at.y / side + SHIFT)};
    uint64_t hash = hop_hash(id, (uint64_t)level);
    hop_position within = {ldexp((double)(hash & UINT16_MAX), -16),
                           ldexp((double)(hash >> 16 & UINT16_MAX), -16)};
    return (hop_position){side * (square.x - SHIFT + within.x),
                          side * (square.y - SHIFT + within.y)};
}
