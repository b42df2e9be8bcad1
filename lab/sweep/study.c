#include "lab/sweep/study.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lab/output_file.h"
#include "lab/sweep/formula.h"

#define PLOT_NAME "plot-%zu.svg"

/* A file's name may be any bytes, and a title must be UTF-8. */
static char *title_of(const hop_plan *plan)
{
    char *title = strdup(plan->spec->title ? plan->spec->title : basename(plan->flowgraph->path));
    json_t *text = json_string(title);
    for (char *each = title; each && *each && !text; each++)
        if (*each & 0x80)
            *each = '?';
    json_decref(text);
    return title;
}

bool hop_study_open(hop_study *study, const hop_plan *plan, hop_error *error)
{
    size_t count = plan->run_count * plan->spec->measure_count;
    *study = (hop_study){plan, title_of(plan), malloc(count * sizeof *study->values),
                         calloc(plan->run_count, sizeof *study->done)};
    if (!study->title || !study->values || !study->done)
        return hop_fail_memory(error);
    for (size_t i = 0; i < count; i++)
        study->values[i] = NAN;
    return true;
}

void hop_study_close(hop_study *study)
{
    free(study->title);
    free(study->values);
    free(study->done);
    *study = (hop_study){0};
}

void hop_study_take(hop_study *study, size_t run, const json_t *result)
{
    const hop_sweep_spec *spec = study->plan->spec;
    study->done[run] = true;
    for (size_t measure = 0; measure < spec->measure_count; measure++)
        study->values[run * spec->measure_count + measure] =
            hop_formula_value(spec->measures[measure].formula, result);
}

hop_interval hop_study_interval(const hop_study *study, size_t point, size_t measure)
{
    const hop_sweep_spec *spec = study->plan->spec;
    return hop_interval_of(&study->values[point * spec->seeds * spec->measure_count + measure],
                           spec->seeds, spec->measure_count);
}

static bool save_csv(const hop_study *study, const char *folder, const char *name,
                     void (*write)(const hop_study *, FILE *), hop_error *error)
{
    hop_output_file file;
    if (!hop_output_open_in(&file, folder, name, error))
        return false;
    write(study, file.stream);
    return hop_output_commit(&file, error);
}

/* An earlier study with more measures left them, and they would pass for this one's. */
static void remove_plots_after(size_t count, const char *folder)
{
    for (size_t measure = count; measure < HOP_SWEEP_MEASURES_MAX; measure++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/" PLOT_NAME, folder, measure + 1);
        unlink(path);
    }
}

bool hop_study_save(const hop_study *study, const char *folder, hop_error *error)
{
    hop_output_file file;
    bool saved =
        save_csv(study, folder, "runs.csv", hop_study_write_runs, error) &&
        save_csv(study, folder, "summary.csv", hop_study_write_summary, error) &&
        hop_output_open_in(&file, folder, "sweep.json", error) &&
        hop_output_commit_if(hop_study_write_json(study, file.stream, error), &file, error);
    for (size_t measure = 0; saved && measure < study->plan->spec->measure_count; measure++) {
        char name[32];
        snprintf(name, sizeof name, PLOT_NAME, measure + 1);
        saved = hop_output_open_in(&file, folder, name, error) &&
                hop_output_commit_if(hop_study_write_plot(study, measure, file.stream, error),
                                     &file, error);
    }
    if (saved)
        remove_plots_after(study->plan->spec->measure_count, folder);
    return saved;
}
