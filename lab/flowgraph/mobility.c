/* The `mobility` section: a movement file, or a model. */
#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"
#include "lab/flowgraph/mobility_types.h"
#include "lab/flowgraph/sections.h"
#include "lab/mobility/trace_file.h"

#define ENDLESS_RUN_MOVES_FOR (3600 * HOP_SECOND)
#define PAST_SECONDS_MAX 1e6

typedef struct {
    hop_model model; /* first, so that its fields are where the table says */
    hop_time past;
    double fix_error;
    hop_location origin;
} mobility;

/* Moves a trace's track into the flowgraph, unless the node has a place of its own. */
static bool adopt(hop_reading *reading, hop_node_spec *node, hop_track *track, hop_time past)
{
    if (node->track.count || !track->count)
        return true;
    hop_waypoint *points =
        hop_pool_take(&reading->flowgraph->pool, track->count, sizeof *points, reading->error);
    if (!points)
        return false;
    node->track =
        (hop_track){memcpy(points, track->points, track->count * sizeof *points), track->count};
    for (size_t i = 0; i < track->count; i++)
        points[i].time -= past;
    hop_track_measure(&node->track);
    free(track->points);
    *track = (hop_track){0};
    return true;
}

static bool adopt_all(hop_reading *reading, hop_trace *trace, hop_time past)
{
    hop_flowgraph *flowgraph = reading->flowgraph;
    for (size_t i = 0; i < flowgraph->node_count; i++) {
        hop_node_spec *node = &flowgraph->nodes[i];
        if (node->id < trace->count && !adopt(reading, node, &trace->tracks[node->id], past))
            return false;
    }
    return true;
}

static bool read_files(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                       void *field)
{
    const mobility *section = field;
    bool listed = value->kind == HOP_VALUE_LIST && value->count;
    size_t count = listed ? value->count : 1;
    const char **paths = (const char **)hop_pool_take(&reading->flowgraph->pool, count,
                                                      sizeof *paths, reading->error);
    if (!paths)
        return false;
    const hop_value *item = listed ? value->first : value;
    for (size_t i = 0; i < count; i++, item = item->next)
        if (!hop_type_file.read(reading, setting, item, (void *)&paths[i]))
            return false;
    hop_trace trace = {0};
    bool good = hop_trace_read(&trace, paths, count, reading->error) &&
                hop_nodes_declare(reading, value, trace.tracks, trace.count) &&
                adopt_all(reading, &trace, section->past);
    hop_trace_free(&trace);
    return good;
}

static const hop_setting_type files_type = {read_files, "a file's path, or a list of GPX files",
                                            NULL};

#define KEYS_MAX 10

static const struct {
    const char *name;
    const char *keys[KEYS_MAX]; /* those that it takes */
} models[] = {
    [HOP_MODEL_UNIFORM] = {"uniform", {"area"}},
    [HOP_MODEL_GRID] = {"grid", {"spacing", "columns"}},
    [HOP_MODEL_RANDOM_WAYPOINT] = {"random-waypoint", {"area", "speed", "pause", "horizon"}},
    [HOP_MODEL_GROUP] = {"group", {"area", "speed", "groups", "horizon"}},
    [HOP_MODEL_HABITUAL] = {"habitual",
                            {"area", "speed", "pause", "places", "laps", "deviation",
                             "random_share", "horizon"}},
};

static const char *model_name(size_t index)
{
    return index < HOP_COUNT(models) ? models[index].name : NULL;
}

static const hop_setting origin_settings[] = {
    {"latitude", &hop_type_quantity, HOP_FIELD(hop_location, latitude), HOP_UNIT_DEGREES, -90, 90,
     .help = "North of the equator."},
    {"longitude", &hop_type_quantity, HOP_FIELD(hop_location, longitude), HOP_UNIT_DEGREES, -180,
     180, .help = "East of Greenwich."},
    {0},
};

static const hop_section origin = {origin_settings, NULL};

static const hop_setting settings[] = {
    {"past", &hop_type_time, HOP_FIELD(mobility, past), HOP_UNIT_SECONDS, 0, PAST_SECONDS_MAX,
     .preset = "0 s",
     .help = "The run begins this far into the movements. Each node has [learnt](prediction.md) "
             "from its own movements before that."},
    {"fix_error", &hop_type_quantity, HOP_FIELD(mobility, fix_error), HOP_UNIT_METRES, 0, 1000,
     .preset = "0 m",
     .help = "The standard deviation, on each axis, of the error in the position that a node is "
             "given."},
    {"origin", &hop_type_section, HOP_FIELD(mobility, origin), .section = &origin,
     .if_absent = "none", .help = "The place on earth that is [0, 0], for fixes from gpsd."},
    {"file", &files_type, .if_absent = "none",
     .help = "Movements from ns-2, BonnMotion or GPX. The file declares its own nodes."},
    {"model", &hop_type_choice, HOP_FIELD(hop_model, kind), .choice = model_name,
     .if_absent = "none", .help = "Draws the movements from the seed, in place of a file."},
    {"area", &hop_type_area, HOP_FIELD(hop_model, area), HOP_UNIT_METRES, 1, HOP_MODEL_METRES_MAX,
     .preset = "1 km", .help = "The field, with a corner at [0, 0]. For every model but `grid`."},
    {"speed", &hop_type_span, HOP_FIELD(hop_model, speed), HOP_UNIT_SPEED, 0.1, HOP_MODEL_SPEED_MAX,
     .preset = "5 m/s",
     .help = "Of each trip, or each group. A range from 0 would slow every node to a halt."},
    {"pause", &hop_type_span, HOP_FIELD(hop_model, pause), HOP_ANY_TIME, .preset = "0 s",
     .help = "The stay at each place, for `random-waypoint` and `habitual`."},
    {"horizon", &hop_type_time, HOP_FIELD(hop_model, until), HOP_ANY_TIME, .if_absent = "1 h",
     .help = "How long the nodes move in a run with no `duration`."},
    {"spacing", &hop_type_quantity, HOP_FIELD(hop_model, spacing_metres), HOP_UNIT_METRES, 0,
     HOP_MODEL_METRES_MAX, .preset = "100 m", .help = "`grid`: between rows, and between columns."},
    {"columns", &hop_type_whole, HOP_FIELD(hop_model, columns), .low = 1,
     .high = HOP_FLOWGRAPH_NODES_MAX, .if_absent = "enough for a square",
     .help = "`grid`: the nodes in a row."},
    {"groups", &hop_type_groups, .low = 1, .high = HOP_FLOWGRAPH_NODES_MAX,
     .section = &hop_section_group, .preset = "4", .help = "`group`: those that move together."},
    {"places", &hop_type_places, HOP_FIELD(hop_model, habits), .low = 2,
     .high = HOP_MODEL_PLACES_MAX, .preset = "5",
     .help = "`habitual`: one route for all, or how many places each node draws for its own."},
    {"laps", &hop_type_whole, HOP_FIELD(hop_model, habits.laps), .low = 1, .high = 1e6,
     .if_absent = "no end", .help = "`habitual`: after so many, a node stays at its first place."},
    {"deviation", &hop_type_quantity, HOP_FIELD(hop_model, habits.deviation), .high = 1,
     .preset = "0.1",
     .help = "`habitual`: the chance that a visit goes to a random place instead."},
    {"random_share", &hop_type_quantity, HOP_FIELD(hop_model, habits.random_share), .high = 1,
     .preset = "0",
     .help = "`habitual`: the share of nodes, the last by id, that follow `random-waypoint`."},
    {0},
};

static bool takes_key(hop_model_kind kind, const char *key)
{
    for (const char *const *known = models[kind].keys; *known; known++)
        if (strcmp(key, *known) == 0)
            return true;
    return strcmp(key, "model") == 0;
}

static bool needs_no_model(const char *key)
{
    return strcmp(key, "past") == 0 || strcmp(key, "fix_error") == 0 || strcmp(key, "origin") == 0;
}

/* A key that would have no effect is a mistake, and not one to pass over. */
static bool check_keys_apply(hop_reading *reading, const hop_value *mapping, hop_model_kind kind)
{
    const hop_value *model = hop_value_given(mapping, "model");
    const hop_value *file = hop_value_given(mapping, "file");
    if (file && model)
        return hop_value_fail(reading->error, hop_value_culprit(model, file),
                              "file and model both say how the nodes move; keep one");
    for (const hop_value *value = mapping->first; value; value = value->next) {
        if (value == file || value->kind == HOP_VALUE_NULL || needs_no_model(value->key))
            continue;
        if (!model)
            return hop_value_fail(reading->error, value,
                                  "this key is for a model; give mobility.model, or remove it");
        if (!takes_key(kind, value->key))
            return hop_value_fail(reading->error, value, "the %s model has no use for this key",
                                  models[kind].name);
    }
    return true;
}

static bool run_model(hop_reading *reading, const hop_value *mapping, mobility *section)
{
    hop_flowgraph *flowgraph = reading->flowgraph;
    hop_model *model = &section->model;
    hop_node_id *nodes =
        hop_pool_take(&flowgraph->pool, flowgraph->node_count, sizeof *nodes, reading->error);
    if (!nodes)
        return false;
    size_t count = 0;
    for (size_t i = 0; i < flowgraph->node_count; i++)
        if (!flowgraph->nodes[i].track.count)
            nodes[count++] = flowgraph->nodes[i].id;
    if (!hop_groups_deal(reading, mapping, model, count))
        return false;

    hop_trace trace = {0};
    hop_error cause;
    bool good = hop_model_generate(model, nodes, count, &trace, &cause)
                    ? adopt_all(reading, &trace, section->past)
                    : hop_value_fail(reading->error, mapping, "%s", cause.message);
    hop_trace_free(&trace);
    return good;
}

static bool finish_mobility(hop_reading *reading, const hop_value *mapping, void *target)
{
    hop_flowgraph *flowgraph = reading->flowgraph;
    const hop_value *name = hop_value_given(mapping, "model");
    mobility *section = target;
    hop_model *model = &section->model;
    flowgraph->fix_error = section->fix_error;
    flowgraph->origin = section->origin;
    if (!check_keys_apply(reading, mapping, model->kind))
        return false;
    if (!name)
        return true;
    const hop_value *channel = hop_value_given(mapping->parent, "channel");
    if (channel && hop_value_given(channel, "topology"))
        return hop_value_fail(reading->error, name,
                              "channel.topology fixes who hears whom, wherever a model puts the "
                              "nodes; keep one");
    model->seed = flowgraph->seed;
    if (flowgraph->duration != HOP_NEVER)
        model->until = flowgraph->duration;
    else if (!hop_value_given(mapping, "horizon"))
        model->until = ENDLESS_RUN_MOVES_FOR;
    model->until += section->past;
    return run_model(reading, mapping, section);
}

const hop_section hop_section_mobility = {settings, finish_mobility};

static bool read_mobility(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                          void *field)
{
    (void)field;
    mobility section = {0};
    return hop_section_read(reading, setting->section, value, &section);
}

const hop_setting_type hop_type_mobility = {read_mobility, "a mapping", NULL};
