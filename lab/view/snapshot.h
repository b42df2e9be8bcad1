/*
 * The report's data in mid-run. Summing a collector up ends it, and takes time, so a forked copy of
 * the process does that while the original goes on. The figures are thus the very ones that
 * stopping the run would have given.
 */
#ifndef LAB_VIEW_SNAPSHOT_H
#define LAB_VIEW_SNAPSHOT_H

#include <sys/types.h>

#include "lab/results/collector.h"

/* All zeros is none under way. */
typedef struct {
    pid_t maker;
    int file;
} hop_snapshot;

/* False when the system has no process or descriptor to spare. */
bool hop_snapshot_begin(hop_snapshot *snapshot, hop_collector *collector, hop_time time,
                        bool is_last);

/* Whether it has ended. If so `file` is the caller's to close, or -1 when it failed. */
bool hop_snapshot_collect(hop_snapshot *snapshot, int *file);
void hop_snapshot_abandon(hop_snapshot *snapshot);

#endif
