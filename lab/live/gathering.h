/* The collector's end of a live run: takes the reports of every radio and net process. */
#ifndef LAB_LIVE_GATHERING_H
#define LAB_LIVE_GATHERING_H

#include "lab/live/live.h"
#include "lab/results/collector.h"

typedef struct hop_gathering hop_gathering;

typedef enum {
    HOP_MEMBER_AWAITED,
    HOP_MEMBER_RUNNING,
    HOP_MEMBER_FINISHED,
    HOP_MEMBER_STOPPED, /* it made its last report before the end */
    HOP_MEMBER_LOST     /* it went without one, and another may take its place */
} hop_member_state;

hop_gathering *hop_gathering_create(const hop_live *live, hop_collector *collector,
                                    hop_error *error);
void hop_gathering_destroy(hop_gathering *gathering);

/* Takes what has come, without waiting. A member that causes a failure is lost; the rest go on. */
bool hop_gathering_sweep(hop_gathering *gathering, hop_error *error);

/* The true time up to which the collector has every event. */
hop_time hop_gathering_time(const hop_gathering *gathering);

/* The name of the member that has been longest in that state, or NULL when none is. */
const char *hop_gathering_find(const hop_gathering *gathering, hop_member_state state);

#endif
