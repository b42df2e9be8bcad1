/* Values against time in a fixed number of steps, which double in length as a run goes on. */
#ifndef LAB_RESULTS_SERIES_H
#define LAB_RESULTS_SERIES_H

#include "lab/results/figures.h"

#define HOP_SERIES_STEPS 512

typedef enum { HOP_SERIES_COUNT, HOP_SERIES_MEAN, HOP_SERIES_MAX } hop_series_statistic;

/* All zeros is an empty series. */
typedef struct {
    unsigned doublings;
    struct hop_series_cell {
        double sum;
        float max;
        uint32_t count;
    } cells[HOP_SERIES_STEPS];
} hop_series;

/* Values may come in any order of time. */
void hop_series_add(hop_series *series, hop_time time, double value);

/* The length of a step in every series of a run that ended then. */
hop_time hop_series_step(hop_time end);

/* One entry a step, up to the run's end. The mean and the maximum of no values are null. */
json_t *hop_series_json(const hop_series *series, hop_series_statistic statistic, hop_time end);

#endif
