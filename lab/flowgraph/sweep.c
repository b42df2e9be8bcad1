/* The `sweep` section. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"
#include "lab/flowgraph/sections.h"
#include "lab/flowgraph/value_json.h"
#include "lab/sweep/formula.h"

static const char *keep(hop_reading *reading, const char *text)
{
    return hop_pool_print(&reading->flowgraph->pool, reading->error, "%s", text);
}

static bool read_title(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                       void *field)
{
    if (value->kind != HOP_VALUE_SCALAR)
        return hop_setting_refuse(reading, setting, value, NULL);
    return (*(const char **)field = keep(reading, value->text)) != NULL;
}

static bool take_cases(hop_reading *reading, const hop_value *value, double count,
                       hop_sweep_axis *axis)
{
    if (!(count >= 1 && count <= HOP_SWEEP_CASES_MAX))
        return hop_value_fail(reading->error, value, "expected 1 to %d values",
                              HOP_SWEEP_CASES_MAX);
    axis->cases = hop_pool_take(&reading->flowgraph->pool, (size_t)count, sizeof *axis->cases,
                                reading->error);
    return axis->cases != NULL;
}

static hop_sweep_case *add_case(hop_reading *reading, hop_sweep_axis *axis, const char *label,
                                size_t assignments)
{
    hop_sweep_case *added = &axis->cases[axis->count++];
    added->label = keep(reading, label);
    added->assignments = (const char **)hop_pool_take(&reading->flowgraph->pool, assignments + 1,
                                                      sizeof *added->assignments, reading->error);
    return added->label && added->assignments ? added : NULL;
}

static bool assign(hop_reading *reading, const hop_value *place, hop_sweep_case *to,
                   const char *key, const char *text)
{
    if (strcmp(key, "seed") == 0)
        return hop_value_fail(reading->error, place,
                              "a sweep crosses every case with the seeds; give sweep.seeds");
    if (strncmp(key, "sweep.", strlen("sweep.")) == 0)
        return hop_value_fail(reading->error, place, "a sweep cannot vary its own section");
    const char *assignment =
        text ? hop_pool_print(&reading->flowgraph->pool, reading->error, "%s=%s", key, text) : NULL;
    to->assignments[to->assignment_count++] = assignment;
    return assignment != NULL;
}

static const char *text_of(hop_reading *reading, const hop_value *value)
{
    return hop_value_json(value, &reading->flowgraph->pool, reading->error);
}

static bool read_values(hop_reading *reading, const hop_value *list, hop_sweep_axis *axis)
{
    if (!take_cases(reading, list, (double)list->count, axis))
        return false;
    for (const hop_value *item = list->first; item; item = item->next) {
        const char *text = text_of(reading, item);
        const char *label = item->kind == HOP_VALUE_SCALAR ? item->text : text;
        hop_sweep_case *added = text ? add_case(reading, axis, label, 1) : NULL;
        if (!added || !assign(reading, list, added, axis->name, text))
            return false;
    }
    return true;
}

static bool read_range(hop_reading *reading, const hop_value *value, hop_sweep_axis *axis)
{
    double parts[3] = {0};
    bool sound = true;
    char *end = (char *)value->text;
    for (size_t i = 0; sound && i < HOP_COUNT(parts); i++) {
        const char *start = end + (i > 0);
        parts[i] = strtod(start, &end);
        sound = end > start && *end == (i + 1 < HOP_COUNT(parts) ? ':' : '\0');
    }
    if (!sound)
        return hop_value_fail(reading->error, value,
                              "expected a list of values, named cases, or FROM:TO:STEP in bare "
                              "numbers; found \"%.60s\"",
                              value->text);
    double from = parts[0], step = parts[2], count = floor((parts[1] - from) / step + 1e-6) + 1;
    if (!take_cases(reading, value, count, axis))
        return false;
    for (size_t i = 0; i < (size_t)count; i++) {
        char text[32];
        double exact = from + (double)i * step;
        snprintf(text, sizeof text, "%.12g", fabs(exact) < 1e-9 * fabs(step) ? 0 : exact);
        hop_sweep_case *added = add_case(reading, axis, text, 1);
        if (!added || !assign(reading, value, added, axis->name, text))
            return false;
    }
    return true;
}

static bool read_named_cases(hop_reading *reading, const hop_value *mapping, hop_sweep_axis *axis)
{
    if (!take_cases(reading, mapping, (double)mapping->count, axis))
        return false;
    for (const hop_value *named = mapping->first; named; named = named->next) {
        if (named->kind == HOP_VALUE_SCALAR || named->kind == HOP_VALUE_LIST)
            return hop_value_fail(reading->error, named,
                                  "expected the keys that this case sets, as in "
                                  "{radio.merging: false}; put plain values in a list");
        hop_sweep_case *added = add_case(reading, axis, named->key, named->count);
        if (!added)
            return false;
        for (const hop_value *change = named->first; change; change = change->next)
            if (!assign(reading, change, added, change->key, text_of(reading, change)))
                return false;
    }
    return true;
}

static bool check_mapping(hop_reading *reading, const hop_setting *setting, const hop_value *value)
{
    return (value->kind == HOP_VALUE_MAPPING && value->count <= (size_t)setting->high) ||
           hop_setting_refuse(reading, setting, value, NULL);
}

static bool read_axes(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                      void *field)
{
    hop_sweep_spec *sweep = field;
    if (!check_mapping(reading, setting, value))
        return false;
    for (const hop_value *item = value->first; item; item = item->next) {
        hop_sweep_axis *axis = &sweep->axes[sweep->axis_count++];
        bool (*read)(hop_reading *, const hop_value *, hop_sweep_axis *) =
            item->kind == HOP_VALUE_LIST      ? read_values
            : item->kind == HOP_VALUE_MAPPING ? read_named_cases
                                              : read_range;
        if (!(axis->name = keep(reading, item->key)) || !read(reading, item, axis))
            return false;
    }
    return true;
}

static bool read_measures(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                          void *field)
{
    hop_sweep_spec *sweep = field;
    if (!check_mapping(reading, setting, value))
        return false;
    for (const hop_value *item = value->first; item; item = item->next) {
        hop_error cause;
        if (!hop_formula_check(item->text, &cause))
            return hop_value_fail(reading->error, item, "%s", cause.message);
        hop_sweep_measure *measure = &sweep->measures[sweep->measure_count++];
        *measure = (hop_sweep_measure){keep(reading, item->key), keep(reading, item->text)};
        if (!measure->name || !measure->formula)
            return false;
    }
    return true;
}

static const hop_setting_type title_type = {read_title, "a line of text", NULL};
static const hop_setting_type axes_type = {read_axes, "a mapping of up to 8 axes", NULL};
static const hop_setting_type measures_type = {read_measures,
                                               "a mapping of up to 32 names to formulas", NULL};

static const hop_setting settings[] = {
    {"title", &title_type, HOP_FIELD(hop_sweep_spec, title), .if_absent = "the file's name",
     .help = "Stands above each plot."},
    {"seeds", &hop_type_whole, HOP_FIELD(hop_sweep_spec, seeds), .low = 1,
     .high = HOP_SWEEP_RUNS_MAX, .preset = "10",
     .help = "How many seeds each case is run with, counting up from `seed`."},
    {"vary", &axes_type, .high = HOP_SWEEP_AXES_MAX, .if_absent = "nothing",
     .help = "Each axis is a key with a list of values or FROM:TO:STEP, or a name with named "
             "cases. The first runs along the plots."},
    {"measure", &measures_type, .high = HOP_SWEEP_MEASURES_MAX,
     .if_absent = "delivery, delay, handoff latency and control airtime",
     .help = "The figures to take from each run's result."},
    {0},
};

static bool finish_sweep(hop_reading *reading, const hop_value *mapping, void *target)
{
    static const hop_sweep_measure usual[] = {
        {"Delivery", "packets.delivered / packets.sent"},
        {"Delay, 95th percentile (ms)", "flows.delay_ms.p95"},
        {"Handoff latency (ms)", "handoffs.latency_ms"},
        {"Control airtime", "control_airtime"},
    };
    hop_sweep_spec *sweep = target;
    if (!sweep->measure_count) {
        memcpy(sweep->measures, usual, sizeof usual);
        sweep->measure_count = HOP_COUNT(usual);
    }
    double runs = sweep->seeds;
    for (size_t i = 0; i < sweep->axis_count; i++)
        runs *= (double)sweep->axes[i].count;
    return runs <= HOP_SWEEP_RUNS_MAX ||
           hop_value_fail(reading->error, mapping, "that makes %.0f runs; the most is %d", runs,
                          HOP_SWEEP_RUNS_MAX);
}

const hop_section hop_section_sweep = {settings, finish_sweep};
