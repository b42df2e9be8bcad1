/* Keeps a head and its members agreed on who is in their cluster. */
#ifndef NET_CLUSTER_BASELINE_ROSTER_H
#define NET_CLUSTER_BASELINE_ROSTER_H

#include "net/cluster/baseline/election.h"

/* An outer member, as an inner one reported it. */
typedef struct {
    hop_node_id id, via;
    hop_time heard;
} hop_outer_member;

typedef struct {
    const hop_election *election;
    hop_node_id head; /* that all of this is about */
    hop_members members;
    hop_time spread_at;

    size_t outer_count; /* at a head */
    hop_outer_member outer[HOP_MEMBERS_MAX];

    uint16_t reported; /* at an inner member: the digest of its last report */
    hop_time reported_at;
} hop_roster;

void hop_roster_start(hop_roster *roster, const hop_election *election);
void hop_roster_on_message(hop_roster *roster, hop_node_id from, const hop_head_message *message);

/* Follows the election and sends what is due. Returns the digest for the hello. */
uint16_t hop_roster_review(hop_roster *roster);

#endif
