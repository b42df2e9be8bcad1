/* The applications on one node: the sources of flows, and both ends of file transfers. */
#ifndef LAB_TRAFFIC_TRAFFIC_H
#define LAB_TRAFFIC_TRAFFIC_H

#include "core/app.h"
#include "lab/flowgraph/flowgraph.h"

typedef struct hop_traffic hop_traffic;

typedef void hop_traffic_callback(void *context, const hop_app_request *request);

/* Times here are true time. Flows go on offering whether or not their node is on, or has a route.
 */
hop_traffic *hop_traffic_create(const hop_flowgraph *flowgraph, hop_node_id node,
                                hop_traffic_callback *callback, void *context, hop_error *error);
void hop_traffic_destroy(hop_traffic *traffic);

hop_time hop_traffic_deadline(const hop_traffic *traffic);
void hop_traffic_tick(hop_traffic *traffic, hop_time now);

/* Takes what the network layer tells its applications. Any answer waits for the next tick. */
void hop_traffic_on_notice(hop_traffic *traffic, hop_time now, const hop_app_notice *notice);

/* Says that the node's network layer has just started, so that calls under way are opened again. */
void hop_traffic_on_restart(hop_traffic *traffic, hop_time now);

#endif
