/* A joint's table: one transit for each call that changes components here, begins here or ends. */
#ifndef NET_CALL_COMPONENTS_TRANSIT_H
#define NET_CALL_COMPONENTS_TRANSIT_H

#include "net/call/components/course.h"
#include "net/call/components/pool.h"
#include "net/circuit/reorder.h"
#include "net/window.h"

#define HOP_NOTES_MAX 8 /* peers whose notes are kept */

typedef enum {
    HOP_TRANSIT_SEEKING,
    HOP_TRANSIT_ADMITTED,
    HOP_TRANSIT_REFUSED,
    HOP_TRANSIT_ENDED, /* it lingers to pass on stragglers */
} hop_transit_state;

/* The way on from a joint to the next. */
typedef struct {
    hop_node_id next; /* HOP_NOBODY while there is none */
    hop_berth berth;
    hop_time chosen;
    hop_directions directions;
    hop_mending mending;

    uint16_t version; /* these three are of the set-up as last sent */
    hop_path path;
    hop_time repeat_at;
    bool told, heard, accepted;
    hop_path peers; /* of `next` */

    hop_time troubled; /* since when the call has been stopped; HOP_NEVER while it flows */
    hop_node_id fault;
    hop_time stuck_until; /* the next joint's word that it is stuck holds until then */
    hop_time search_at, climb_at;
    uint8_t turn;
    int refusals;
    hop_path shunned;
    hop_node_id retiring; /* the old next joint, until the new one has accepted */
} hop_leg;

typedef struct hop_joint hop_joint;

typedef struct hop_transit {
    struct hop_transit *prev, *next;
    hop_joint *joint;
    hop_node *node;

    hop_stream call;
    uint16_t token;
    hop_joint_setup setup; /* its delay is up to here; a source has no joints before it */
    hop_node_id previous;
    hop_mending rejoining; /* to report when the first packet comes from `previous` */
    hop_transit_state state;
    hop_refusal refusal;
    hop_time since, active;
    bool closing; /* the application has sent its last packet */
    hop_leg leg;

    hop_window seen;
    hop_hold packets; /* those waiting to go, and copies of those that went lately */
    hop_time paced;   /* at a source: when the next may go */
    hop_reorder reorder;
} hop_transit;

typedef struct {
    hop_node_id from;
    hop_time heard;
    hop_gateway_note note;
} hop_kept_note;

struct hop_joint {
    hop_call_service service;
    hop_pool pool;
    hop_transit *first;
    size_t count;
    hop_hold orphans;  /* data that has overtaken its set-up */
    hop_time alarm_at; /* 0 while this switch has lost the end of no component */
    hop_time end_lost; /* since when it has */
    hop_time notes_due;
    size_t note_count;
    hop_kept_note notes[HOP_NOTES_MAX];
};

hop_transit *hop_transit_find(const hop_joint *joint, hop_stream call);

/* The call must have none yet. NULL when the table is full. */
hop_transit *hop_transit_add(hop_joint *joint, hop_stream call, uint16_t token,
                             const hop_joint_setup *setup);
void hop_transit_remove(hop_transit *transit);

bool hop_transit_is_source(const hop_transit *transit);
bool hop_transit_is_destination(const hop_transit *transit);
bool hop_transit_is_live(const hop_transit *transit);

void hop_transit_answer(const hop_transit *transit, hop_verdict verdict);

/* These two tell the joint before, or the application. */
void hop_transit_admit(hop_transit *transit);
void hop_transit_refuse(hop_transit *transit, hop_refusal reason);

/* Tells the joints after. */
void hop_transit_end(hop_transit *transit);
void hop_transit_tell_end(const hop_transit *transit, hop_node_id to);

/* False for a duplicate. */
bool hop_transit_take(hop_transit *transit, hop_packet_id id, hop_layers layers);

/* Sends the packets that may go, and forgets old ones. */
void hop_transit_forward(hop_transit *transit);
bool hop_transit_has_backlog(const hop_transit *transit);

/* The packets that went since then are to go again. */
void hop_transit_recall(hop_transit *transit, hop_time then);

#endif
