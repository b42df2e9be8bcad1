/* The paper's criterion Ω, called merit here, and the order that it puts nodes in. */
#ifndef NET_CLUSTER_PREDICTIVE_MERIT_H
#define NET_CLUSTER_PREDICTIVE_MERIT_H

#include "net/node.h"

#define HOP_NO_MERIT 0 /* that of a node that does not stand */

typedef struct {
    hop_node_id id;
    uint16_t merit;
} hop_bid;

/* The best bids so far, the best first: a head and its two deputies. Starts as zeroes. */
typedef struct {
    size_t count;
    hop_bid bids[3];
} hop_shortlist;

/* The paper's t_ce and t_th, in seconds: a node with no more of its stay left is leaving. */
double hop_leaving_seconds(const hop_node *node);

/* Equation 2 on a logarithmic scale, above HOP_NO_MERIT. Both lengths are from the centre. */
uint16_t hop_merit(hop_stay stay, double threshold_seconds, double distance, double radius);

/* By the higher merit, and then the lower id. */
bool hop_bid_beats(hop_bid a, hop_bid b);

/* A node's later bid replaces its earlier one. */
void hop_shortlist_add(hop_shortlist *list, hop_bid bid);
/* HOP_NOBODY beyond the end. */
hop_node_id hop_shortlist_at(const hop_shortlist *list, size_t place);

#endif
