#include "net/predict/sighting.h"

#include "core/numeric.h"

#define SPEED_STEPS 12.0 /* a speed goes as this times its square root, so up to 112 m/s */

static void write_speed(hop_writer *writer, double speed)
{
    long code = lround(copysign(fmin(SPEED_STEPS * sqrt(fabs(speed)), INT8_MAX), speed));
    hop_write_u8(writer, (uint8_t)code);
}

static double read_speed(hop_reader *reader)
{
    double root = (int8_t)hop_read_u8(reader) / SPEED_STEPS;
    return root * fabs(root);
}

/* The zone goes as one of the nine about the nearest. */
void hop_sighting_encode(hop_writer *writer, const hop_sighting *sighting, double grid)
{
    if (!sighting->has_fix)
        return;
    /* The nearest zone must be the one that the receiver will work out. */
    hop_position at = {round(4 * sighting->motion.at.x) / 4, round(4 * sighting->motion.at.y) / 4};
    hop_zone nearest = hop_zone_nearest(grid, at);
    int across = HOP_CLAMP(sighting->zone.column - nearest.column, -1, 1);
    int up = HOP_CLAMP(sighting->zone.row - nearest.row, -1, 1);
    hop_write_position(writer, at);
    write_speed(writer, sighting->motion.velocity.x);
    write_speed(writer, sighting->motion.velocity.y);
    hop_write_u8(writer, (uint8_t)(3 * (up + 1) + across + 1));
    hop_write_stay(writer, sighting->stay);
}

bool hop_sighting_decode(hop_bytes field, hop_sighting *sighting, double grid, hop_time now)
{
    *sighting = HOP_NO_SIGHTING;
    if (!field.size)
        return true;
    hop_reader reader = hop_reader_on(field);
    hop_sighting read = {.has_fix = true, .motion = {now, hop_read_position(&reader)}};
    read.motion.velocity.x = read_speed(&reader);
    read.motion.velocity.y = read_speed(&reader);
    hop_zone nearest = hop_zone_nearest(grid, read.motion.at);
    int place = hop_read_below(&reader, 9);
    read.zone = (hop_zone){(int16_t)(nearest.column + place % 3 - 1),
                           (int16_t)(nearest.row + place / 3 - 1)};
    read.stay = hop_read_stay(&reader);
    if (!hop_reader_done(&reader))
        return false;
    *sighting = read;
    return true;
}
