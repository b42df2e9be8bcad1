/* A stage at the far end of a pipe. It is woken only for blocks in which it has work. */
#ifndef LAB_LIVE_REMOTE_STAGE_H
#define LAB_LIVE_REMOTE_STAGE_H

#include "lab/live/batch.h"

/* Begin with the pipe set, and the rest zero. */
typedef struct {
    hop_pipe *pipe;
    hop_batch inbox;
    hop_time due; /* as hop_stage_due, when it last answered */
} hop_remote_stage;

/* Runs the block there, and posts what comes back to `answers`. */
bool hop_remote_stage_advance(hop_remote_stage *stage, hop_span block, hop_message_sink answers,
                              hop_error *error);
void hop_remote_stage_close(hop_remote_stage *stage);

#endif
