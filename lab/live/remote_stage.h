/* A stage at the far end of a pipe. It is woken only for blocks in which it has work. */
#ifndef LAB_LIVE_REMOTE_STAGE_H
#define LAB_LIVE_REMOTE_STAGE_H

#include "lab/live/batch.h"

/* Begin with the pipe set, and the rest zero. */
typedef struct {
    hop_pipe *pipe;
    hop_batch inbox;
    hop_time due; /* as hop_stage_due, when it last answered */
    bool called;
    bool dead; /* what is posted to it is lost */
} hop_remote_stage;

/* Runs the block there, and posts what comes back to `answers`. */
bool hop_remote_stage_advance(hop_remote_stage *stage, hop_span block, hop_message_sink answers,
                              hop_error *error);

/* True once, when another process has taken the place of one that died. */
bool hop_remote_stage_has_returned(hop_remote_stage *stage);
void hop_remote_stage_close(hop_remote_stage *stage);

#endif
