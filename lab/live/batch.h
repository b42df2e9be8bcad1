/* Many messages sent through a pipe as one, under a heading, so that the peer wakes only once. */
#ifndef LAB_LIVE_BATCH_H
#define LAB_LIVE_BATCH_H

#include "hw/pipe.h"
#include "lab/node/message.h"
#include "lab/node/scenario.h"

typedef enum {
    HOP_BATCH_STEP,        /* to a stage: run this span, a block */
    HOP_BATCH_FIRST_STEP,  /* the same, from a caller that is new to it */
    HOP_BATCH_ANSWER,      /* from a stage: that is done, and it has no work in this span */
    HOP_BATCH_REPORT,      /* to the gathering: nothing more will come from this span */
    HOP_BATCH_LAST_REPORT, /* the same, and the stage has stopped */
    HOP_BATCH_KINDS
} hop_batch_kind;

typedef struct {
    hop_batch_kind kind;
    hop_span span;
} hop_batch_heading;

/* All zeros is an empty batch. */
typedef struct {
    hop_writer messages;
} hop_batch;

hop_message_sink hop_batch_inbox(hop_batch *batch);
bool hop_batch_is_empty(const hop_batch *batch);
void hop_batch_clear(hop_batch *batch);
void hop_batch_release(hop_batch *batch);

/* Sends the batch, and empties it. */
bool hop_batch_send(hop_batch *batch, hop_pipe *pipe, hop_batch_heading heading, hop_error *error);

hop_batch_heading hop_batch_read_heading(hop_reader *received);

/* Reads the heading, and posts each message to the sink. */
bool hop_batch_unpack(hop_reader *received, hop_batch_heading *heading, hop_message_sink sink,
                      hop_error *error);

#endif
