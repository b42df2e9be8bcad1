/* Keeps a time series within its steps by merging them in pairs. */
#include "lab/results/series.h"

#include "core/numeric.h"

#define FIRST_STEP (100 * HOP_MILLISECOND)

typedef struct hop_series_cell cell;

static cell merge(cell a, cell b)
{
    if (!a.count || !b.count)
        return a.count ? a : b;
    return (cell){.sum = a.sum + b.sum, .max = HOP_MAX(a.max, b.max), .count = a.count + b.count};
}

static void cover(hop_series *series, hop_time time)
{
    cell *cells = series->cells;
    for (; FIRST_STEP << series->doublings < hop_series_step(time); series->doublings++)
        for (size_t i = 0; i < HOP_SERIES_STEPS; i++)
            cells[i] = 2 * i < HOP_SERIES_STEPS ? merge(cells[2 * i], cells[2 * i + 1]) : (cell){0};
}

hop_time hop_series_step(hop_time end)
{
    hop_time step = FIRST_STEP;
    while (end / step >= HOP_SERIES_STEPS)
        step *= 2;
    return step;
}

void hop_series_add(hop_series *series, hop_time time, double value)
{
    cover(series, time);
    cell *place = &series->cells[hop_later(time, 0) / (FIRST_STEP << series->doublings)];
    *place = merge(*place, (cell){.sum = value, .max = (float)value, .count = 1});
}

static json_t *cell_json(cell values, hop_series_statistic statistic)
{
    if (statistic == HOP_SERIES_COUNT)
        return hop_json_count(values.count);
    if (!values.count)
        return json_null();
    return hop_json_rounded(statistic == HOP_SERIES_MAX ? values.max : values.sum / values.count,
                            1);
}

json_t *hop_series_json(const hop_series *series, hop_series_statistic statistic, hop_time end)
{
    hop_series whole = *series;
    cover(&whole, end);
    hop_time step = FIRST_STEP << whole.doublings;
    json_t *list = json_array();
    for (hop_time i = 0; i * step < end; i++)
        list = hop_json_append(list, cell_json(whole.cells[i], statistic));
    return list;
}
