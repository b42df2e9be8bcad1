/* The messages of multipoint calls. */
#ifndef NET_CALL_MULTIPOINT_MESSAGE_H
#define NET_CALL_MULTIPOINT_MESSAGE_H

#include "core/app.h"
#include "net/message.h"

typedef enum {
    HOP_MULTIPOINT_SEEK = HOP_PART_MULTIPOINT << 4, /* flooded: who is on the tree? */
    HOP_MULTIPOINT_QUERY,                           /* the same, to a multicast manager */
    HOP_MULTIPOINT_OFFER,
    HOP_MULTIPOINT_ASK, /* for a branch */
    HOP_MULTIPOINT_REFUSE,
    HOP_MULTIPOINT_RENEW,
    HOP_MULTIPOINT_LEAVE,
    HOP_MULTIPOINT_INVITE, /* from the initiator; with no direction, it dismisses */
    HOP_MULTIPOINT_REPORT, /* to the initiator */
    HOP_MULTIPOINT_TYPES_END
} hop_multipoint_type;

/* What a carrier holds in place of an application's packet: one byte. */
typedef enum {
    HOP_WORD_PULSE,    /* the call is idle, but the way from the initiator is whole */
    HOP_WORD_FAREWELL, /* this carrier will soon close */
    HOP_WORD_END,      /* of the call */
    HOP_WORD_KINDS
} hop_word;

typedef struct {
    hop_stream stream; /* the initiator's; port 0 stands for any session of the group */
    uint16_t group;
    uint8_t token; /* tells it from an earlier session on that port */
} hop_session;

/* How far a node has got in a session. */
typedef struct {
    bool known;   /* it wants the packets from `next` on, and not only those to come */
    bool starved; /* it had been fed, so whoever is no further on may be fed through it */
    uint16_t next;
    uint16_t pulse;
} hop_progress;

typedef struct {
    hop_multipoint_type type;
    hop_session session;
    hop_path way; /* of a seek, so far; of a note, from its sender to its addressee */

    hop_progress progress;   /* seek, query, ask, invite */
    uint8_t cost;            /* seek, offer: of the way; query: the managers that it has passed */
    hop_node_id seeker;      /* query */
    uint16_t carrier;        /* offer: the port of one that it would shorten, or 0; renew, leave */
    hop_refusal refusal;     /* refuse; report, where HOP_REFUSAL_KINDS is none */
    uint8_t serial;          /* invite, report: 0 from a member that was not invited */
    hop_direction direction; /* invite */
    uint8_t wait;            /* invite: frames before seeking, so that earlier branches are there */
} hop_multipoint_message;

void hop_multipoint_encode(hop_writer *writer, const hop_multipoint_message *message);
bool hop_multipoint_decode(hop_bytes bytes, hop_multipoint_message *message);

/* A carrier's label is its session, and its rank: how many carriers lie upstream of it. */
uint64_t hop_session_label(hop_session session, uint8_t rank);
hop_session hop_label_session(uint64_t label);
uint8_t hop_label_rank(uint64_t label);

/* Whether `wanted` is that session, or stands for any of its group. */
bool hop_session_matches(hop_session wanted, hop_session session);

#endif
