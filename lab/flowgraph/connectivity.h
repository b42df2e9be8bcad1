/* Whether a flowgraph's nodes could reach one another at some moment, from its links alone. */
#ifndef LAB_FLOWGRAPH_CONNECTIVITY_H
#define LAB_FLOWGRAPH_CONNECTIVITY_H

#include "lab/flowgraph/flowgraph.h"

typedef struct {
    size_t nodes_on;
    size_t groups;        /* of nodes that are on and can reach one another */
    hop_node_id apart[2]; /* with several groups, two nodes that cannot */
} hop_connectivity;

/* A link counts when both its nodes are on, and its SNR is at least that much both ways. */
bool hop_connectivity_at(const hop_flowgraph *flowgraph, hop_time time, double needed_snr_db,
                         hop_connectivity *connectivity, hop_error *error);

#endif
