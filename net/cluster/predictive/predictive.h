/*
 * The (p, t, d) clusterer: one head for each connected part of each zone, chosen for how long it
 * will stay and how near the centre it is. Each query takes a clusterer of this type, and
 * answers from what this node has heard, with HOP_NOBODY or false where it does not know.
 */
#ifndef NET_CLUSTER_PREDICTIVE_PREDICTIVE_H
#define NET_CLUSTER_PREDICTIVE_PREDICTIVE_H

#include "net/cluster/clusterer.h"

extern const hop_clusterer_type hop_predictive_clusterer;

/* A member, as it last described itself to its head. */
typedef struct {
    bool present; /* or else it has lately left, or fallen silent */
    bool gateway;
    hop_sighting sighting;
    hop_outlook outlook; /* empty without a fix or a prediction */
} hop_zone_member;

/* This node if it is a head, or else that of its own zone, or else any of its heads. */
hop_node_id hop_predictive_head(const hop_clusterer *clusterer);

/* Whether this node is a head, and if so of which zone. `zone` may be NULL. */
bool hop_predictive_leads(const hop_clusterer *clusterer, hop_zone *zone);

/*
 * Of a zone that this node is in, or one that adjoins its clusters. `at` may be NULL; it is given
 * the head's position or, where only the name has been heard, the zone's centre.
 */
hop_node_id hop_predictive_head_of(const hop_clusterer *clusterer, hop_zone zone, hop_position *at);

/* At a head, or a node that lately was one. */
bool hop_predictive_member(const hop_clusterer *clusterer, hop_node_id id, hop_zone_member *member);

/* Whether one of this node's clusters lists that node or, at a head, an adjoining one does. */
bool hop_predictive_zone_of(const hop_clusterer *clusterer, hop_node_id id, hop_zone *zone);

/*
 * A usable neighbour on the way to one of this node's heads; or, from a head and at each relay
 * after it, to a member or to an adjoining cluster's head. Ways go stale, so count the hops.
 */
hop_node_id hop_predictive_next_hop(const hop_clusterer *clusterer, hop_node_id to);

#endif
