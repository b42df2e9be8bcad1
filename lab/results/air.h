/* The bursts of the last few seconds: which overlapped, and how much of the air control took. */
#ifndef LAB_RESULTS_AIR_H
#define LAB_RESULTS_AIR_H

#include "core/event.h"
#include "lab/world/world.h"

/* One try at sending a packet over one hop. */
typedef struct {
    hop_node_id from, to;
    hop_time start;
} hop_try;

typedef struct hop_air hop_air;

hop_air *hop_air_create(const hop_flowgraph *flowgraph, const hop_world *world);
void hop_air_destroy(hop_air *air);

/* False when out of memory. */
bool hop_air_on_sent(hop_air *air, const hop_event *event);

/* Returns when the burst left its sender; or when it arrived, if that is all that is known. */
hop_time hop_air_on_heard(hop_air *air, const hop_event *event);

/* Whether the try overlapped a burst of its receiver's own, or one as strong as the noise there. */
bool hop_air_collided(const hop_air *air, hop_try attempt);

/* The start of the node's first burst after that time, or HOP_NEVER. */
hop_time hop_air_next_burst(const hop_air *air, hop_node_id node, hop_time after);

/*
 * The share of its time switched on that a node spent sending or decoding bursts of control alone,
 * as a mean over the nodes. NAN when no node was ever on.
 */
double hop_air_control_share(const hop_air *air, hop_time end);

#endif
