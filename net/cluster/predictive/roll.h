/* A head's table of its members, and any node's table of the ways back to those that wrote. */
#ifndef NET_CLUSTER_PREDICTIVE_ROLL_H
#define NET_CLUSTER_PREDICTIVE_ROLL_H

#include "net/cluster/predictive/merit.h"
#include "net/cluster/predictive/message.h"
#include "net/cluster/predictive/predictive.h"

typedef struct {
    hop_node_id id;
    uint16_t merit;
    hop_time until; /* it is a member; after that it is remembered for a while */
    hop_zone_member member;
} hop_roll_entry;

/* Starts as zeroes. */
typedef struct {
    size_t count;
    hop_roll_entry entries[HOP_ZONE_MEMBERS_MAX];
} hop_roll;

typedef struct {
    hop_node_id to, via;
    hop_time heard;
} hop_trail;

/* Starts as zeroes. When it is full, the oldest goes. */
typedef struct {
    size_t count;
    hop_trail trails[HOP_ZONE_MEMBERS_MAX + HOP_ZONES_AT_MAX * HOP_ZONE_ADJOINING_MAX];
} hop_trails;

/* Takes a join or a report, at the head of that zone. */
void hop_roll_hear(hop_roll *roll, hop_node *node, hop_zone zone, const hop_zone_letter *letter);
/* Makes every member a former one. */
void hop_roll_dismiss(hop_roll *roll, const hop_node *node);
bool hop_roll_find(const hop_roll *roll, const hop_node *node, hop_node_id id,
                   hop_zone_member *member);
/* The present members, and the best of them. */
void hop_roll_call(const hop_roll *roll, const hop_node *node, hop_zone_roster *roster,
                   hop_shortlist *best);

void hop_trails_note(hop_trails *trails, const hop_node *node, hop_node_id to, hop_node_id via);
/* A usable neighbour, or HOP_NOBODY. */
hop_node_id hop_trails_next_hop(const hop_trails *trails, const hop_node *node, hop_node_id to);

#endif
