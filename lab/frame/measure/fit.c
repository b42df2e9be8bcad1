/* A staircase finds the edge. Then rounds of trials along it alternate with a likelihood fit. */
#include "lab/frame/measure/fit.h"

#include "core/numeric.h"

#define STAIRS 24
#define FIRST_STAIR 4.0
#define LEAST_STAIR 0.25
#define ROUNDS 4

/* Trials lie between these many spreads from the middle: from 84% lost to 1%. */
#define LOWEST_TRIAL (-1.0)
#define HIGHEST_TRIAL 2.3

#define USUAL_SPREAD 0.4 /* a weak prior, which matters only where almost nothing fails */
#define FLUKE 1e-4       /* the least chance of any outcome, so that one cannot drag the fit */
#define VOID_LIFT 0.1    /* added to the level for each void trial, and halved away by the rest */

typedef struct {
    hop_trial_runner *run;
    void *context;
    hop_random *random;
    double lift;
    size_t count;
    struct {
        float level;
        bool passed;
    } seen[STAIRS + HOP_FIT_TRIALS_MAX];
} study;

static hop_trial_outcome try_at(study *self, double level)
{
    hop_trial_outcome outcome = self->run(self->context, level, self->random);
    if (outcome != HOP_TRIAL_VOID) {
        self->seen[self->count].level = (float)level;
        self->seen[self->count++].passed = outcome == HOP_TRIAL_PASSED;
    }
    return outcome;
}

static double find_edge(study *self)
{
    double level = 2 * FIRST_STAIR, stair = -FIRST_STAIR;
    for (int i = 0; i < STAIRS; i++) {
        bool passed = try_at(self, level) == HOP_TRIAL_PASSED;
        if (passed == (stair > 0))
            stair = copysign(fmax(fabs(stair) / 2, LEAST_STAIR), -stair);
        level += stair;
    }
    return level;
}

static double log_likelihood(const study *self, hop_curve curve)
{
    double sum = -pow(log(curve.spread / USUAL_SPREAD), 2);
    for (size_t i = 0; i < self->count; i++) {
        double chance = hop_curve_chance(curve, self->seen[i].level);
        sum += log(FLUKE + (self->seen[i].passed ? chance : 1 - chance));
    }
    return sum;
}

/* A compass search, in steps that are shares of the spread. */
static hop_curve best_curve(const study *self, hop_curve curve)
{
    const double worthwhile = 1e-3;
    double best = log_likelihood(self, curve);
    for (float step = 0.5f; step > 0.02f;) {
        const hop_curve moves[] = {{curve.middle + step * curve.spread, curve.spread},
                                   {curve.middle - step * curve.spread, curve.spread},
                                   {curve.middle, curve.spread * (1 + step)},
                                   {curve.middle, curve.spread / (1 + step)}};
        double before = best;
        for (size_t i = 0; i < HOP_COUNT(moves); i++) {
            double merit = log_likelihood(self, moves[i]);
            if (merit > best + worthwhile) {
                best = merit;
                curve = moves[i];
            }
        }
        if (best == before)
            step /= 2;
    }
    return curve;
}

static void try_along(study *self, hop_curve curve, size_t trials)
{
    for (size_t i = 0; i < trials; i++) {
        double spreads = hop_random_between(self->random, LOWEST_TRIAL, HIGHEST_TRIAL);
        bool is_void =
            try_at(self, curve.middle + spreads * curve.spread + self->lift) == HOP_TRIAL_VOID;
        self->lift = fmax(self->lift + (is_void ? VOID_LIFT : -VOID_LIFT / 2), 0);
    }
}

hop_curve hop_fit_curve(hop_trial_runner *run, void *context, size_t trials, hop_random *random)
{
    study self = {.run = run, .context = context, .random = random};
    hop_curve curve = {(float)find_edge(&self), (float)USUAL_SPREAD};
    for (int round = 0; round < ROUNDS; round++) {
        try_along(&self, curve, HOP_MIN(trials, HOP_FIT_TRIALS_MAX) / ROUNDS);
        curve = best_curve(&self, curve);
    }
    return curve;
}
