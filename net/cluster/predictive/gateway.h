/*
 * Heads' hellos between adjoining clusters. A gateway is a member that hears those of another
 * zone, as its member or from just outside. It passes one to its own head when that head's hello
 * shows the need, so that few gateways repeat each other.
 */
#ifndef NET_CLUSTER_PREDICTIVE_GATEWAY_H
#define NET_CLUSTER_PREDICTIVE_GATEWAY_H

#include "net/cluster/predictive/seat.h"

typedef struct {
    hop_zone_head who;
    hop_zone_roster roster;
    hop_time heard;
    bool first_hand; /* from the hello itself, and not a gateway's letter */
} hop_zone_news;

/* Starts as zeroes. One entry for each zone; when it is full, the oldest goes. */
typedef struct {
    size_t count;
    hop_zone_news news[2 * HOP_ZONE_ADJOINING_MAX];
} hop_gateway;

void hop_gateway_note(hop_gateway *gateway, const hop_node *node, const hop_zone_head *who,
                      const hop_zone_roster *roster, bool first_hand);

/* These two give NULL where nothing recent is known. */
const hop_zone_news *hop_gateway_news_of(const hop_gateway *gateway, const hop_node *node,
                                         hop_zone zone);
const hop_zone_news *hop_gateway_listing(const hop_gateway *gateway, const hop_node *node,
                                         hop_node_id id);

/* Whether this node joins the cluster of that zone to another. */
bool hop_gateway_serves(const hop_gateway *gateway, const hop_node *node, hop_zone zone);

/* Call on each hello of the seat's head. */
void hop_gateway_pass_news(const hop_gateway *gateway, const hop_seats *seats,
                           const hop_seat_in_zone *seat);

/* Fills in the adjoining heads of a head's own announcement. */
void hop_gateway_list(const hop_gateway *gateway, const hop_node *node, hop_announcement *own);

/* The entry for that zone in an announcement, or NULL. */
const hop_zone_adjoining *hop_announcement_adjoining(const hop_announcement *announcement,
                                                     hop_zone zone);

#endif
