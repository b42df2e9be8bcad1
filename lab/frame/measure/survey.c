/* Each job fills one row of the curves. */
#include "lab/frame/measure/survey.h"

#include <stdatomic.h>

#include "core/numeric.h"
#include "core/random.h"
#include "lab/frame/measure/experiment.h"
#include "lab/run/crew.h"

#define OPENING_EFFORT 8 /* times the trials: every burst depends on these few curves */
#define LAYERED_ROWS ((size_t)HOP_LAYER_KINDS * HOP_CURVE_THETAS * HOP_CURVE_STRETCHES)

typedef struct {
    size_t trials;
    hop_curves *curves;
    atomic_bool failed;
} survey;

static hop_curve measure(survey *self, hop_header header, hop_watched watched,
                         hop_variable variable)
{
    uint64_t seed = hop_hash(hop_hash(header.mode, header.base_size), header.extra_size);
    size_t trials = self->trials * (watched == HOP_WATCH_OPENING ? OPENING_EFFORT : 1);
    hop_experiment experiment = {header, variable, watched, trials, seed};
    hop_curve curve = {0};
    if (!hop_measure_curve(&experiment, &curve))
        self->failed = true;
    return curve;
}

static hop_harm measure_harm(survey *self, hop_header header, hop_watched watched)
{
    float in_noise = measure(self, header, watched, HOP_VARY_NOISE).middle;
    return (hop_harm){
        (float)hop_from_db(measure(self, header, watched, HOP_VARY_BURST).middle - in_noise),
        (float)hop_from_db(measure(self, header, watched, HOP_VARY_TONE).middle - in_noise)};
}

static hop_tolerance measure_tolerance(survey *self, hop_header header, hop_watched watched)
{
    return (hop_tolerance){
        measure_harm(self, header, watched),
        (float)hop_from_db(-measure(self, header, watched, HOP_VARY_ERASURE).middle)};
}

static void survey_opening(survey *self)
{
    const hop_header shortest = {HOP_MODE_QPSK, .base_size = 1};
    hop_curves *curves = self->curves;
    curves->opening = measure(self, shortest, HOP_WATCH_OPENING, HOP_VARY_NOISE);
    curves->opening_harm = measure_harm(self, shortest, HOP_WATCH_OPENING);
    curves->preamble_margin_db =
        curves->opening.middle + (float)hop_to_db(curves->opening_harm.burst) -
        measure(self, shortest, HOP_WATCH_OPENING, HOP_VARY_PREAMBLE).middle;
    curves->carrier = measure(self, shortest, HOP_WATCH_OPENING, HOP_VARY_CARRIER);
    for (size_t i = 0; i < HOP_ACCURACY_LEVELS; i++)
        if (!hop_measure_accuracy(hop_accuracy_levels_db[i], 2 * self->trials, i,
                                  &curves->accuracy[i]))
            self->failed = true;
}

static void survey_mode(survey *self, hop_mode mode)
{
    hop_header header = {mode, HOP_THETA_DEFAULT, HOP_REFERENCE_BYTES, 0};
    self->curves->base_tolerance[mode] = measure_tolerance(self, header, HOP_WATCH_BASE);
    if (mode == HOP_MODE_LAYERED) {
        header.extra_size = HOP_REFERENCE_BYTES / 2;
        self->curves->extra_tolerance = measure_tolerance(self, header, HOP_WATCH_EXTRA);
        return;
    }
    hop_layout layout;
    size_t sizes[HOP_CURVE_SIZES];
    hop_layout_of(&header, &layout);
    hop_curve_sizes(layout.base.rate, sizes);
    for (size_t i = 0; i < HOP_CURVE_SIZES; i++) {
        header.base_size = sizes[i];
        self->curves->plain[mode][i] = measure(self, header, HOP_WATCH_BASE, HOP_VARY_NOISE);
    }
}

static double stretch_of(const hop_header *header, hop_layer_kind kind)
{
    hop_layout layout;
    hop_layout_of(header, &layout);
    const hop_layer_shape *shape = kind == HOP_BASE_LAYER ? &layout.base : &layout.extra;
    return (double)shape->symbols / (double)hop_layer_symbols_needed(shape);
}

/* The other layer grows until it stretches this one enough. What it overshoots is taken back. */
static hop_curve measure_stretched(survey *self, hop_layer_kind kind, double theta_degrees,
                                   size_t size, double stretch)
{
    bool is_base = kind == HOP_BASE_LAYER;
    hop_header header = {HOP_MODE_LAYERED, (float)theta_degrees, is_base ? size : 1,
                         is_base ? 0 : size};
    size_t *other = is_base ? &header.extra_size : &header.base_size;
    while (stretch_of(&header, kind) < stretch)
        ++*other;
    hop_curve curve =
        measure(self, header, is_base ? HOP_WATCH_BASE : HOP_WATCH_EXTRA, HOP_VARY_NOISE);
    curve.middle += (float)hop_to_db(stretch_of(&header, kind) / stretch);
    return curve;
}

static void survey_layered(survey *self, size_t row)
{
    size_t stretch = row % HOP_CURVE_STRETCHES,
           theta = row / HOP_CURVE_STRETCHES % HOP_CURVE_THETAS;
    hop_layer_kind kind = row < LAYERED_ROWS / 2 ? HOP_BASE_LAYER : HOP_EXTRA_LAYER;
    size_t sizes[HOP_CURVE_SIZES];
    hop_curve_sizes(HOP_RATE_1_2, sizes);
    for (size_t i = 0; i < HOP_CURVE_SIZES; i++)
        self->curves->layered[kind][theta][stretch][i] = measure_stretched(
            self, kind, hop_curve_thetas[theta], sizes[i], hop_curve_stretches[stretch]);
}

static void do_job(void *context, size_t job)
{
    if (job < HOP_MODE_COUNT)
        survey_mode(context, (hop_mode)job);
    else if (job < HOP_MODE_COUNT + LAYERED_ROWS)
        survey_layered(context, job - HOP_MODE_COUNT);
    else
        survey_opening(context);
}

bool hop_survey_modem(size_t trials, hop_curves *curves, hop_error *error)
{
    survey self = {.trials = trials, .curves = curves};
    *curves = (hop_curves){0};
    hop_crew *crew = hop_crew_create(do_job, &self, HOP_MODE_COUNT + LAYERED_ROWS + 1);
    if (!crew)
        return hop_fail_memory(error);
    hop_crew_run(crew);
    hop_crew_destroy(crew);
    return !self.failed || hop_fail_memory(error);
}
