/* What a stage needs of the layer that it drives, and what it offers that layer. */
#ifndef LAB_NODE_STAGE_LAYER_H
#define LAB_NODE_STAGE_LAYER_H

#include "core/event.h"
#include "lab/node/mailbox.h"
#include "lab/node/stage.h"

typedef struct {
    const char *name;
    hop_message_kind event_kind;

    /* False when out of memory. */
    bool (*switch_on)(hop_stage *stage);
    void (*switch_off)(hop_stage *stage);

    /* Only while the node is on. Deadlines are on its clock. `handle` fails on a malformed body. */
    bool (*handle)(hop_stage *stage, const hop_message *message);
    hop_time (*deadline)(const hop_stage *stage);
    void (*tick)(hop_stage *stage);
    void (*give_glimpse)(hop_stage *stage, hop_time time);

    /* These may be NULL. Traffic keeps true time, and goes on while the node is off. */
    hop_time (*traffic_deadline)(const hop_stage *stage);
    void (*traffic_tick)(hop_stage *stage);
    void (*give_state)(hop_stage *stage);
    void (*release)(hop_stage *stage);
} hop_stage_layer;

/* A kind of stage begins its own structure with this one. */
struct hop_stage {
    const hop_stage_layer *layer;
    const hop_scenario *scenario;
    size_t node;
    hop_node_id id;
    hop_clock clock;
    hop_time ahead; /* how far beyond a block's end it works */
    hop_message_sink output;
    hop_mailbox inbox;

    hop_time now;        /* true time */
    hop_time local_now;  /* on the node's clock */
    hop_time due;        /* true time: nothing happens before it */
    hop_time deadline;   /* the layer's, on the node's clock */
    hop_time tick_at;    /* the same in true time */
    hop_time glimpse_at; /* true time; HOP_NEVER unless it is watched */
    bool on, watched;
    hop_time on_since, next_switch;
    unsigned ticks_in_place;

    bool failed; /* a layer's outputs cannot return an error, so the first is kept here */
    hop_error error;
};

/* Allocates `size` bytes of zeros that begin with a stage. */
hop_stage *hop_stage_create(size_t size, const hop_stage_layer *layer, const hop_scenario *scenario,
                            size_t node, hop_message_sink output, hop_error *error);

void hop_stage_fail(hop_stage *stage, const char *reason);

/* Gives what was written as a message that arrives at that true time. */
void hop_stage_give(hop_stage *stage, hop_message_kind kind, hop_time time, const hop_writer *body);
void hop_stage_give_counters(hop_stage *stage, const uint64_t *counters);

/* After work that the stage did not begin, which may have moved the layer's deadline. */
void hop_stage_replan(hop_stage *stage);

/* Takes events on the node's clock, and gives them in true time. */
hop_event_sink hop_stage_events(hop_stage *stage);

/* Whether a message that crossed the pipe was sent since the node was last switched on. */
bool hop_stage_is_fresh(const hop_stage *stage, const hop_message *message);

#endif
