/* The types of setting that place a node. */
#include "lab/flowgraph/sections.h"

static bool read_coordinates(hop_reading *reading, const hop_setting *setting, const hop_value *x,
                             hop_position *at)
{
    hop_setting coordinate = *setting;
    coordinate.size = sizeof at->x;
    return hop_type_quantity.read(reading, &coordinate, x, &at->x) &&
           hop_type_quantity.read(reading, &coordinate, x->next, &at->y);
}

static bool read_position(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                          void *field)
{
    return hop_setting_check_tuple(reading, setting, value, 2) &&
           read_coordinates(reading, setting, value->first, field);
}

static bool read_standing(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                          void *field)
{
    hop_waypoint *point =
        hop_pool_take(&reading->flowgraph->pool, 1, sizeof *point, reading->error);
    *(hop_track *)field = (hop_track){point, 1};
    return point && read_position(reading, setting, value, &point->at);
}

static bool read_waypoint(hop_reading *reading, const hop_setting *setting, const hop_value *item,
                          hop_waypoint *point)
{
    static const hop_setting time = {.type = &hop_type_time, HOP_ANY_TIME};
    return hop_setting_check_tuple(reading, setting, item, 3) &&
           time.type->read(reading, &time, item->first, &point->time) &&
           read_coordinates(reading, setting, item->first->next, &point->at);
}

static bool read_path(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                      void *field)
{
    hop_track *track = field;
    if (value->count == 0)
        return hop_setting_refuse(reading, setting, value, NULL);
    hop_waypoint *point =
        hop_setting_take_list(reading, setting, value, HOP_FLOWGRAPH_VALUES_MAX, sizeof *point);
    if (!point)
        return false;
    *track = (hop_track){point, value->count};
    for (const hop_value *item = value->first; item; item = item->next, point++) {
        if (!read_waypoint(reading, setting, item, point))
            return false;
        if (point > track->points && point->time < point[-1].time)
            return hop_value_fail(reading->error, item->first,
                                  "expected times in order, found %.12g s after %.12g s",
                                  hop_to_seconds(point->time), hop_to_seconds(point[-1].time));
    }
    hop_track_measure(track);
    return true;
}

const hop_setting_type hop_type_position = {read_position, "[x, y], each", NULL};
const hop_setting_type hop_type_standing = {read_standing, "[x, y], each", NULL};
const hop_setting_type hop_type_path = {read_path, "a list of [time, x, y], with x and y", NULL};
