/* The first byte of every network packet. The values go on the air. */
#ifndef NET_MESSAGE_H
#define NET_MESSAGE_H

/* The high four bits name the part that the message is for. */
typedef enum {
    HOP_PART_DATAGRAM,
    HOP_PART_CIRCUIT,
    HOP_PART_REVERSAL,
    HOP_PART_WIRE,
    HOP_PART_FLOOD,
    HOP_PART_BACKBONE,
    HOP_PART_MULTICAST,
    HOP_PART_CLIQUE,
    HOP_PART_HEAD,
    HOP_PART_CELL,
    HOP_PART_HIERARCHY,
    HOP_PART_ROUTER, /* for whichever of the other routers runs */
    HOP_PART_LOCATION,
    HOP_PART_MULTIPOINT,
    HOP_PART_ZONE
} hop_message_part;

typedef enum {
    HOP_MESSAGE_DATAGRAM = HOP_PART_DATAGRAM << 4,
    HOP_MESSAGE_DATAGRAM_DIRECTED,

    HOP_MESSAGE_CIRCUIT_DATA = HOP_PART_CIRCUIT << 4,
    HOP_MESSAGE_CIRCUIT_REQUEST,
    HOP_MESSAGE_CIRCUIT_ACCEPT,
    HOP_MESSAGE_CIRCUIT_REFUSE,
    HOP_MESSAGE_CIRCUIT_CLIMB,
    HOP_MESSAGE_CIRCUIT_ROUTE,
    HOP_MESSAGE_CIRCUIT_TEARDOWN,
    HOP_MESSAGE_CIRCUIT_UNKNOWN,
    HOP_MESSAGE_CIRCUIT_BRIEFED_DATA,
    HOP_MESSAGE_CIRCUIT_DIFFUSION,
    HOP_MESSAGE_CIRCUIT_PREEMPT,
    HOP_MESSAGE_CIRCUIT_CAPACITY,
    HOP_MESSAGE_CIRCUIT_LIFETIME,

    HOP_MESSAGE_REVERSAL_QUERY = HOP_PART_REVERSAL << 4,
    HOP_MESSAGE_REVERSAL_REPLY,

    HOP_MESSAGE_WIRE = HOP_PART_WIRE << 4,
    HOP_MESSAGE_FLOOD = HOP_PART_FLOOD << 4,

    HOP_MESSAGE_BACKBONE_QUERY = HOP_PART_BACKBONE << 4,
    HOP_MESSAGE_BACKBONE_RESPONSE,

    HOP_MESSAGE_MULTICAST_DATA = HOP_PART_MULTICAST << 4,
    HOP_MESSAGE_MULTICAST_ANNOUNCEMENT,
    HOP_MESSAGE_MULTICAST_JOIN,
    HOP_MESSAGE_MULTICAST_LEAVE,
    /* The clustering schemes and their routers list their own types. */
} hop_message_type;

#define HOP_CONTROL_MAX                                                                            \
    544 /* bytes in any control message: three whole paths, directions, a header */

#endif
