/* A study's plots: the first axis runs along the bottom, and the others make the series. */
#include <stdlib.h>

#include "lab/flowgraph/pool.h"
#include "lab/plot/plot.h"
#include "lab/sweep/study.h"
#include "lab/text/quantity.h"

static const char *const unit_marks[] = {
    [HOP_UNIT_NONE] = "",        [HOP_UNIT_SECONDS] = " (s)",      [HOP_UNIT_HERTZ] = " (Hz)",
    [HOP_UNIT_METRES] = " (m)",  [HOP_UNIT_DECIBELS] = " (dB)",    [HOP_UNIT_DEGREES] = " (deg)",
    [HOP_UNIT_PPM] = " (ppm)",   [HOP_UNIT_PER_SECOND] = " (1/s)", [HOP_UNIT_BYTES] = " (bytes)",
    [HOP_UNIT_SPEED] = " (m/s)",
};

/* Fills `places` if every label is a number of one kind, and returns that kind's mark. */
static const char *read_places(const hop_sweep_axis *axis, double *places)
{
    for (hop_unit unit = HOP_UNIT_NONE; unit <= HOP_UNIT_SPEED; unit++) {
        size_t i = 0;
        while (i < axis->count && hop_quantity_parse(axis->cases[i].label, unit, &places[i], NULL))
            i++;
        if (i == axis->count)
            return unit_marks[unit];
    }
    return NULL;
}

static bool lay_out(hop_plot_panel *panel, const hop_sweep_axis *axis, double *places,
                    hop_pool **pool, hop_error *error)
{
    const char *mark = read_places(axis, places);
    panel->x_label = hop_pool_print(pool, error, "%s%s", axis->name, mark ? mark : "");
    if (mark || !panel->x_label)
        return panel->x_label != NULL;
    const char **names = (const char **)hop_pool_take(pool, axis->count, sizeof *names, error);
    for (size_t i = 0; names && i < axis->count; i++) {
        names[i] = axis->cases[i].label;
        places[i] = (double)i;
    }
    panel->x_names = names;
    panel->x_name_count = axis->count;
    return names != NULL;
}

static int by_x(const void *first, const void *second)
{
    double a = ((const hop_plot_point *)first)->x, b = ((const hop_plot_point *)second)->x;
    return (a > b) - (a < b);
}

static bool draw(const hop_study *study, size_t measure, FILE *out, hop_pool **pool,
                 hop_error *error)
{
    const hop_plan *plan = study->plan;
    hop_sweep_axis lone = {"", &(hop_sweep_case){.label = ""}, 1};
    const hop_sweep_axis *along = plan->spec->axis_count ? plan->spec->axes : &lone;
    size_t count = plan->point_count / along->count;
    double *places = hop_pool_take(pool, along->count, sizeof *places, error);
    hop_plot_point *points = hop_pool_take(pool, plan->point_count, sizeof *points, error);
    hop_plot_series *series = hop_pool_take(pool, count, sizeof *series, error);
    hop_plot_panel panel = {
        .y_label = plan->spec->measures[measure].name, .series = series, .count = count};
    if (!places || !points || !series || !lay_out(&panel, along, places, pool, error))
        return false;
    for (size_t index = 0; index < count; index++, points += along->count) {
        for (size_t i = 0; i < along->count; i++) {
            hop_interval interval = hop_study_interval(study, i * count + index, measure);
            points[i] = (hop_plot_point){places[i], interval.mean, interval.low, interval.high};
        }
        qsort(points, along->count, sizeof *points, by_x);
        const char *label = hop_pool_print(pool, error, "%s",
                                           count > 1 ? hop_plan_point_name(plan, index, 1).text
                                                     : "mean, and 95% interval");
        if (!label)
            return false;
        series[index] = (hop_plot_series){label, points, along->count, .colour = (unsigned)index};
    }
    hop_plot_write(out, study->title, &panel, 1);
    return true;
}

bool hop_study_write_plot(const hop_study *study, size_t measure, FILE *out, hop_error *error)
{
    hop_pool *pool = NULL;
    bool drawn = draw(study, measure, out, &pool, error);
    hop_pool_free(pool);
    return drawn;
}
