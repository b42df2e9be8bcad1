/* What the hierarchy router puts on the air: the route in a packet, and a letter's envelope. */
#ifndef NET_ROUTE_HIERARCHY_MESSAGE_H
#define NET_ROUTE_HIERARCHY_MESSAGE_H

#include "net/route/directions.h"
#include "net/route/hierarchy/search.h"

#define HOP_TRAIL_MAX 6

enum {
    HOP_MESSAGE_LETTER = HOP_PART_ROUTER << 4,
    HOP_MESSAGE_CIRCULAR, /* a letter to a whole cluster, in a flood */
};

typedef struct {
    hop_address to;
    hop_waypoints waypoints; /* still ahead */
    uint8_t trail_count;
    hop_node_id trail[HOP_TRAIL_MAX]; /* the last switches that had to plan afresh */
} hop_itinerary;

typedef struct {
    hop_address from;
    uint8_t level; /* of the cluster that it is for, or whose leader; 0 for a switch */
    uint8_t hops_left;
    hop_itinerary itinerary;
    hop_bytes letter;
} hop_envelope;

/* Leaves out the farthest waypoints if there is no room for them. */
hop_directions hop_itinerary_encode(const hop_itinerary *itinerary);
bool hop_itinerary_decode(const hop_directions *directions, hop_itinerary *itinerary);

/* A circular goes to its sender's cluster, and has neither itinerary nor hops left. */
void hop_envelope_encode(hop_writer *writer, uint8_t type, const hop_envelope *envelope);
bool hop_envelope_decode(hop_bytes bytes, uint8_t type, hop_envelope *envelope);

#endif
