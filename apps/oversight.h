/* Watches a live run from start to end, stops all of it when any part stops, and gives the results.
 */
#ifndef APPS_OVERSIGHT_H
#define APPS_OVERSIGHT_H

#include "apps/live_process.h"

#define OVERSIGHT_INTERVAL (10 * HOP_MILLISECOND)
#define OVERSIGHT_GRACE (5 * HOP_SECOND) /* from being told to stop to being given up on */

typedef enum { WORKERS_BUSY, WORKERS_BROKEN, WORKERS_ENDED } workers_state;

/* The parts of the run that this process starts itself: its children, or a thread. */
typedef struct {
    void *context;
    bool (*start)(void *context, hop_error *error); /* on failure none is left running */
    workers_state (*check)(void *context);          /* BROKEN: one has ended before its time */
    void (*stop)(void *context);
    bool (*finish)(void *context, hop_error *error); /* ends the rest, and tells of any fault */
} workers;

/* Returns the exit status. */
int oversee(live_process *process, const workers *own);

#endif
