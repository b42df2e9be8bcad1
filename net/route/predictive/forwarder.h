/* Chooses among the neighbours that would all bring a packet nearer to its target. */
#ifndef NET_ROUTE_PREDICTIVE_FORWARDER_H
#define NET_ROUTE_PREDICTIVE_FORWARDER_H

#include "net/node.h"

typedef struct {
    hop_node_id node;
    bool sound;      /* its link is strong, and not about to end */
    double progress; /* metres by which it is nearer to the target than we are */
    double bearing;  /* radians between it and the straight line to the target */
    double distance; /* from us */
    double merit;    /* the paper's Γ */
} hop_forwarder;

typedef struct {
    size_t count;
    hop_forwarder entries[HOP_NEIGHBOURS_MAX];
} hop_forwarders;

/* The paper's M_rel: dB by which the neighbour's power has lately risen. */
double hop_relative_mobility(const hop_neighbour *neighbour);

/* The paper's Γ, with M_rel as a ratio of powers, which is positive, and 1 for a still pair. */
double hop_forwarder_merit(hop_stay ours, hop_stay theirs, double relative_mobility_db);

/* A neighbour as seen from `here`. Without a fix, it makes no progress and lies on the line. */
hop_forwarder hop_forwarder_of(const hop_node *node, const hop_neighbour *neighbour,
                               hop_position here, hop_position target);

/* These two take a list that is not empty, and spoil it. A datagram goes as far as it can. */
hop_node_id hop_forwarder_for_datagram(hop_forwarders *list);
/* A call goes by the compass, by Γ, and then to the nearest. */
hop_node_id hop_forwarder_for_call(hop_forwarders *list);

#endif
