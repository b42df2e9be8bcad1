/* What the MAC puts in a burst: a header, then records. docs/mac.md gives the bytes. */
#ifndef MAC_FRAME_H
#define MAC_FRAME_H

#include "core/link.h"

#define HOP_FRAME_VERSION 1
#define HOP_FRAME_HEADER_BYTES 4
#define HOP_ACK_BYTES 7
#define HOP_BOOST_BYTES 1
#define HOP_ACK_HISTORY 16
#define HOP_HELLO_LONG_GAP 255 /* in place of the gap to a link's id: the id itself follows */
#define HOP_FRAME_ACKS_MAX 16
#define HOP_FRAME_OBJECTIONS_MAX 8
#define HOP_FRAME_ECHOES_MAX 4
#define HOP_FRAME_PIECES_MAX 48
#define HOP_ECHO_STEP_NS 32
#define HOP_PACKET_UNITS 64 /* every packet is cut at sixty-fourths of each layer */

/* A set of a frame's slots, the first in the lowest bit. */
typedef uint32_t hop_slots;

/* How much a node needs shared slots. */
typedef enum { HOP_LOAD_IDLE, HOP_LOAD_ACTIVE, HOP_LOAD_BACKLOG, HOP_LOAD_KINDS } hop_load;

typedef struct {
    hop_node_id sender;
    uint8_t incarnation; /* changes when the sender restarts */
    hop_load load;
    bool newcomer; /* its timing is a fresh copy, not to be followed */
} hop_frame_header;

/* The newest pulse that a node's time descends from. */
typedef struct {
    uint16_t second; /* modulo 2^16 */
    uint8_t hops;    /* from the node that took it; 255 for any more */
} hop_pulse_mark;

typedef struct {
    int64_t slot;      /* of this burst, counted from the network's birth */
    uint32_t raw_time; /* the burst's start on the sender's uncorrected clock, modulo 2^32 ns */
    double rate;       /* how much faster than that clock the sender runs network time */
    bool disciplined;
    hop_pulse_mark pulse; /* only when disciplined */
} hop_time_stamp;

typedef struct {
    hop_node_id node;
    hop_link_quality heard;
    bool two_way;
    uint8_t load; /* a hop_load */
} hop_hello_link;

typedef struct {
    hop_time_stamp stamp;
    hop_bytes fields;
    hop_node_id lowest, highest; /* every neighbour with an id in this range is listed, in order */
    uint8_t link_count;
    hop_hello_link links[HOP_NEIGHBOURS_MAX];
} hop_hello;

/* A neighbour's raw clock as the sender sees it, so late by their delay, when this burst starts. */
typedef struct {
    hop_node_id to;
    uint16_t reading; /* in steps of HOP_ECHO_STEP_NS, modulo 2^16 */
} hop_echo;

typedef struct {
    hop_slots firm, young; /* the sender's own */
    hop_slots nearby;      /* its neighbours' */
} hop_claims;

typedef struct {
    hop_node_id to;
    hop_slots slots;
} hop_objection;

/* How the sender hears a neighbour, and which of that neighbour's bursts arrived. */
typedef struct {
    hop_node_id to;
    float snr_db;
    bool weak;
    bool asks, answers; /* a probe of a doubted link, and the reply */
    bool has_history;
    uint8_t latest;   /* the number of the last burst */
    uint16_t earlier; /* bit n: the burst n + 1 before it arrived too */
} hop_ack;

/* A packet, or a run of its units. */
typedef struct {
    hop_node_id to;
    uint8_t burst_number;           /* counts the bursts with pieces for that neighbour */
    uint16_t serial;                /* counts the packets */
    uint16_t base_size, extra_size; /* of the whole packet */
    uint8_t first_unit, unit_count;
    hop_layers layers;
} hop_piece;

typedef struct {
    hop_frame_header header;
    unsigned boost_db;
    bool has_hello, has_claims;
    unsigned objection_count, ack_count, piece_count, echo_count;
    hop_hello hello;
    hop_echo echoes[HOP_FRAME_ECHOES_MAX];
    hop_claims claims;
    hop_objection objections[HOP_FRAME_OBJECTIONS_MAX];
    hop_ack acks[HOP_FRAME_ACKS_MAX];
    hop_piece pieces[HOP_FRAME_PIECES_MAX];
} hop_frame;

typedef struct {
    hop_writer base, extra;
    hop_node_id addressee; /* of the last piece */
    hop_node_id answered[HOP_FRAME_ACKS_MAX];
    unsigned objection_count, ack_count, piece_count, echo_count;
} hop_frame_writer;

/* Where a unit begins in a layer of that size. */
static inline size_t hop_unit_offset(size_t size, unsigned unit)
{
    return size * unit / HOP_PACKET_UNITS;
}

static inline size_t hop_units_size(size_t size, unsigned first, unsigned count)
{
    return hop_unit_offset(size, first + count) - hop_unit_offset(size, first);
}

/* A run of one or more units as a set, the first unit in the lowest bit. */
static inline uint64_t hop_units(unsigned first, unsigned count)
{
    return (count >= HOP_PACKET_UNITS ? UINT64_MAX : (UINT64_C(1) << count) - 1) << first;
}

hop_frame_writer hop_frame_begin(hop_writer base, hop_writer extra, hop_frame_header header);

/* Each adds one record, or returns false and adds nothing when there is no room for it. */
bool hop_frame_add_hello(hop_frame_writer *frame, const hop_hello *hello);
bool hop_frame_add_echo(hop_frame_writer *frame, hop_echo echo);
bool hop_frame_add_claims(hop_frame_writer *frame, hop_claims claims);
bool hop_frame_add_objection(hop_frame_writer *frame, hop_objection objection);
bool hop_frame_add_boost(hop_frame_writer *frame, unsigned boost_db);
bool hop_frame_add_ack(hop_frame_writer *frame, const hop_ack *ack);
bool hop_frame_add_piece(hop_frame_writer *frame, const hop_piece *piece);

/* The bytes of a hello before its links. */
size_t hop_hello_overhead(const hop_hello *hello, bool partial);
/* The bytes of the link at that place in the hello's list. */
size_t hop_hello_link_size(const hop_hello *hello, unsigned place);
/* The bytes of a piece before its data, when the piece before it was for `addressee`. */
size_t hop_piece_overhead(const hop_piece *piece, hop_node_id addressee);

/* False when the layers are no frame of this version. The frame points into them. */
bool hop_frame_decode(hop_layers layers, hop_frame *frame);

#endif
