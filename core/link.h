/* The messages between the network layer and the MAC. */
#ifndef CORE_LINK_H
#define CORE_LINK_H

#include "core/counter.h"
#include "core/packet.h"
#include "core/slot_plan.h"
#include "core/time.h"

#define HOP_NEIGHBOURS_MAX 96
#define HOP_QUALITY_MAX 15
#define HOP_QUALITY_STURDY                                                                         \
    4 /* 6 dB: a link below this is frail, and distant senders can spoil it */
#define HOP_BEACON_FIELDS_MAX 48

/* Who goes first when the air is short, most urgent first. */
typedef enum {
    HOP_CLASS_CONTROL,
    HOP_CLASS_CIRCUIT,
    HOP_CLASS_DATAGRAM,
    HOP_CLASS_COUNT
} hop_class;

typedef struct {
    hop_node_id to; /* a neighbour, which must acknowledge it, or HOP_EVERYONE, sent once */
    hop_class class;
    hop_packet_id id;  /* names the packet in events, and its queue; the MAC does not send it */
    hop_time deadline; /* when to stop trying */
    hop_layers layers;
    hop_stream carrier; /* whose slots it takes, when those are not its own stream's; or zeros */
} hop_send;

/*
 * Slots for one hop of a circuit. Circuit packets of that stream, to that neighbour, use them.
 * During a handoff, the old and the new next hop share the same slots.
 */
typedef struct {
    hop_stream circuit;
    hop_node_id to;
    hop_node_id from;  /* the hop before, whose slots these should follow; HOP_NOBODY at a source */
    hop_demand demand; /* in bytes as the MAC is handed them */
    bool rescue;  /* for a call that has lost its way on, to which any link is better than none */
    bool hurried; /* for a handoff: the slots may be used before the neighbours have been told */
    hop_time since_packet; /* at a source: since its last packet, which the slots should follow */
} hop_reserve;

typedef enum {
    HOP_REQUEST_SEND,
    HOP_REQUEST_RESERVE, /* take the slots, then send the packet that announces them */
    HOP_REQUEST_RELEASE, /* free the slots; packets still queued go by shared slots */
    HOP_REQUEST_FIELDS,  /* carry these bytes in every hello from now on */
    HOP_REQUEST_KINDS
} hop_request_kind;

/* From the network layer to the MAC. */
typedef struct {
    hop_request_kind kind;
    hop_send send;       /* SEND; RESERVE, where it is not sent if the slots are refused */
    hop_reserve reserve; /* RESERVE; RELEASE, which needs only `circuit` and `to` */
    hop_bytes fields;    /* FIELDS */
} hop_request;

typedef enum {
    HOP_LINK_GONE,
    HOP_LINK_HEARD, /* we hear it; it does not hear us, or has stopped answering */
    HOP_LINK_UP,    /* both ways: fit for unicast */
    HOP_LINK_STATES
} hop_link_state;

/* One direction of a link. */
typedef struct {
    uint8_t quality; /* 0 to HOP_QUALITY_MAX */
    bool weak;       /* its receiver has given warning: low smoothed SNR, or lost extra layers */
} hop_link_quality;

typedef struct {
    hop_node_id neighbour;
    hop_link_state state;
    hop_link_quality in, out;
} hop_link;

static inline bool hop_link_is_frail(hop_link_quality in, hop_link_quality out)
{
    return in.quality < HOP_QUALITY_STURDY || out.quality < HOP_QUALITY_STURDY;
}

/* A link of a neighbour's that works both ways, as its hellos tell it. */
typedef struct {
    hop_node_id node;
    hop_link_quality heard; /* how the neighbour hears that node */
} hop_far_link;

typedef struct {
    hop_node_id from;
    hop_bytes fields;
    uint8_t link_count; /* every link known, not only those in this hello */
    hop_far_link links[HOP_NEIGHBOURS_MAX];
} hop_beacon;

typedef struct {
    hop_node_id from;
    bool to_everyone;
    hop_layers layers;
} hop_arrival;

typedef enum {
    HOP_RESERVATION_FIRM,    /* the neighbours have had time to object, and have not */
    HOP_RESERVATION_REFUSED, /* no room, at once or after an objection; nothing is held */
    HOP_RESERVATION_LOST,    /* once firm, then spoilt with nowhere to move, or left idle */
    HOP_RESERVATION_OUTCOMES
} hop_reservation_outcome;

typedef struct {
    hop_stream circuit;
    hop_node_id to;
    hop_reservation_outcome outcome;
} hop_reservation;

/* A packet that the MAC hands back. The network layer tries another way, or counts the drop. */
typedef struct {
    hop_send send;
    hop_drop cause;
} hop_failure;

typedef enum {
    HOP_NOTICE_PACKET,
    HOP_NOTICE_FAILURE,
    HOP_NOTICE_LINK, /* a change of state, warning or quality */
    HOP_NOTICE_BEACON,
    HOP_NOTICE_CAPACITY,
    HOP_NOTICE_RESERVATION,
    HOP_NOTICE_KINDS
} hop_notice_kind;

/* From the MAC to the network layer. */
typedef struct {
    hop_notice_kind kind;
    union {
        hop_arrival packet;
        hop_failure failure;
        hop_link link;
        hop_beacon beacon;
        uint8_t free_slots; /* that this node could still reserve in each frame */
        hop_reservation reservation;
    };
} hop_notice;

typedef struct {
    uint8_t slot; /* its place in the frame */
    hop_stream circuit;
    hop_node_id to;
} hop_held_slot;

/* What a MAC holds, in order of slot, for people to see. */
typedef struct {
    uint8_t free_slots;
    uint8_t count;
    hop_held_slot held[HOP_SLOTS_MAX];
} hop_slot_table;

void hop_slot_table_encode(hop_writer *writer, const hop_slot_table *table);
bool hop_slot_table_decode(hop_reader *reader, hop_slot_table *table);
void hop_request_encode(hop_writer *writer, const hop_request *request);
bool hop_request_decode(hop_reader *reader, hop_request *request);
void hop_notice_encode(hop_writer *writer, const hop_notice *notice);
bool hop_notice_decode(hop_reader *reader, hop_notice *notice);

#endif
