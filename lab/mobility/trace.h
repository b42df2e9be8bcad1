/* The tracks of a whole network, as a file's reader or a model builds them up. */
#ifndef LAB_MOBILITY_TRACE_H
#define LAB_MOBILITY_TRACE_H

#include "core/error.h"
#include "lab/mobility/track.h"

#define HOP_TRACE_BYTES_MAX (256 << 20) /* of one file, unpacked */
#define HOP_TRACE_WAYPOINTS_MAX 10000000
#define HOP_TRACE_SECONDS_MAX 1e9
#define HOP_TRACE_METRES_MAX 1e8

/* Starts as zeroes. A track with no waypoints is a gap in the numbers, and not a node. */
typedef struct {
    hop_track *tracks; /* by node number */
    size_t count;
    size_t waypoint_count;
} hop_trace;

/* Adds a node's next waypoint. Fails past a limit, with a message that names no place. */
bool hop_trace_add(hop_trace *trace, size_t node, hop_time time, hop_position at, hop_error *error);
void hop_trace_free(hop_trace *trace);

/* Gives an array of `count` items room for one more. NULL, with the array intact, on failure. */
void *hop_trace_grow(void *items, size_t count, size_t item_size, hop_error *error);

#endif
