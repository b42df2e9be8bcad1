/* Grows tracks one waypoint at a time, within the limits. */
#include "lab/mobility/trace.h"

#include <stdlib.h>

#include "core/packet.h"

void *hop_trace_grow(void *items, size_t count, size_t item_size, hop_error *error)
{
    if (count >= HOP_TRACE_WAYPOINTS_MAX) {
        hop_fail(error, HOP_BAD_INPUT, "more moves than the limit of %d", HOP_TRACE_WAYPOINTS_MAX);
        return NULL;
    }
    /* The room doubles, so an array is full just when its count is a power of two. */
    if (count & (count - 1))
        return items;
    void *larger = reallocarray(items, count ? 2 * count : 1, item_size);
    if (!larger)
        hop_fail_memory(error);
    return larger;
}

static bool reach(hop_trace *trace, size_t node, hop_error *error)
{
    if (node > HOP_NODE_MAX)
        return hop_fail(error, HOP_BAD_INPUT, "node numbers end at %d", HOP_NODE_MAX);
    while (trace->count <= node) {
        hop_track *tracks = hop_trace_grow(trace->tracks, trace->count, sizeof *tracks, error);
        if (!tracks)
            return false;
        tracks[trace->count++] = (hop_track){0};
        trace->tracks = tracks;
    }
    return true;
}

bool hop_trace_add(hop_trace *trace, size_t node, hop_time time, hop_position at, hop_error *error)
{
    if (trace->waypoint_count == HOP_TRACE_WAYPOINTS_MAX)
        return hop_fail(error, HOP_BAD_INPUT,
                        "more waypoints than the limit of %d; use fewer nodes or a shorter time",
                        HOP_TRACE_WAYPOINTS_MAX);
    if (!reach(trace, node, error))
        return false;
    hop_track *track = &trace->tracks[node];
    hop_waypoint *points = hop_trace_grow(track->points, track->count, sizeof *points, error);
    if (!points)
        return false;
    points[track->count++] = (hop_waypoint){.time = time, .at = at};
    track->points = points;
    trace->waypoint_count++;
    return true;
}

void hop_trace_free(hop_trace *trace)
{
    for (size_t node = 0; node < trace->count; node++)
        free(trace->tracks[node].points);
    free(trace->tracks);
    *trace = (hop_trace){0};
}
