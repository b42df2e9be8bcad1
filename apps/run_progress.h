/* Progress of a long run, on standard error: one updating line on a terminal, sparse lines
 * elsewhere. */
#ifndef APPS_RUN_PROGRESS_H
#define APPS_RUN_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>

#include "core/time.h"

typedef struct {
    hop_time duration;      /* may be HOP_NEVER */
    hop_time started, next; /* wall time */
    bool on_terminal, shown;
} run_progress;

run_progress run_progress_start(hop_time duration);

/* Cheap, so call it often. */
void run_progress_show(run_progress *progress, hop_time reached);

/* The same for many runs. */
void run_progress_count(run_progress *progress, size_t ended, size_t all);

/* For a run that cannot begin yet. */
void run_progress_wait_for(run_progress *progress, const char *whom);

/* Clears the terminal's line. */
void run_progress_end(run_progress *progress);

#endif
