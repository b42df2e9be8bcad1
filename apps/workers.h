/* Does jobs in child processes, a few at a time, so that one that crashes spoils no other. */
#ifndef APPS_WORKERS_H
#define APPS_WORKERS_H

#include <stddef.h>

#include "core/error.h"

#define WORKERS_MAX 1024

typedef struct {
    void *context;
    bool (*next)(void *context, size_t *job);                  /* false when there is none left */
    bool (*work)(void *context, size_t job, hop_error *error); /* in the child */
    void (*on_end)(void *context, size_t job, const hop_error *failure); /* NULL for success */
    void (*on_wait)(void *context);                                      /* a few times a second */
} workers_jobs;

/* With a count of 0, one a core. False, with the children ended, on an interrupt or a fault. */
bool workers_run(const workers_jobs *jobs, size_t count, hop_error *error);

#endif
