/* All the doors of one node, as its net process drives them. */
#ifndef LAB_LIVE_DOORS_H
#define LAB_LIVE_DOORS_H

#include "lab/live/door.h"
#include "lab/node/stage.h"

/* Before the net stage's first block. Close the doors before destroying the stage. */
hop_doors *hop_doors_open(const hop_live *live, size_t node, hop_stage *stage, hop_error *error);
void hop_doors_close(hop_doors *doors);

/* Stands before the stage's inbox, and keeps the radio's news, which the stage must not see. */
hop_message_sink hop_doors_inbox(hop_doors *doors);

/* After the stage has run the block. */
void hop_doors_poll(hop_doors *doors, hop_span block);

/* As hop_stage_due: every block while a door is in use, and far fewer otherwise. */
hop_time hop_doors_due(const hop_doors *doors);

#endif
