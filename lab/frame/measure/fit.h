/* Finds the curve of anything that passes more often as a level rises, from few trials. */
#ifndef LAB_FRAME_MEASURE_FIT_H
#define LAB_FRAME_MEASURE_FIT_H

#include "core/random.h"
#include "lab/frame/curves.h"

#define HOP_FIT_TRIALS_MAX 4000

/* A void trial failed before it came to the matter in hand, and so says nothing of it. */
typedef enum { HOP_TRIAL_VOID, HOP_TRIAL_FAILED, HOP_TRIAL_PASSED } hop_trial_outcome;

typedef hop_trial_outcome hop_trial_runner(void *context, double level, hop_random *random);

/* Levels should be on a scale like dB, with the middle within some tens of 0. */
hop_curve hop_fit_curve(hop_trial_runner *run, void *context, size_t trials, hop_random *random);

#endif
