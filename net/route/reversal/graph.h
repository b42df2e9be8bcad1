/*
 * One node's share of the graph toward one destination.
 *
 * A link is downstream when the neighbour has announced a height below the lowest that this node
 * has ever announced. Those lowest heights only fall, and they fall strictly along every downstream
 * link, so no loop can form, whichever messages are lost or late.
 */
#ifndef NET_ROUTE_REVERSAL_GRAPH_H
#define NET_ROUTE_REVERSAL_GRAPH_H

#include "net/route/reversal/message.h"
#include "net/route/router.h"

typedef struct {
    hop_node_id neighbour;
    hop_height height;
    uint8_t hops;
} hop_graph_link;

typedef struct {
    hop_node_id destination;
    hop_height announced; /* the lowest so far */
    size_t link_count;
    hop_graph_link links[HOP_NEXT_HOPS_MAX - 1]; /* leaves room for the destination itself */
} hop_graph;

/* Notes a neighbour's reply. When there are too many, the highest goes. */
void hop_graph_direct(hop_graph *graph, hop_node_id neighbour, const hop_reply *reply);
void hop_graph_undirect(hop_graph *graph, hop_node_id neighbour);

/* The downstream links that work now. A destination in reach is always one of them. */
hop_next_hops hop_graph_next_hops(const hop_graph *graph, const hop_neighbours *neighbours);

/* What this node could announce; its height is HOP_HEIGHT_NONE when nothing. */
hop_reply hop_graph_offer(const hop_graph *graph, const hop_neighbours *neighbours);

/* A bound that only an epoch newer than any known here gets below. */
hop_height hop_graph_next_epoch(const hop_graph *graph);

#endif
