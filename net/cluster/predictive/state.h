/* The (p, t, d) clusterer's state, and the two roles that act on it: leader and member. */
#ifndef NET_CLUSTER_PREDICTIVE_STATE_H
#define NET_CLUSTER_PREDICTIVE_STATE_H

#include "net/cluster/office.h"
#include "net/cluster/predictive/gateway.h"
#include "net/cluster/predictive/roll.h"
#include "net/predict/foresight.h"

typedef enum { HOP_POST_NONE, HOP_POST_CONVENER, HOP_POST_HEAD } hop_post;

/* A node's time as the leader of one zone. */
typedef struct {
    hop_post post;
    hop_zone zone;
    hop_time began;
    hop_node_id predecessor;
    hop_node_id deputies[HOP_ZONE_DEPUTIES]; /* those that it began with */
    hop_zone_message_type saying;
    hop_time since; /* it has been saying that */
    hop_time announce_at;
    hop_shortlist bids;
} hop_term;

typedef struct {
    hop_clusterer base;
    hop_seats seats;
    hop_trails trails;
    hop_gateway gateway;
    hop_term term;
    hop_roll roll;
    hop_office office;
    uint8_t serial;
    hop_time born;
    hop_time head_heard; /* any of its own heads, itself included */
    hop_time call_heard; /* another node's call for an election, or its result */
    hop_time next_review;
} hop_predictive;

/* HOP_NO_MERIT for a node that is not in the zone, is about to leave it, or heads another. */
uint16_t hop_leader_merit(const hop_predictive *self, hop_zone zone);
/* Takes the news that the seat has just had. */
void hop_leader_on_announcement(hop_predictive *self, const hop_announcement *heard);
/* Takes a letter that is for this node. */
void hop_leader_on_letter(hop_predictive *self, const hop_zone_letter *letter);
void hop_leader_review(hop_predictive *self);

/* A node with no fix takes itself to be in any zone that it hears of. */
bool hop_membership_may_sit(const hop_predictive *self, hop_zone zone);
void hop_membership_on_announcement(hop_predictive *self, hop_seat_in_zone *seat);
void hop_membership_review(hop_predictive *self);

#endif
