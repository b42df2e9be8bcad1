/*
 * A node's seats: its place in each of up to four clusters. A seat follows one leader, relays its
 * announcements, and keeps a way to it.
 */
#ifndef NET_CLUSTER_PREDICTIVE_SEAT_H
#define NET_CLUSTER_PREDICTIVE_SEAT_H

#include "net/cluster/predictive/message.h"
#include "net/node.h"

/* What a member has told its head. */
typedef struct {
    hop_time sent, due, outlook_sent;
    int frames; /* between reports */
    uint8_t way;
    bool stood;        /* it had some merit */
    hop_zone foretold; /* the next zone in its outlook */
} hop_reporting;

typedef struct {
    hop_announcement last; /* the leader's */
    uint8_t serial;        /* the latest that is known, if only from a pulse */
    hop_time heard;        /* of that one */
    hop_pulse pulse;       /* ours */
    hop_node_id via;
    hop_time via_heard; /* when it last had a new serial */
    hop_reporting reporting;
} hop_seat_in_zone;

typedef struct {
    hop_node *node;
    size_t count;
    hop_seat_in_zone seats[HOP_ZONES_AT_MAX];
} hop_seats;

static inline hop_node_id hop_seat_leader(const hop_seat_in_zone *seat)
{
    return seat->last.from.head;
}

/* These two give NULL where there is none. */
hop_seat_in_zone *hop_seats_in(const hop_seats *seats, hop_zone zone);
hop_seat_in_zone *hop_seats_under(const hop_seats *seats, hop_node_id leader);

/* Whether its leader is a head, and has been heard of lately. */
bool hop_seat_has_head(const hop_seats *seats, const hop_seat_in_zone *seat);
/* The usable neighbour toward the leader, or HOP_NOBODY. */
hop_node_id hop_seat_next_hop(const hop_seats *seats, const hop_seat_in_zone *seat);

/* For a zone that the node is in. Gives the seat if this is news from the leader that it follows.
 */
hop_seat_in_zone *hop_seats_hear(hop_seats *seats, hop_node_id from, const hop_announcement *heard);
/* Passes on the last announcement, unless every neighbour is in reach of the one that sent it. */
void hop_seat_relay(const hop_seats *seats, const hop_seat_in_zone *seat, hop_node_id from);
/* Sends this node's own announcement, and seats it as that zone's leader. */
void hop_seats_announce(hop_seats *seats, const hop_announcement *own);

void hop_seats_on_pulses(hop_seats *seats, hop_node_id from, const hop_pulses *pulses);
/* Puts our own pulses in the beacon. */
void hop_seats_publish(const hop_seats *seats);

/* Sends a letter one hop toward the leader. False when there is no way. */
bool hop_seat_send(const hop_seats *seats, const hop_seat_in_zone *seat,
                   const hop_zone_letter *letter);

/* Moves the last seat into its place. */
void hop_seats_leave(hop_seats *seats, hop_seat_in_zone *seat);

#endif
