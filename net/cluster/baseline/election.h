/* Elects heads at least three hops apart, with every switch within two hops of one. */
#ifndef NET_CLUSTER_BASELINE_ELECTION_H
#define NET_CLUSTER_BASELINE_ELECTION_H

#include "net/cluster/baseline/message.h"
#include "net/cluster/office.h"

typedef struct {
    hop_node *node;
    hop_head_field own;
    size_t peer_count;
    hop_head_field peers[HOP_NEIGHBOURS_MAX]; /* the last hello of each switch on a fit link */
    uint8_t
        strengths[HOP_NEIGHBOURS_MAX]; /* of each one's link: the two qualities' sum, steadied */
    hop_time born, candidate_since;
    hop_office office;
} hop_election;

void hop_election_start(hop_election *election, hop_node *node);

void hop_election_hear(hop_election *election, const hop_head_field *field);
void hop_election_forget(hop_election *election, hop_node_id peer);

/* NULL when it is none. */
const hop_head_field *hop_election_peer(const hop_election *election, hop_node_id id);

/* Brings all of `own` up to date, but for its roster. */
void hop_election_review(hop_election *election, uint16_t score);

#endif
