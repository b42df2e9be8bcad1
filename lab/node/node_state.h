/* The body of a STATE message: a network layer as the run ends, on its way to the collector. */
#ifndef LAB_NODE_NODE_STATE_H
#define LAB_NODE_NODE_STATE_H

#include "lab/node/message.h"
#include "lab/results/collector.h"

/* `net` is NULL for a node that is off. The caller frees body->data. False when out of memory. */
bool hop_node_state_encode(hop_writer *body, const hop_net *net, size_t node_count);

bool hop_node_state_deliver(const hop_message *message, hop_node_id id, hop_collector *collector,
                            hop_error *error);

#endif
