/* What an ns-2 movement file tells its nodes to do, and the tracks that result. */
#ifndef LAB_MOBILITY_NS2_MOVES_H
#define LAB_MOBILITY_NS2_MOVES_H

#include "lab/mobility/formats.h"

#define HOP_NS2_AT_START (-1) /* the time of a command that is not scheduled */

typedef enum { HOP_NS2_SET_X, HOP_NS2_SET_Y, HOP_NS2_SET_Z, HOP_NS2_SETDEST } hop_ns2_verb;

typedef struct {
    hop_time time;
    hop_position to; /* `set` uses only its own coordinate */
    double speed;    /* metres a second */
    hop_ns2_verb verb;
    unsigned node, line, order;
} hop_ns2_move;

/* Sorts the moves by node and time, and plays them. */
bool hop_ns2_play(hop_trace_source *source, hop_ns2_move *moves, size_t count, hop_trace *trace);

#endif
