/* What every part of the network layer shares: the time, the neighbours, and the ways out. */
#ifndef NET_NODE_H
#define NET_NODE_H

#include "core/random.h"
#include "net/beacon.h"
#include "net/message.h"
#include "net/neighbours.h"
#include "net/net.h"
#include "net/timers.h"

typedef struct {
    hop_node_id id;
    hop_time frame;
    hop_net_settings settings;
    bool endpoint;
    uint8_t roaming_level;
    hop_burst_room slot_room;
    hop_time now;
    hop_time deadline;
    hop_random random;
    hop_neighbours neighbours;
    struct hop_foresight *foresight; /* NULL unless a scheme uses positions */
    uint8_t free_slots;
    uint8_t held_slots;      /* of those, for repairs nearby: the beacon leaves them out */
    hop_beacon_parts beacon; /* points into these two */
    uint8_t fields[HOP_FIELD_KINDS][HOP_FIELD_BYTES_MAX];
    uint8_t wire[HOP_BEACON_FIELDS_MAX - 1];
    hop_net_outputs outputs;
    uint64_t counters[HOP_COUNTER_KINDS];
} hop_node;

/* The time that many frames from now. */
hop_time hop_node_after(const hop_node *node, int frames);

/* Whether fewer than that many frames have passed since then. */
bool hop_node_within(const hop_node *node, hop_time then, int frames);

/* Stretches a wait, since hellos and turns to send come more seldom in a crowd. */
int hop_node_for_crowd(const hop_node *node, int frames);
/* Whether that makes any time longer. */
bool hop_node_is_crowded(const hop_node *node);

/* Asks for a tick at that time, and returns it, for `timer = hop_node_wake(...)`. */
hop_time hop_node_wake(hop_node *node, hop_time time);

/* Whether the timer has run out. If it has not, asks for a tick when it will. */
bool hop_node_due(hop_node *node, hop_time timer);

/* The same for a timer of that many frames, started then. */
bool hop_node_expired(hop_node *node, hop_time then, int frames);

void hop_node_request(hop_node *node, const hop_request *request);
/* Changes the network's fields in the MAC's hello: begin, write the wire's message, and set. */
hop_writer hop_node_begin_beacon(hop_node *node);
void hop_node_set_beacon(hop_node *node, const hop_writer *fields);
void hop_node_set_free_slots(hop_node *node, uint8_t free_slots);
/* How long that field may be, beside the rest of the hello as it stands. */
size_t hop_node_field_room(const hop_node *node, hop_beacon_field kind);
/* At most HOP_FIELD_BYTES_MAX bytes; none takes the field out. */
void hop_node_set_field(hop_node *node, hop_beacon_field kind, hop_bytes field);

void hop_node_hold_slots(hop_node *node, uint8_t held_slots);

/* A frame's slots for one hop. It errs on the low side, since the MAC refuses what does not fit. */
uint8_t hop_node_slots_for(const hop_node *node, hop_demand demand);

hop_send hop_node_control(const hop_node *node, hop_node_id to, const hop_writer *message);
void hop_node_send_control(hop_node *node, hop_node_id to, const hop_writer *message);

/* `id` names an application's packet, or has port 0 for a control message. */
hop_send hop_broadcast_of(hop_packet_id id, hop_layers layers);
void hop_node_broadcast(hop_node *node, hop_send send);

/* Sends an application's packet: the header that `base` holds, then the payload. */
void hop_node_send_data(hop_node *node, hop_send send, hop_writer *base, hop_layers payload);

/* The application's packet: this one or, on a carrier, the one that it holds. */
hop_packet_id hop_packet_name(hop_packet_id id, hop_layers payload);

/* Fills in the event's time and node. */
void hop_node_emit(hop_node *node, hop_event event);
void hop_node_drop(hop_node *node, hop_packet_id id, hop_node_id next_hop, hop_drop cause);
void hop_node_heard(hop_node *node, hop_packet_id id, hop_node_id from);

void hop_node_tell_app(hop_node *node, hop_app_notice notice);
void hop_node_deliver(hop_node *node, hop_packet_id id, hop_layers layers);

/* Whether the packet came back because its next hop is out of reach, so that another may do. */
static inline bool hop_failure_is_of_link(const hop_failure *failure)
{
    return failure->cause == HOP_DROP_NO_LINK || failure->cause == HOP_DROP_UNANSWERED;
}

#endif
