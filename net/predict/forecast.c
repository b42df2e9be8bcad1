#include "net/predict/forecast.h"

#include "core/numeric.h"

#define SECONDS_UNIT 2.0 /* seconds = unit * (e^(byte / steps) - 1) */
#define SECONDS_STEPS 28.0
#define SHORTEST_STAY 0.05
#define QUARTERS_MAX 0x7fffff

/* The likeliest step that follows that one; `after` is as in a step. */
static const hop_outlook_step *step_after(const hop_outlook *outlook, size_t after)
{
    for (size_t i = after; i < outlook->count; i++)
        if (outlook->steps[i].after == after)
            return &outlook->steps[i];
    return NULL;
}

static const hop_outlook_step *walk(const hop_outlook *outlook, hop_time time, hop_zone *zone)
{
    *zone = outlook->zone;
    const hop_outlook_step *step = step_after(outlook, 0);
    for (; step && step->enters <= time;
         step = step_after(outlook, (size_t)(step - outlook->steps) + 1))
        *zone = step->zone;
    return step;
}

const hop_outlook_step *hop_outlook_next(const hop_outlook *outlook, hop_time time)
{
    hop_zone zone;
    return walk(outlook, time, &zone);
}

hop_zone hop_outlook_zone_at(const hop_outlook *outlook, hop_time time)
{
    hop_zone zone;
    walk(outlook, time, &zone);
    return zone;
}

static void write_signed(hop_writer *writer, int value)
{
    hop_write_u8(writer, (uint8_t)HOP_CLAMP(value, INT8_MIN, INT8_MAX));
}

void hop_outlook_encode(hop_writer *writer, const hop_outlook *outlook, hop_time now)
{
    hop_write_zone(writer, outlook->zone);
    hop_write_u8(writer, outlook->count);
    for (size_t i = 0; i < outlook->count; i++) {
        const hop_outlook_step *step = &outlook->steps[i];
        write_signed(writer, step->zone.column - outlook->zone.column);
        write_signed(writer, step->zone.row - outlook->zone.row);
        hop_write_u8(writer, step->after);
        hop_write_probability(writer, step->probability);
        hop_write_seconds(writer, hop_to_seconds(step->enters - now));
    }
}

bool hop_outlook_decode(hop_reader *reader, hop_outlook *outlook, hop_time now)
{
    outlook->zone = hop_read_zone(reader);
    outlook->count = hop_read_below(reader, HOP_OUTLOOK_STEPS + 1);
    for (unsigned i = 0; i < outlook->count; i++) {
        hop_outlook_step *step = &outlook->steps[i];
        step->zone.column = (int16_t)(outlook->zone.column + (int8_t)hop_read_u8(reader));
        step->zone.row = (int16_t)(outlook->zone.row + (int8_t)hop_read_u8(reader));
        step->after = hop_read_below(reader, i + 1);
        step->probability = hop_read_probability(reader);
        step->enters = now + hop_from_seconds(hop_read_seconds(reader));
    }
    return !reader->failed;
}

void hop_write_seconds(hop_writer *writer, double seconds)
{
    double code = round(SECONDS_STEPS * log1p(fmax(seconds, 0) / SECONDS_UNIT));
    hop_write_u8(writer, (uint8_t)fmin(code, UINT8_MAX));
}

double hop_read_seconds(hop_reader *reader)
{
    return SECONDS_UNIT * expm1(hop_read_u8(reader) / SECONDS_STEPS);
}

void hop_write_probability(hop_writer *writer, double probability)
{
    hop_write_u8(writer, (uint8_t)HOP_CLAMP(lround(256 * probability) - 1, 0, UINT8_MAX));
}

double hop_read_probability(hop_reader *reader)
{
    return (hop_read_u8(reader) + 1) / 256.0;
}

void hop_write_stay(hop_writer *writer, hop_stay stay)
{
    hop_write_probability(writer, stay.probability);
    hop_write_seconds(writer, stay.seconds);
}

hop_stay hop_read_stay(hop_reader *reader)
{
    double probability = hop_read_probability(reader);
    return (hop_stay){probability, fmax(hop_read_seconds(reader), SHORTEST_STAY)};
}

bool hop_position_fits(hop_position at)
{
    return 4 * fabs(at.x) <= QUARTERS_MAX && 4 * fabs(at.y) <= QUARTERS_MAX;
}

static void write_coordinate(hop_writer *writer, double metres)
{
    uint32_t code =
        (uint32_t)(lround(HOP_CLAMP(4 * metres, -QUARTERS_MAX, QUARTERS_MAX)) + QUARTERS_MAX);
    hop_write_u8(writer, (uint8_t)(code >> 16));
    hop_write_u16(writer, (uint16_t)code);
}

static double read_coordinate(hop_reader *reader)
{
    int32_t high = hop_read_u8(reader);
    return ((high << 16 | hop_read_u16(reader)) - QUARTERS_MAX) / 4.0;
}

void hop_write_position(hop_writer *writer, hop_position at)
{
    write_coordinate(writer, at.x);
    write_coordinate(writer, at.y);
}

hop_position hop_read_position(hop_reader *reader)
{
    double x = read_coordinate(reader);
    return (hop_position){x, read_coordinate(reader)};
}
