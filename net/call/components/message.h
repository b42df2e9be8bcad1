/* The letters between joints: the switches at which a call's component circuits begin and end. */
#ifndef NET_CALL_COMPONENTS_MESSAGE_H
#define NET_CALL_COMPONENTS_MESSAGE_H

#include "core/app.h"
#include "core/event.h"
#include "net/route/directions.h"

#define HOP_NOTE_CALLS_MAX 16

typedef enum {
    HOP_JOINT_SETUP,
    HOP_JOINT_ANSWER,
    HOP_JOINT_END,
    HOP_JOINT_NOTE,
    HOP_JOINT_ALARM,
    HOP_JOINT_LETTER_KINDS
} hop_joint_letter_kind;

/* The joints so far, and how many ways on each had chosen when it chose this one. */
typedef struct {
    hop_path joints;
    uint8_t turns[HOP_PATH_MAX];
} hop_lineage;

typedef struct {
    hop_node_id fault; /* upstream of the bad link; HOP_NOBODY when nothing is being mended */
    hop_node_id lost;  /* the joint to go round */
    hop_rung rung;
} hop_mending;

/* All that a joint knows of a call from upstream. It is sent again whenever it changes. */
typedef struct {
    uint16_t version;
    hop_node_id destination;
    hop_demand demand;
    uint16_t component;   /* the port of the sender's carrier */
    float delay_spent_ms; /* up to the sender; counted only under a bound */
    hop_lineage lineage;  /* up to the sender */
    hop_path path;        /* up to the receiver; empty until every component so far is open */
    hop_mending mending;
    hop_directions directions;
} hop_joint_setup;

typedef enum {
    HOP_VERDICT_PENDING,
    HOP_VERDICT_ACCEPTED,
    HOP_VERDICT_REFUSED,
    HOP_VERDICT_STUCK,      /* the sender has no way round a fault, so the receiver must try */
    HOP_VERDICT_SUPERSEDED, /* the call now comes by another joint */
    HOP_VERDICT_UNKNOWN,    /* answers stray data, and has no token */
    HOP_VERDICT_KINDS
} hop_verdict;

typedef struct {
    uint16_t version; /* of the last set-up heard */
    hop_verdict verdict;
    hop_refusal refusal;
    hop_node_id fault; /* where it is stuck */
    hop_path peers;    /* members of its virtual gateway that could take its place */
} hop_joint_answer;

/* A gateway's member tells its peers where the components that it begins take each call. */
typedef struct {
    uint8_t count;
    struct {
        hop_stream call;
        hop_node_id next;
    } calls[HOP_NOTE_CALLS_MAX];
} hop_gateway_note;

/* From a component's last relay to the joint that begins it. */
typedef struct {
    uint16_t component; /* the port of its carrier */
    uint8_t frames;     /* since the relay lost the joint at its end */
} hop_joint_alarm;

typedef struct {
    hop_joint_letter_kind kind;
    hop_stream call; /* these two are not in a note or an alarm */
    uint16_t token;  /* tells apart calls that use the same port one after another */
    union {
        hop_joint_setup setup;
        hop_joint_answer answer;
        hop_gateway_note note;
        hop_joint_alarm alarm;
    };
} hop_joint_letter;

/* Above 0 when `a` is the later route: the choice that was made furthest upstream decides. */
int hop_lineage_compare(const hop_lineage *a, const hop_lineage *b);

void hop_joint_letter_encode(hop_writer *writer, const hop_joint_letter *letter);
bool hop_joint_letter_decode(hop_bytes bytes, hop_joint_letter *letter);

#endif
