/* Reads ranges, areas, routes and groups. */
#include "lab/flowgraph/mobility_types.h"

static bool read_span(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                      void *field)
{
    hop_span *span = field;
    bool pair = value->kind == HOP_VALUE_LIST;
    if ((pair && !hop_setting_check_tuple(reading, setting, value, 2)) ||
        !hop_type_quantity.read(reading, setting, pair ? value->first : value, &span->low) ||
        !hop_type_quantity.read(reading, setting, pair ? value->last : value, &span->high))
        return false;
    return span->low <= span->high ||
           hop_setting_refuse(reading, setting, value, "the least comes first");
}

static bool read_area(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                      void *field)
{
    hop_position *area = field;
    if (value->kind == HOP_VALUE_LIST)
        return hop_type_position.read(reading, setting, value, area);
    return hop_type_quantity.read(reading, setting, value, &area->x) &&
           hop_type_quantity.read(reading, setting, value, &area->y);
}

static bool read_haunt(hop_reading *reading, const hop_value *item, hop_haunt *haunt)
{
    static const hop_setting_type type = {.before = "[x, y, dwell], with x and y"};
    static const hop_setting place = {.type = &type,
                                      .unit = HOP_UNIT_METRES,
                                      .low = -HOP_MODEL_METRES_MAX,
                                      .high = HOP_MODEL_METRES_MAX};
    static const hop_setting dwell = {.type = &hop_type_quantity, HOP_ANY_TIME};
    return hop_setting_check_tuple(reading, &place, item, 3) &&
           hop_type_quantity.read(reading, &place, item->first, &haunt->at.x) &&
           hop_type_quantity.read(reading, &place, item->first->next, &haunt->at.y) &&
           hop_type_quantity.read(reading, &dwell, item->last, &haunt->dwell_seconds);
}

/* How many items a list has, or the number that stands for it. */
static bool read_count(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                       size_t *count)
{
    hop_setting as_count = *setting;
    as_count.size = sizeof *count;
    if (value->kind != HOP_VALUE_LIST)
        return hop_type_whole.read(reading, &as_count, value, count);
    *count = value->count;
    return ((double)*count >= setting->low && (double)*count <= setting->high) ||
           hop_setting_refuse(reading, setting, value, NULL);
}

static bool read_places(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                        void *field)
{
    hop_habits *habits = field;
    if (!read_count(reading, setting, value, &habits->place_count))
        return false;
    if (value->kind != HOP_VALUE_LIST)
        return true;
    hop_haunt *haunt = habits->route =
        hop_pool_take(&reading->flowgraph->pool, value->count, sizeof *haunt, reading->error);
    for (const hop_value *item = value->first; haunt && item; item = item->next)
        if (!read_haunt(reading, item, haunt++))
            return false;
    return haunt != NULL;
}

#define ANY_SPEED HOP_UNIT_SPEED, 0, HOP_MODEL_SPEED_MAX
#define ANY_MEMORY HOP_UNIT_SECONDS, 1e-3, HOP_FLOWGRAPH_SECONDS_MAX

static const hop_setting group_settings[] = {
    {"size", &hop_type_whole, HOP_FIELD(hop_group, size), .low = 1, .high = HOP_FLOWGRAPH_NODES_MAX,
     .if_absent = "an equal share of the rest", .help = "Its nodes, dealt in order of id."},
    {"at", &hop_type_position, HOP_FIELD(hop_group, start), HOP_UNIT_METRES, 0,
     HOP_MODEL_METRES_MAX, .if_absent = "anywhere in the area", .help = "Where its centre starts."},
    {"heading", &hop_type_quantity, HOP_FIELD(hop_group, heading_degrees), HOP_UNIT_DEGREES, -360,
     360, .if_absent = "any", .help = "Its mean direction: 0 is east (+x), and 90 north (+y)."},
    {"speed", &hop_type_quantity, HOP_FIELD(hop_group, speed), ANY_SPEED,
     .if_absent = "drawn from `mobility.speed`", .help = "The mean speed of its centre."},
    {"reverse_every", &hop_type_end_time, HOP_FIELD(hop_group, reverse_every), HOP_UNIT_SECONDS, 1,
     HOP_FLOWGRAPH_SECONDS_MAX, .preset = "never", .help = "How often it turns back."},
    {"spread", &hop_type_quantity, HOP_FIELD(hop_group, spread_metres), HOP_UNIT_METRES, 0,
     HOP_MODEL_METRES_MAX, .preset = "200 m",
     .help = "The side of the square about the centre that its members keep within."},
    {"member_speed", &hop_type_quantity, HOP_FIELD(hop_group, member_speed), ANY_SPEED,
     .preset = "1 m/s", .help = "The mean speed of a member within that square."},
    {"speed_deviation", &hop_type_quantity, HOP_FIELD(hop_group, of_speed.deviation), .high = 1,
     .preset = "0.2", .help = "The standard deviation of speed, as a share of its mean."},
    {"speed_memory", &hop_type_quantity, HOP_FIELD(hop_group, of_speed.memory_seconds), ANY_MEMORY,
     .preset = "10 s", .help = "The time in which the correlation of speed falls to 1/e."},
    {"heading_deviation", &hop_type_quantity, HOP_FIELD(hop_group, of_heading.deviation),
     HOP_UNIT_DEGREES, 0, 360, .preset = "20 deg", .help = "The standard deviation of direction."},
    {"heading_memory", &hop_type_quantity, HOP_FIELD(hop_group, of_heading.memory_seconds),
     ANY_MEMORY, .preset = "10 s",
     .help = "The time in which the correlation of direction falls to 1/e."},
    {0},
};

static bool finish_group(hop_reading *reading, const hop_value *mapping, void *target)
{
    (void)reading;
    hop_group *group = target;
    group->has_start = hop_value_given(mapping, "at");
    group->has_heading = hop_value_given(mapping, "heading");
    group->has_speed = hop_value_given(mapping, "speed");
    return true;
}

const hop_section hop_section_group = {group_settings, finish_group};

static bool read_groups(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                        void *field)
{
    hop_model *model = field;
    if (!read_count(reading, setting, value, &model->group_count))
        return false;
    model->groups = hop_pool_take(&reading->flowgraph->pool, model->group_count,
                                  sizeof *model->groups, reading->error);
    const hop_value plain = {.place = value->place, .text = ""};
    const hop_value *item = value->first ? value->first : &plain;
    for (size_t i = 0; model->groups && i < model->group_count; i++) {
        hop_group *group = &model->groups[i];
        if (!hop_section_read(reading, &hop_section_group, item, group))
            return false;
        if (group->start.x > model->area.x || group->start.y > model->area.y)
            return hop_value_fail(reading->error, hop_value_given(item, "at"),
                                  "outside the area of %g m by %g m; enlarge mobility.area",
                                  model->area.x, model->area.y);
        item = item->next ? item->next : &plain;
    }
    return model->groups != NULL;
}

bool hop_groups_deal(hop_reading *reading, const hop_value *mobility, hop_model *model,
                     size_t node_count)
{
    size_t dealt = 0, open = 0;
    for (size_t i = 0; i < model->group_count; i++) {
        dealt += model->groups[i].size;
        open += model->groups[i].size == 0;
    }
    if (dealt > node_count || (dealt < node_count && !open))
        return hop_value_fail(reading->error, hop_value_given(mobility, "groups"),
                              "the sizes add up to %zu, but %zu nodes have no at or path", dealt,
                              node_count);
    for (hop_group *group = model->groups; open; group++) {
        if (group->size)
            continue;
        group->size = (node_count - dealt + open - 1) / open;
        dealt += group->size;
        open--;
    }
    return true;
}

const hop_setting_type hop_type_span = {read_span, NULL, ", or [least, most]"};
const hop_setting_type hop_type_area = {read_area, "[width, height] or a square's side, each",
                                        NULL};
const hop_setting_type hop_type_places = {read_places, "a list of [x, y, dwell], or a count,",
                                          NULL};
const hop_setting_type hop_type_groups = {read_groups, "a list of groups, or their count,", NULL};
