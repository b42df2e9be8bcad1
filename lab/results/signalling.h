/* The circuits' control messages in the seconds after each fault, from which the report tells it.
 */
#ifndef LAB_RESULTS_SIGNALLING_H
#define LAB_RESULTS_SIGNALLING_H

#include "core/event.h"
#include "lab/results/figures.h"
#include "lab/results/glimpse.h"

#define HOP_SIGNALLING_STEPS_MAX 16384 /* the latest are kept */

/* All zeros is an empty record. */
typedef struct {
    struct hop_signalling_step *steps; /* a ring */
    uint64_t count;                    /* of all that it has held */
    hop_time listening_until;
} hop_signalling;

void hop_signalling_clear(hop_signalling *record);

/* These return false when out of memory. The first takes events of every kind. */
bool hop_signalling_on_event(hop_signalling *record, const hop_event *event);
bool hop_signalling_on_message(hop_signalling *record, hop_time time, hop_node_id node,
                               const hop_control_glimpse *message);

/*
 * `steps`, each [seconds, flow, node, peer, what it did, the message's name], and `since_s`, before
 * which some have been forgotten.
 */
json_t *hop_signalling_json(const hop_signalling *record, const hop_flowgraph *flowgraph);

#endif
