/* Whether a flowgraph's nodes could reach one another at some moment, from mean SNR alone. */
#ifndef LAB_CHECK_CONNECTIVITY_H
#define LAB_CHECK_CONNECTIVITY_H

#include "lab/flowgraph/flowgraph.h"

#define HOP_GROUP_OFF SIZE_MAX

typedef struct {
    size_t nodes_on;
    size_t groups;        /* of nodes that are on and can reach one another */
    size_t largest_group; /* its nodes */
    size_t links;         /* pairs of neighbours */
    hop_node_id apart[2]; /* with several groups, two nodes that cannot reach each other */
    size_t *group;        /* by a node's place: that of its group's first node, or HOP_GROUP_OFF */
} hop_connectivity;

/* A link counts when both its nodes are on, and its SNR is at least that much both ways. */
bool hop_connectivity_at(const hop_flowgraph *flowgraph, hop_time time, double needed_snr_db,
                         hop_connectivity *connectivity, hop_error *error);
void hop_connectivity_clear(hop_connectivity *connectivity);

#endif
