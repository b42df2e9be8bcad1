/*
 * The one flood service. Black nodes relay a flood; every node does where the backbone has not
 * formed, or when plain flooding is asked for. Whoever a flood is for sees each copy first, and
 * says whether it goes on and with what payload.
 */
#ifndef NET_FLOOD_H
#define NET_FLOOD_H

#include "net/backbone/backbone.h"

#define HOP_FLOOD_HOPS_MAX 127

typedef struct hop_flood hop_flood;

typedef struct {
    uint8_t hops;
    bool plain; /* every node relays it */
} hop_flood_reach;

/* One copy of a flood, as it arrived. */
typedef struct {
    hop_node_id origin;
    uint16_t serial;
    hop_flood_reach reach; /* what is left of it */
    bool first;            /* no other copy has come */
    hop_arrival arrival;   /* its layers are the payload, which begins with a message type */
} hop_flooded;

hop_flood *hop_flood_create(hop_node *node, const hop_backbone *backbone, bool always_plain);
void hop_flood_destroy(hop_flood *flood);

/* `id` names an application's packet, or has port 0 for a control message. Returns the serial. */
uint16_t hop_flood_start(hop_flood *flood, hop_flood_reach reach, hop_packet_id id,
                         hop_layers payload);

/* Opens a flood packet. False when it makes no sense. */
bool hop_flood_receive(hop_flood *flood, const hop_arrival *arrival, hop_flooded *copy);

/* Relays a first copy that has hops left, if that is this node's part. Says whether it did. */
bool hop_flood_pass_on(hop_flood *flood, const hop_flooded *copy, hop_packet_id id,
                       hop_layers payload);

void hop_flood_tick(hop_flood *flood);

#endif
