#include "lab/live/remote_stage.h"

/* An answer to an earlier block was meant for a caller that has died. */
static bool is_stale(hop_reader received, hop_span block)
{
    return hop_batch_read_heading(&received).span.from < block.until;
}

static bool take_answer(hop_remote_stage *stage, hop_span block, hop_message_sink answers,
                        hop_error *error)
{
    hop_reader received;
    hop_pipe_state state;
    do
        state = hop_pipe_await(stage->pipe, &received, error);
    while (state == HOP_PIPE_MESSAGE && is_stale(received, block));
    stage->dead = state == HOP_PIPE_GONE;
    stage->due = HOP_NEVER;
    if (state != HOP_PIPE_MESSAGE)
        return stage->dead;
    hop_batch_heading heading;
    if (!hop_batch_unpack(&received, &heading, answers, error))
        return false;
    stage->due = heading.span.until;
    return heading.kind == HOP_BATCH_ANSWER || hop_pipe_fail_garbled(error);
}

bool hop_remote_stage_advance(hop_remote_stage *stage, hop_span block, hop_message_sink answers,
                              hop_error *error)
{
    if (stage->dead)
        hop_batch_clear(&stage->inbox);
    if (hop_batch_is_empty(&stage->inbox) && stage->due >= block.until)
        return true;
    hop_batch_heading step = {stage->called ? HOP_BATCH_STEP : HOP_BATCH_FIRST_STEP, block};
    stage->called = true;
    return hop_batch_send(&stage->inbox, stage->pipe, step, error) &&
           take_answer(stage, block, answers, error);
}

bool hop_remote_stage_has_returned(hop_remote_stage *stage)
{
    if (!stage->dead || !hop_pipe_meet_successor(stage->pipe))
        return false;
    stage->dead = stage->called = false;
    stage->due = 0;
    return true;
}

void hop_remote_stage_close(hop_remote_stage *stage)
{
    hop_pipe_close(stage->pipe);
    hop_batch_release(&stage->inbox);
    stage->pipe = NULL;
}
