/*
 * What a node saw and did, for the collector that makes the results. Events only leave a node:
 * nothing that they reveal flows back into the protocols.
 */
#ifndef CORE_EVENT_H
#define CORE_EVENT_H

#include "core/app.h"
#include "core/burst.h"
#include "core/counter.h"

typedef enum {
    HOP_CAUSE_SOFT,
    HOP_CAUSE_HARD,
    HOP_CAUSE_PREDICTED,
    HOP_CAUSE_KINDS
} hop_handoff_cause;

/* The word for it in results and to applications. */
const char *hop_cause_name(hop_handoff_cause cause);

/* The ladder of repairs, in the order in which they are tried. The values go on the air. */
typedef enum {
    HOP_RUNG_STRETCH,  /* the link itself was made to last */
    HOP_RUNG_HANDOFF,  /* through one common neighbour, or none */
    HOP_RUNG_LOCAL,    /* by a short route to the node after the next */
    HOP_RUNG_END,      /* by a route toward the destination */
    HOP_RUNG_CLIMB,    /* from a node further upstream */
    HOP_RUNG_SHORTCUT, /* no repair: a stretched route is made shorter */
    HOP_RUNG_STRAND,   /* no repair: another of the call's circuits takes over */
    HOP_RUNG_GATEWAY,  /* by another member of a virtual gateway */
    HOP_RUNG_KINDS
} hop_rung;

/* Each kind lists the fields that it fills. */
typedef enum {
    /* At the application's edge. */
    HOP_EVENT_OFFERED,   /* packet, peer (the destination), layers */
    HOP_EVENT_DELIVERED, /* packet, layers */
    HOP_EVENT_ADMITTED,  /* packet.stream, peer (a member of a multipoint call, or HOP_NOBODY) */
    HOP_EVENT_REFUSED,   /* the same, and refusal */

    /* From the MAC. */
    HOP_EVENT_BURST_SENT,  /* burst: start, duration (whole slots), mode, control_only */
    HOP_EVENT_BURST_HEARD, /* peer (HOP_NOBODY if the base failed), burst: all but control_only */
    HOP_EVENT_PACKET_SENT, /* packet, peer, burst.start: each try at an application's packet */
    HOP_EVENT_LINK_WEAK,   /* peer (the sender), burst.start: the burst that raised the warning */

    /* From the network layer. */
    HOP_EVENT_PACKET_HEARD, /* packet, peer: an application's packet came from that neighbour */
    HOP_EVENT_DROPPED,      /* packet, peer (the next hop, or HOP_NOBODY), drop: this copy only */
    HOP_EVENT_PATH,         /* packet.stream, path: the destination has learnt the circuit's path */
    HOP_EVENT_FAULT,        /* packet.stream, peer, cause: the hop to peer fails; repair begins */
    HOP_EVENT_REJOINED,     /* packet, peer, rung: the first packet to get here by a new branch,
                               which mends the fault that the node `peer` reported */
    HOP_EVENT_OUTLASTED,    /* packet.stream, peer: the hop that was weak is good again */
    HOP_EVENT_STRAND,       /* packet, path: a source's list of paths, of which this is number
                                     packet.sequence. Number 0, the working one, begins a new list */
    HOP_EVENT_NARROWED,     /* packet.stream: the source has fallen to the minimum rate */
    HOP_EVENT_REPORT, /* packet.stream, peer, receipt: the source has its destination's report */
    HOP_EVENT_KINDS
} hop_event_kind;

typedef struct {
    hop_time start;
    hop_time duration;
    hop_mode mode;
    float snr_db;
    bool control_only; /* it held no application's packet */
    bool had_extra;
    bool extra_passed;
    hop_bit_count base_count, extra_count;

    /* For captures: a runner keeps the layers only on request, and the rest only with them. */
    hop_layers layers; /* as sent, or those that passed */
    int64_t slot;      /* this and the rest only in a burst that was sent */
    bool in_reserved_slot;
    uint8_t boost_db;
} hop_burst_summary;

/* What the destination of a call has had so far, in packets. */
typedef struct {
    uint32_t received, lost;
} hop_receipt;

typedef struct {
    hop_event_kind kind;
    hop_time time; /* this and burst.start are on the node's clock, until a runner converts them */
    hop_node_id node;
    hop_node_id peer;
    hop_packet_id packet;
    union {
        hop_layers layers;
        hop_refusal refusal;
        hop_burst_summary burst;
        hop_drop drop;
        hop_path path;
        hop_handoff_cause cause;
        hop_rung rung;
        hop_receipt receipt;
    };
} hop_event;

typedef struct {
    void (*emit)(void *context, const hop_event *event);
    void *context;
} hop_event_sink;

/* Whether events of this kind fill `burst`. */
bool hop_event_has_burst(hop_event_kind kind);

void hop_write_receipt(hop_writer *writer, hop_receipt receipt);
hop_receipt hop_read_receipt(hop_reader *reader);

void hop_event_encode(hop_writer *writer, const hop_event *event);
bool hop_event_decode(hop_reader *reader, hop_event *event);

#endif
