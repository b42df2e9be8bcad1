/* The `mobility` section: a movement file, or a model. */
#include <stdlib.h>
#include <string.h>

#include "lab/flowgraph/sections.h"
#include "lab/mobility/trace_file.h"

/* Moves a trace's track into the flowgraph, unless the node has a place of its own. */
static bool adopt(hop_reading *reading, hop_node_spec *node, hop_track *track)
{
    if (node->track.count || !track->count)
        return true;
    hop_waypoint *points =
        hop_pool_take(&reading->flowgraph->pool, track->count, sizeof *points, reading->error);
    if (!points)
        return false;
    node->track = (hop_track){memcpy(points, track->points, track->count * sizeof *points),
                              track->count};
    hop_track_measure(&node->track);
    free(track->points);
    *track = (hop_track){0};
    return true;
}

static bool adopt_all(hop_reading *reading, hop_trace *trace)
{
    hop_flowgraph *flowgraph = reading->flowgraph;
    for (size_t i = 0; i < flowgraph->node_count; i++) {
        hop_node_spec *node = &flowgraph->nodes[i];
        if (node->id < trace->count && !adopt(reading, node, &trace->tracks[node->id]))
            return false;
    }
    return true;
}

static bool read_files(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                       void *field)
{
    (void)field;
    bool listed = value->kind == HOP_VALUE_LIST && value->count;
    size_t count = listed ? value->count : 1;
    const char **paths =
        (const char **)hop_pool_take(&reading->flowgraph->pool, count, sizeof *paths, reading->error);
    if (!paths)
        return false;
    const hop_value *item = listed ? value->first : value;
    for (size_t i = 0; i < count; i++, item = item->next)
        if (!hop_type_file.read(reading, setting, item, (void *)&paths[i]))
            return false;
    hop_trace trace = {0};
    bool good = hop_trace_read(&trace, paths, count, reading->error) &&
                hop_nodes_declare(reading, value, trace.tracks, trace.count) &&
                adopt_all(reading, &trace);
    hop_trace_free(&trace);
    return good;
}

static const hop_setting_type files_type = {read_files, "a file's path, or a list of GPX files",
                                            NULL};

static const hop_setting settings[] = {
    {"file", &files_type, .if_absent = "none",
     .help = "Movements from ns-2, BonnMotion or GPX. The file declares its own nodes."},
    {0},
};

static bool finish_mobility(hop_reading *reading, const hop_value *mapping, void *target)
{
    (void)target;
    return hop_nodes_check_any(reading, mapping->parent);
}

const hop_section hop_section_mobility = {settings, finish_mobility};
