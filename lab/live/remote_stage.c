#include "lab/live/remote_stage.h"

bool hop_remote_stage_advance(hop_remote_stage *stage, hop_span block, hop_message_sink answers,
                              hop_error *error)
{
    if (hop_batch_is_empty(&stage->inbox) && stage->due >= block.until)
        return true;
    hop_batch_heading step = {HOP_BATCH_STEP, block};
    hop_span idle;
    if (!hop_batch_send(&stage->inbox, stage->pipe, step, error) ||
        !hop_batch_receive(stage->pipe, HOP_BATCH_ANSWER, &idle, answers, error))
        return false;
    stage->due = idle.until;
    return true;
}

void hop_remote_stage_close(hop_remote_stage *stage)
{
    hop_pipe_close(stage->pipe);
    hop_batch_release(&stage->inbox);
    stage->pipe = NULL;
}
