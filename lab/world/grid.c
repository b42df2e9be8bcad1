/*
 * Nodes are filed by square cell for a span of time in which they stray little. Cells are hashed,
 * so empty space costs nothing. The few nodes that race or jump within the span are filed apart,
 * and every search includes them.
 */
#include "lab/world/grid.h"

#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"
#include "core/random.h"

#define SPAN_MAX HOP_SECOND
#define SPAN_MIN (4 * HOP_MILLISECOND)
#define STRAY_SHARE 0.1 /* of the reach */
#define RESTLESS_MAX 16 /* before a shorter span is tried */

typedef struct {
    hop_track track; /* the part of its node's that covers the span */
    hop_position at; /* as the span starts */
    size_t bucket;
} resident;

typedef struct {
    hop_position at;
    uint32_t node;
} entry;

struct hop_grid {
    const hop_node_spec *nodes;
    size_t node_count;
    double stray_metres, cell_metres;
    hop_time from, until;
    resident *residents;
    size_t bucket_count; /* a power of two; the restless are in one more, after these */
    uint32_t *starts;    /* of each bucket's entries */
    entry *entries;
    uint64_t *marks; /* a bit for each node, which sorts the finds and drops repeats */
    uint32_t *found;
};

hop_grid *hop_grid_create(const hop_flowgraph *flowgraph, double reach_metres)
{
    hop_grid *grid = calloc(1, sizeof *grid);
    if (!grid)
        return NULL;
    size_t count = grid->node_count = flowgraph->node_count;
    grid->nodes = flowgraph->nodes;
    grid->stray_metres = STRAY_SHARE * reach_metres;
    grid->cell_metres = 1.001 * (reach_metres + grid->stray_metres); /* with room for rounding */
    for (grid->bucket_count = 1; grid->bucket_count < 2 * count;)
        grid->bucket_count *= 2;
    grid->residents = calloc(count + 1, sizeof *grid->residents);
    grid->starts = calloc(grid->bucket_count + 2, sizeof *grid->starts);
    grid->entries = calloc(count + 1, sizeof *grid->entries);
    grid->marks = calloc(count / 64 + 1, sizeof *grid->marks);
    grid->found = calloc(count + 1, sizeof *grid->found);
    if (grid->residents && grid->starts && grid->entries && grid->marks && grid->found)
        return grid;
    hop_grid_destroy(grid);
    return NULL;
}

void hop_grid_destroy(hop_grid *grid)
{
    if (!grid)
        return;
    free(grid->residents);
    free(grid->starts);
    free(grid->entries);
    free(grid->marks);
    free(grid->found);
    free(grid);
}

static uint64_t cell_of(const hop_grid *grid, double coordinate)
{
    double cell = floor(coordinate / grid->cell_metres);
    return (uint64_t)(int64_t)HOP_CLAMP(cell, -0x1p60, 0x1p60);
}

static size_t bucket_of(const hop_grid *grid, uint64_t column, uint64_t row)
{
    return hop_hash(hop_hash(0, column), row) & (grid->bucket_count - 1);
}

/* The last waypoint at or before the time, or else the first. */
static size_t waypoint_before(const hop_track *track, hop_time time)
{
    size_t low = 0;
    for (size_t left = track->count; left > 1; left -= left / 2)
        if (track->points[low + left / 2].time <= time)
            low += left / 2;
    return low;
}

static hop_track part_of(hop_track track, hop_time from, hop_time until)
{
    if (track.count == 0)
        return track;
    size_t first = waypoint_before(&track, from), end = waypoint_before(&track, until) + 2;
    track.points += first;
    track.count = HOP_MIN(end, track.count) - first;
    return track;
}

/* Gives each node its bucket for the span, and returns how many are restless. */
static size_t settle(hop_grid *grid)
{
    size_t restless = 0;
    for (size_t i = 0; i < grid->node_count; i++) {
        hop_track track = part_of(grid->nodes[i].track, grid->from, grid->until);
        hop_waypoint start = hop_track_at(&track, grid->from);
        size_t bucket = bucket_of(grid, cell_of(grid, start.at.x), cell_of(grid, start.at.y));
        if (hop_track_at(&track, grid->until).travelled - start.travelled > grid->stray_metres) {
            bucket = grid->bucket_count;
            restless++;
        }
        grid->residents[i] = (resident){track, start.at, bucket};
    }
    return restless;
}

/* A counting sort by bucket. */
static void file_entries(hop_grid *grid)
{
    memset(grid->starts, 0, (grid->bucket_count + 2) * sizeof *grid->starts);
    for (size_t i = 0; i < grid->node_count; i++)
        grid->starts[grid->residents[i].bucket]++;
    for (size_t i = 0; i <= grid->bucket_count; i++)
        grid->starts[i + 1] += grid->starts[i];
    for (uint32_t i = 0; i < grid->node_count; i++)
        grid->entries[--grid->starts[grid->residents[i].bucket]] =
            (entry){grid->residents[i].at, i};
}

/* The span starts a little early, because bursts are not asked about strictly in order. */
static void refresh(hop_grid *grid, hop_time time)
{
    for (hop_time span = SPAN_MAX;; span /= 4) {
        grid->from = time - span / 4;
        grid->until = hop_earlier(grid->from, HOP_NEVER - span) + span;
        if (settle(grid) <= RESTLESS_MAX || span <= SPAN_MIN)
            break;
    }
    file_entries(grid);
}

static void mark_bucket(hop_grid *grid, size_t bucket, hop_position centre, double radius)
{
    const entry *end = grid->entries + grid->starts[bucket + 1];
    for (const entry *each = grid->entries + grid->starts[bucket]; each < end; each++) {
        double x = each->at.x - centre.x, y = each->at.y - centre.y;
        uint64_t near = x * x + y * y <= radius * radius;
        grid->marks[each->node / 64] |= near << each->node % 64;
    }
}

static size_t collect_marks(hop_grid *grid)
{
    size_t count = 0;
    for (uint32_t word = 0; word <= grid->node_count / 64; word++) {
        for (uint64_t bits = grid->marks[word]; bits; bits &= bits - 1)
            grid->found[count++] = word * 64 + (uint32_t)__builtin_ctzll(bits);
        grid->marks[word] = 0;
    }
    return count;
}

size_t hop_grid_near(hop_grid *grid, size_t node, hop_time time, const uint32_t **found)
{
    if (time < grid->from || time >= grid->until)
        refresh(grid, time);
    hop_position centre = hop_grid_locate(grid, node, time).at;
    uint64_t column = cell_of(grid, centre.x) - 1, row = cell_of(grid, centre.y) - 1;
    for (uint64_t i = 0; i < 9; i++)
        mark_bucket(grid, bucket_of(grid, column + i % 3, row + i / 3), centre, grid->cell_metres);
    mark_bucket(grid, grid->bucket_count, centre, INFINITY);
    grid->marks[node / 64] &= ~(UINT64_C(1) << node % 64);
    *found = grid->found;
    return collect_marks(grid);
}

hop_waypoint hop_grid_locate(const hop_grid *grid, size_t node, hop_time time)
{
    return hop_track_at(&grid->residents[node].track, time);
}
