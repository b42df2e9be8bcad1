/* The figures of a sweep's runs, and the tables and plots that are made of them. */
#ifndef LAB_SWEEP_STUDY_H
#define LAB_SWEEP_STUDY_H

#include <jansson.h>
#include <stdio.h>

#include "lab/sweep/interval.h"
#include "lab/sweep/plan.h"

#define HOP_SWEEP_VERSION 1

typedef struct {
    const hop_plan *plan;
    char *title;
    double *values; /* by run, then by measure; NAN where there is none */
    bool *done;     /* by run */
} hop_study;

bool hop_study_open(hop_study *study, const hop_plan *plan, hop_error *error);
void hop_study_close(hop_study *study);

void hop_study_take(hop_study *study, size_t run, const json_t *result);
hop_interval hop_study_interval(const hop_study *study, size_t point, size_t measure);

/* A failure to write shows in the stream's error flag. The last two fail when out of memory. */
void hop_study_write_runs(const hop_study *study, FILE *out);
void hop_study_write_summary(const hop_study *study, FILE *out);
void hop_study_write_table(const hop_study *study, FILE *out);
bool hop_study_write_json(const hop_study *study, FILE *out, hop_error *error);
bool hop_study_write_plot(const hop_study *study, size_t measure, FILE *out, hop_error *error);

/* Writes runs.csv, summary.csv, sweep.json and a plot for each measure. */
bool hop_study_save(const hop_study *study, const char *folder, hop_error *error);

#endif
