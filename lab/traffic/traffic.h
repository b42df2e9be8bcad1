/* The applications on one node: they offer the packets of the flows that start there. */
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

/* Says that the node's network layer has just started, so that calls under way are opened again. */
void hop_traffic_on_restart(hop_traffic *traffic, hop_time now);

#endif
