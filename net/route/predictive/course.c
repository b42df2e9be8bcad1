#include "net/route/predictive/course.h"

#include "core/numeric.h"
#include "net/predict/forecast.h"

#define FAR UINT16_MAX /* stands for every distance from here up */

static bool has_target(hop_bound bound)
{
    return bound == HOP_BOUND_FOR_NODE || bound == HOP_BOUND_FOR_PLACE ||
           bound == HOP_BOUND_FOR_HEAD;
}

static void write_trail(hop_writer *writer, const hop_trail *trail)
{
    if (trail->count)
        hop_write_u8(writer, trail->depth);
    for (size_t i = 0; i < trail->count; i++)
        hop_write_u16(writer, trail->nodes[i]);
}

static void read_trail(hop_reader *reader, hop_trail *trail)
{
    if (!reader->rest.size)
        return;
    trail->count = (uint8_t)HOP_MIN(reader->rest.size / 2, HOP_TRAIL_MAX);
    trail->depth = hop_read_below(reader, trail->count + 1u);
    for (size_t i = 0; i < trail->count; i++)
        trail->nodes[i] = hop_read_u16(reader);
}

hop_directions hop_course_encode(const hop_course *course)
{
    hop_directions directions = {0};
    hop_writer writer = hop_writer_on(directions.bytes, sizeof directions.bytes);
    if (course->bound != HOP_BOUND_NOWHERE)
        hop_write_u8(&writer, (uint8_t)course->bound);
    if (has_target(course->bound)) {
        hop_write_position(&writer, course->target);
        hop_write_seconds(&writer, course->age);
        hop_write_u16(&writer, (uint16_t)fmin(course->nearest, FAR));
        write_trail(&writer, &course->trail);
    }
    directions.size = (uint8_t)writer.size;
    return directions;
}

bool hop_course_decode(const hop_directions *directions, hop_course *course)
{
    hop_reader reader = hop_reader_on((hop_bytes){directions->bytes, directions->size});
    *course = (hop_course){0};
    if (directions->size)
        course->bound = hop_read_below(&reader, HOP_BOUND_KINDS);
    if (has_target(course->bound)) {
        course->target = hop_read_position(&reader);
        course->age = hop_read_seconds(&reader);
        uint16_t nearest = hop_read_u16(&reader);
        course->nearest = nearest == FAR ? INFINITY : (double)nearest;
        read_trail(&reader, &course->trail);
    }
    if (hop_reader_done(&reader))
        return true;
    *course = (hop_course){0};
    return false;
}

int hop_trail_find(const hop_trail *trail, hop_node_id node)
{
    for (int i = 0; i < trail->count; i++)
        if (trail->nodes[i] == node)
            return i;
    return -1;
}

bool hop_trail_visit(hop_trail *trail, hop_node_id node, size_t most)
{
    int place = hop_trail_find(trail, node);
    if (place < 0) {
        if (trail->count >= HOP_MIN(most, HOP_TRAIL_MAX))
            return false;
        place = trail->count++;
    }
    if (place >= trail->depth) {
        trail->nodes[place] = trail->nodes[trail->depth];
        place = trail->depth;
        trail->nodes[place] = node;
    }
    trail->depth = (uint8_t)(place + 1);
    return true;
}

hop_node_id hop_trail_retreat(hop_trail *trail)
{
    return --trail->depth ? trail->nodes[trail->depth - 1] : HOP_NOBODY;
}
