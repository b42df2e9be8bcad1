/* A quantity that changes with time: how it is read, and its value at any moment. */
#include "lab/flowgraph/setting.h"

double hop_timeline_at(const hop_timeline *timeline, hop_time time)
{
    size_t passed = 0, bound = timeline->count;
    while (passed < bound) {
        size_t middle = (passed + bound) / 2;
        if (timeline->points[middle].time <= time)
            passed = middle + 1;
        else
            bound = middle;
    }
    if (passed == 0)
        return timeline->count ? timeline->points[0].value : 0;
    const hop_timeline_point *before = &timeline->points[passed - 1], *after = before + 1;
    if (passed == timeline->count)
        return before->value;
    double share = (double)(time - before->time) / (double)(after->time - before->time);
    return before->value + share * (after->value - before->value);
}

static bool read_point(hop_reading *reading, const hop_setting *setting, const hop_value *pair,
                       hop_timeline_point *point)
{
    static const hop_setting_type pair_type = {.before = "a pair [time, value]"};
    static const hop_setting whole = {.type = &pair_type};
    static const hop_setting time = {.type = &hop_type_time, HOP_ANY_TIME};
    hop_setting level = *setting;
    level.type = &hop_type_quantity;
    return hop_setting_check_tuple(reading, &whole, pair, 2) &&
           time.type->read(reading, &time, pair->first, &point->time) &&
           level.type->read(reading, &level, pair->last, &point->value);
}

static bool read_timeline(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                          void *field)
{
    hop_timeline *timeline = field;
    bool constant = value->kind != HOP_VALUE_LIST || value->count == 0;
    timeline->count = constant ? 1 : value->count;
    timeline->points = hop_pool_take(&reading->flowgraph->pool, timeline->count,
                                     sizeof *timeline->points, reading->error);
    hop_timeline_point *point = timeline->points;
    if (!point)
        return false;
    if (constant)
        return hop_type_quantity.read(reading, setting, value, &point->value);

    for (const hop_value *pair = value->first; pair; pair = pair->next) {
        if (!read_point(reading, setting, pair, point))
            return false;
        if (point > timeline->points && point->time < point[-1].time)
            return hop_value_fail(reading->error, pair->first,
                                  "expected times in order, found %.12g s after %.12g s",
                                  hop_to_seconds(point->time), hop_to_seconds(point[-1].time));
        point++;
    }
    return true;
}

const hop_setting_type hop_type_timeline = {read_timeline, NULL,
                                            ", or a list of [time, value] pairs"};
