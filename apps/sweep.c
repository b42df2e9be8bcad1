/* softhop sweep: a flowgraph run over values of its keys and over seeds. */
#include <inttypes.h>

#include "apps/command.h"
#include "apps/run_progress.h"
#include "apps/sweep_options.h"
#include "apps/workers.h"
#include "lab/output_file.h"
#include "lab/sweep/store.h"
#include "lab/sweep/study.h"

typedef struct {
    const sweep_options *options;
    hop_plan plan;
    hop_study study;
    size_t wanted, missing; /* of this shard's runs */
    size_t offered, ended, failed;
    run_progress progress;
} sweep;

/* Seed by seed, so that the time left is soon a fair guess, and each shard gets every kind. */
static size_t run_in_turn(const hop_plan *plan, size_t turn)
{
    return turn % plan->point_count * plan->spec->seeds + turn / plan->point_count;
}

static bool is_wanted(const sweep *self, size_t run)
{
    return !self->options->shards || run % self->options->shards == self->options->shard - 1;
}

static bool take_from(sweep *self, size_t run, const char *folder, hop_error *error)
{
    json_t *result = hop_store_read(&self->plan, run, folder);
    if (!result)
        return true;
    hop_study_take(&self->study, run, result);
    const char *own = self->options->folder;
    bool kept = folder == own || hop_store_write(&self->plan, run, own, result, error);
    json_decref(result);
    return kept;
}

static bool gather(sweep *self, hop_error *error)
{
    const sweep_options *options = self->options;
    for (size_t run = 0; run < self->plan.run_count; run++) {
        if (!is_wanted(self, run))
            continue;
        take_from(self, run, options->folder, error);
        for (size_t i = 0; i < options->merge_count && !self->study.done[run]; i++)
            if (!take_from(self, run, options->merges[i], error))
                return false;
        self->wanted++;
        self->missing += !self->study.done[run];
    }
    return true;
}

static bool next_run(void *context, size_t *run)
{
    sweep *self = context;
    while (self->offered < self->plan.run_count) {
        *run = run_in_turn(&self->plan, self->offered++);
        if (is_wanted(self, *run) && !self->study.done[*run])
            return true;
    }
    return false;
}

static bool work(void *context, size_t run, hop_error *error)
{
    const sweep *self = context;
    return hop_store_run(&self->plan, run, self->options->folder, error);
}

static void name_failure(sweep *self, size_t run, const char *cause)
{
    run_progress_end(&self->progress);
    hop_run_name point = hop_plan_point_name(&self->plan, run / self->plan.spec->seeds, 0);
    fprintf(stderr, "softhop: the run with %s%sseed %" PRIu64 " %s\n", point.text,
            point.text[0] ? ", " : "", hop_plan_seed(&self->plan, run), cause);
    self->failed++;
}

static void on_end(void *context, size_t run, const hop_error *failure)
{
    sweep *self = context;
    self->ended++;
    take_from(self, run, self->options->folder, NULL);
    if (self->study.done[run])
        return;
    hop_error cause;
    hop_fail(&cause, HOP_FAILED, "failed: %s", failure ? failure->message : "it left no result");
    name_failure(self, run, cause.message);
}

static void on_wait(void *context)
{
    sweep *self = context;
    run_progress_count(&self->progress, self->ended, self->missing);
}

static bool run_missing(sweep *self, hop_error *error)
{
    if (self->missing < self->wanted)
        fprintf(stderr, "softhop: %zu of %zu runs are there already\n",
                self->wanted - self->missing, self->wanted);
    self->progress = run_progress_start(HOP_NEVER);
    workers_jobs jobs = {self, next_run, work, on_end, on_wait};
    bool finished = workers_run(&jobs, self->options->jobs, error);
    run_progress_end(&self->progress);
    return finished || hop_fail_in(error, "the same command will go on from here");
}

static void name_missing(sweep *self)
{
    for (size_t run; next_run(self, &run);)
        name_failure(self, run, "is in no shard, or was made with other settings or another build");
}

static void mention_empty_measures(const hop_study *study)
{
    const hop_sweep_spec *spec = study->plan->spec;
    for (size_t measure = 0; measure < spec->measure_count; measure++) {
        size_t values = 0;
        for (size_t point = 0; point < study->plan->point_count; point++)
            values += hop_study_interval(study, point, measure).count;
        if (!values)
            fprintf(stderr, "softhop: no result has a figure for %s\n",
                    spec->measures[measure].formula);
    }
}

static bool publish(const sweep *self, hop_error *error)
{
    if (!hop_study_save(&self->study, self->options->folder, error))
        return false;
    mention_empty_measures(&self->study);
    if (self->options->json)
        return hop_study_write_json(&self->study, stdout, error);
    hop_study_write_table(&self->study, stdout);
    return true;
}

static bool conduct(sweep *self, hop_error *error)
{
    const sweep_options *options = self->options;
    const flowgraph_options *flowgraph = &options->flowgraph;
    char runs[PATH_MAX];
    snprintf(runs, sizeof runs, "%s/runs", options->folder);
    hop_overrides overrides = {flowgraph->assignments, flowgraph->assignment_count};
    if (!hop_plan_make(&self->plan, flowgraph->path, overrides, error) ||
        !hop_study_open(&self->study, &self->plan, error) || !hop_output_folder(runs, error) ||
        !gather(self, error))
        return false;
    if (options->merge_count)
        name_missing(self);
    else if (!run_missing(self, error))
        return false;
    if (!options->shards && self->failed < self->wanted && !publish(self, error))
        return false;
    return !self->failed || hop_fail(error, HOP_FAILED, "%zu of %zu runs have no result",
                                     self->failed, self->wanted);
}

int command_sweep(int argc, char **argv)
{
    static sweep_options options;
    sweep_options_parse(&options, argc, argv);
    hop_error error;
    sweep self = {.options = &options};
    int status = conduct(&self, &error) ? 0 : command_fail(&error);
    hop_study_close(&self.study);
    hop_plan_release(&self.plan);
    hop_pool_free(options.pool);
    return status;
}
