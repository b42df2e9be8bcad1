/* The messages between an application and the network layer. */
#ifndef CORE_APP_H
#define CORE_APP_H

#include "core/packet.h"

#define HOP_TARGETS_MAX 64 /* that the initiator of a multipoint call may name */

/* Of a member's branch in a multipoint call: down is away from the initiator. These are bits. */
typedef enum {
    HOP_DIRECTION_NONE,
    HOP_DIRECTION_DOWN,
    HOP_DIRECTION_UP,
    HOP_DIRECTION_BOTH
} hop_direction;

/* The word for it in flowgraphs and app messages. NULL beyond the last. */
static inline const char *hop_direction_name(size_t direction)
{
    static const char *const names[] = {"none", "down", "up", "both", NULL};
    return names[direction];
}

typedef enum {
    HOP_APP_OPEN,      /* a circuit: port, to, demand */
    HOP_APP_SEND,      /* on that circuit: port, sequence (consecutive, from 0), layers */
    HOP_APP_CLOSE,     /* that circuit: port */
    HOP_APP_DATAGRAM,  /* port, to, sequence, layers */
    HOP_APP_JOIN,      /* a group: to */
    HOP_APP_LEAVE,     /* that group: to */
    HOP_APP_MULTICAST, /* as a datagram, to a group; HOP_EVERYONE is the group of all nodes */

    /* Multipoint calls. After the first or the last of these, send and close as on a circuit. */
    HOP_APP_HOST,  /* initiates one: port, to (its group), demand */
    HOP_APP_NAME,  /* a target of that call: port, to, direction (none dismisses it) */
    HOP_APP_ENTER, /* a group's call: port, to, direction (none waits to be named), demand (up) */
    HOP_APP_REQUEST_KINDS
} hop_app_request_kind;

static inline bool hop_app_offers_packet(hop_app_request_kind kind)
{
    return kind == HOP_APP_SEND || kind == HOP_APP_DATAGRAM || kind == HOP_APP_MULTICAST;
}

#define HOP_PATHS_MAX 4 /* circuits for one direction of a call */

typedef enum {
    HOP_SPREAD_STANDBY,
    HOP_SPREAD_DUPLICATE,
    HOP_SPREAD_STRIPE,
    HOP_SPREAD_KINDS
} hop_spread;

/* The word for it in flowgraphs and app messages. NULL for HOP_SPREAD_KINDS. */
static inline const char *hop_spread_name(size_t spread)
{
    static const char *const names[HOP_SPREAD_KINDS + 1] = {"standby", "duplicate", "stripe"};
    return names[spread];
}

/* Zeroed, it asks for one circuit, one way. */
typedef struct {
    uint8_t paths;
    hop_spread spread;
    bool two_way;
    uint16_t answers; /* the port of a two-way call from `to`, of which this is the way back */
} hop_call_form;

typedef struct {
    hop_app_request_kind kind;
    uint16_t port;
    uint16_t sequence;
    hop_node_id to;
    hop_demand demand;
    hop_layers layers;
    hop_call_form form; /* of a circuit that it opens */
    hop_direction direction;
} hop_app_request;

typedef enum {
    HOP_REFUSAL_NO_ROUTE,
    HOP_REFUSAL_NO_CAPACITY,
    HOP_REFUSAL_BAD_REQUEST,
    HOP_REFUSAL_TOO_SLOW,  /* no route keeps within its bound on delay */
    HOP_REFUSAL_PREEMPTED, /* after admission: a more urgent call has taken its slots */
    HOP_REFUSAL_KINDS
} hop_refusal;

/* The word for it in results and app messages. NULL for HOP_REFUSAL_KINDS. */
static inline const char *hop_refusal_name(hop_refusal refusal)
{
    static const char *const names[HOP_REFUSAL_KINDS + 1] = {
        [HOP_REFUSAL_NO_ROUTE] = "no_route",       [HOP_REFUSAL_NO_CAPACITY] = "no_capacity",
        [HOP_REFUSAL_BAD_REQUEST] = "bad_request", [HOP_REFUSAL_TOO_SLOW] = "too_slow",
        [HOP_REFUSAL_PREEMPTED] = "preempted",
    };
    return names[refusal];
}

typedef enum {
    HOP_APP_ADMITTED,        /* at the source: id.stream */
    HOP_APP_REFUSED,         /* at the source, and final: id.stream, refusal */
    HOP_APP_DELIVERED,       /* at the destination: id, layers */
    HOP_APP_MEMBER_ADMITTED, /* to whoever asked, by naming or entering: id.stream, member */
    HOP_APP_MEMBER_REFUSED,  /* the same, and refusal */
    HOP_APP_NARROWED,        /* at the source: id.stream has only its `min_rate` from now on */
    HOP_APP_NOTICE_KINDS
} hop_app_notice_kind;

typedef struct {
    hop_app_notice_kind kind;
    hop_packet_id id;
    hop_refusal refusal;
    hop_layers layers;
    hop_node_id member;
} hop_app_notice;

#endif
