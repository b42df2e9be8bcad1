/* A sweep's folder, which keeps each run's whole result. What is there need not be run again. */
#ifndef LAB_SWEEP_STORE_H
#define LAB_SWEEP_STORE_H

#include <jansson.h>

#include "lab/sweep/plan.h"

/* NULL when the result is not there, or not whole. */
json_t *hop_store_read(const hop_plan *plan, size_t run, const char *folder);

bool hop_store_write(const hop_plan *plan, size_t run, const char *folder, const json_t *result,
                     hop_error *error);

/* Does the run, and keeps its result. */
bool hop_store_run(const hop_plan *plan, size_t run, const char *folder, hop_error *error);

#endif
