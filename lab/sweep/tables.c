/* A study as CSV, as JSON, and as a table for people. */
#include <math.h>

#include "lab/results/figures.h"
#include "lab/sweep/study.h"
#include "lab/text/csv.h"

static void write_axis_names(hop_csv *csv, const hop_sweep_spec *spec)
{
    for (size_t axis = 0; axis < spec->axis_count; axis++)
        hop_csv_text(csv, spec->axes[axis].name);
}

static void write_labels(hop_csv *csv, const hop_plan *plan, size_t point)
{
    for (size_t axis = 0; axis < plan->spec->axis_count; axis++)
        hop_csv_text(csv, hop_plan_case(plan, point, axis)->label);
}

void hop_study_write_runs(const hop_study *study, FILE *out)
{
    const hop_plan *plan = study->plan;
    const hop_sweep_spec *spec = plan->spec;
    hop_csv csv = {.stream = out};
    write_axis_names(&csv, spec);
    hop_csv_text(&csv, "seed");
    for (size_t measure = 0; measure < spec->measure_count; measure++)
        hop_csv_text(&csv, spec->measures[measure].name);
    hop_csv_text(&csv, "result");
    hop_csv_end_row(&csv);
    for (size_t run = 0; run < plan->run_count; run++) {
        write_labels(&csv, plan, run / spec->seeds);
        char seed[24];
        snprintf(seed, sizeof seed, "%ju", (uintmax_t)hop_plan_seed(plan, run));
        hop_csv_text(&csv, seed);
        for (size_t measure = 0; measure < spec->measure_count; measure++)
            hop_csv_number(&csv, study->values[run * spec->measure_count + measure]);
        hop_csv_text(&csv, study->done[run] ? hop_plan_file(plan, run).text : "failed");
        hop_csv_end_row(&csv);
    }
}

void hop_study_write_summary(const hop_study *study, FILE *out)
{
    const hop_plan *plan = study->plan;
    hop_csv csv = {.stream = out};
    write_axis_names(&csv, plan->spec);
    static const char *const columns[] = {"measure", "runs", "mean", "low", "high", NULL};
    for (const char *const *column = columns; *column; column++)
        hop_csv_text(&csv, *column);
    hop_csv_end_row(&csv);
    for (size_t point = 0; point < plan->point_count; point++) {
        for (size_t measure = 0; measure < plan->spec->measure_count; measure++) {
            hop_interval interval = hop_study_interval(study, point, measure);
            write_labels(&csv, plan, point);
            hop_csv_text(&csv, plan->spec->measures[measure].name);
            hop_csv_number(&csv, (double)interval.count);
            hop_csv_number(&csv, interval.mean);
            hop_csv_number(&csv, interval.low);
            hop_csv_number(&csv, interval.high);
            hop_csv_end_row(&csv);
        }
    }
}

void hop_study_write_table(const hop_study *study, FILE *out)
{
    const hop_plan *plan = study->plan;
    for (size_t measure = 0; measure < plan->spec->measure_count; measure++) {
        fprintf(out, "%s%s\n%10s %10s %5s\n", measure ? "\n" : "",
                plan->spec->measures[measure].name, "mean", "+/- 95%", "runs");
        for (size_t point = 0; point < plan->point_count; point++) {
            hop_interval interval = hop_study_interval(study, point, measure);
            fprintf(out, interval.count > 0 ? "%10.4g " : "         - ", interval.mean);
            fprintf(out, interval.count > 1 ? "%10.2g " : "         - ",
                    interval.high - interval.mean);
            fprintf(out, "%5zu  %s\n", interval.count, hop_plan_point_name(plan, point, 0).text);
        }
    }
}

static json_t *figure(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *run_json(const hop_study *study, size_t run)
{
    const hop_sweep_spec *spec = study->plan->spec;
    json_t *figures = json_object();
    for (size_t measure = 0; measure < spec->measure_count; measure++)
        figures = hop_json_set(figures, spec->measures[measure].name,
                               figure(study->values[run * spec->measure_count + measure]));
    return json_pack("{so so ss?}", "seed", hop_json_count(hop_plan_seed(study->plan, run)),
                     "figures", figures, "result",
                     study->done[run] ? hop_plan_file(study->plan, run).text : NULL);
}

static json_t *point_json(const hop_study *study, size_t point)
{
    const hop_sweep_spec *spec = study->plan->spec;
    json_t *cases = json_object(), *figures = json_object(), *runs = json_array();
    for (size_t axis = 0; axis < spec->axis_count; axis++)
        cases = hop_json_set(cases, spec->axes[axis].name,
                             json_string(hop_plan_case(study->plan, point, axis)->label));
    for (size_t measure = 0; measure < spec->measure_count; measure++) {
        hop_interval interval = hop_study_interval(study, point, measure);
        figures = hop_json_set(figures, spec->measures[measure].name,
                               json_pack("{so so so so}", "runs", hop_json_count(interval.count),
                                         "mean", figure(interval.mean), "low", figure(interval.low),
                                         "high", figure(interval.high)));
    }
    for (size_t seed = 0; seed < spec->seeds; seed++)
        runs = hop_json_append(runs, run_json(study, point * spec->seeds + seed));
    return json_pack("{so so so}", "cases", cases, "figures", figures, "runs", runs);
}

bool hop_study_write_json(const hop_study *study, FILE *out, hop_error *error)
{
    const hop_sweep_spec *spec = study->plan->spec;
    json_t *measures = json_object(), *points = json_array();
    for (size_t measure = 0; measure < spec->measure_count; measure++)
        measures = hop_json_set(measures, spec->measures[measure].name,
                                json_string(spec->measures[measure].formula));
    for (size_t point = 0; point < study->plan->point_count; point++)
        points = hop_json_append(points, point_json(study, point));
    json_t *json =
        json_pack("{si ss ss so so}", "version", HOP_SWEEP_VERSION, "program_version",
                  SOFTHOP_VERSION, "title", study->title, "measures", measures, "points", points);
    bool written = json ? hop_json_print(json, out, error) : hop_fail_memory(error);
    json_decref(json);
    return written;
}
