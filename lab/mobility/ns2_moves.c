/* Plays ns-2's commands in order of time. Each one ends the move that was under way. */
#include "lab/mobility/ns2_moves.h"

#include <stdlib.h>

#include "core/numeric.h"

static int compare_moves(const void *left, const void *right)
{
    const hop_ns2_move *a = left, *b = right;
    if (a->node != b->node)
        return a->node < b->node ? -1 : 1;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

/* A node that the file never places starts at the origin, as it does in ns-2. */
static bool find_start(hop_trace_source *source, const hop_ns2_move *move, const hop_ns2_move *end,
                       hop_position *start)
{
    const hop_ns2_move *given[HOP_NS2_SETDEST] = {0};
    for (; move < end && move->time == HOP_NS2_AT_START; move++) {
        const hop_ns2_move *earlier = given[move->verb];
        source->line = move->line;
        if (earlier && hop_distance(earlier->to, move->to) > 0)
            return hop_fail(source->error, HOP_BAD_INPUT,
                            "duplicate start for node %u, which line %u puts elsewhere; remove "
                            "one, or schedule it with $ns_ at",
                            move->node, earlier->line);
        given[move->verb] = move;
    }
    const hop_ns2_move *x = given[HOP_NS2_SET_X], *y = given[HOP_NS2_SET_Y];
    if (!x != !y)
        return hop_fail(source->error, HOP_BAD_INPUT,
                        "node %u has no \"set %s\" line; is the file cut short?", end[-1].node,
                        x ? "Y_" : "X_");
    *start = x ? (hop_position){x->to.x, y->to.y} : (hop_position){0, 0};
    return true;
}

/* Ends a track at that time, wherever the node then is. */
static bool halt(hop_trace *trace, unsigned node, hop_time time, hop_error *error)
{
    hop_track *track = &trace->tracks[node];
    hop_waypoint *last = &track->points[track->count - 1];
    if (last->time < time)
        return hop_trace_add(trace, node, time, last->at, error);
    *last = hop_track_at(track, time);
    return true;
}

static bool play(hop_trace *trace, const hop_ns2_move *move, hop_error *error)
{
    if (move->time == HOP_NS2_AT_START || move->verb == HOP_NS2_SET_Z)
        return true;
    if (!halt(trace, move->node, move->time, error))
        return false;
    hop_position at = hop_track_at(&trace->tracks[move->node], move->time).at;
    if (move->verb == HOP_NS2_SET_X)
        return hop_trace_add(trace, move->node, move->time, (hop_position){move->to.x, at.y},
                             error);
    if (move->verb == HOP_NS2_SET_Y)
        return hop_trace_add(trace, move->node, move->time, (hop_position){at.x, move->to.y},
                             error);
    if (move->speed == 0)
        return true;
    /* A crawl that would outlast the clock is followed only so far. */
    double seconds = hop_distance(at, move->to) / move->speed;
    double share = seconds > HOP_TRACE_SECONDS_MAX ? HOP_TRACE_SECONDS_MAX / seconds : 1;
    hop_time arrival = move->time + hop_from_seconds(HOP_MIN(seconds, HOP_TRACE_SECONDS_MAX));
    return hop_trace_add(trace, move->node, arrival, hop_between(at, move->to, share), error);
}

static bool play_node(hop_trace_source *source, const hop_ns2_move *move, const hop_ns2_move *end,
                      hop_trace *trace)
{
    hop_position start = {0, 0};
    if (!find_start(source, move, end, &start) ||
        !hop_trace_add(trace, move->node, 0, start, source->error))
        return false;
    for (; move < end; move++) {
        source->line = move->line;
        if (!play(trace, move, source->error))
            return false;
    }
    return true;
}

bool hop_ns2_play(hop_trace_source *source, hop_ns2_move *moves, size_t count, hop_trace *trace)
{
    if (count)
        qsort(moves, count, sizeof *moves, compare_moves);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && moves[end].node == moves[first].node)
            end++;
        if (!play_node(source, moves + first, moves + end, trace))
            return false;
    }
    return true;
}
