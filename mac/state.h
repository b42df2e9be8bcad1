/* One MAC's state, which its parts share. Nothing outside mac/ includes this. */
#ifndef MAC_STATE_H
#define MAC_STATE_H

#include "core/random.h"
#include "mac/election.h"
#include "mac/queue.h"
#include "mac/seal.h"

typedef struct {
    hop_time due;
    hop_time sent_at;
    hop_time interval; /* doubles, after a start or a change of time, up to the settled one */
    hop_node_id resume_at;
    uint8_t fields[HOP_BEACON_FIELDS_MAX];
    size_t field_bytes;
} hop_hello_state;

#define HOP_CROWD 12
#define HOP_BOOKINGS_MAX (2 * HOP_SLOTS_MAX)

/* The slots of one hop of one circuit. Two branches of a circuit hold the same ones. */
typedef struct {
    hop_reserve request;
    hop_slots slots;
    hop_slots young;
    bool confirmed;   /* the network layer has been told that it is firm */
    hop_time firm_at; /* HOP_NEVER unless young slots have been announced */
    hop_time announced_at;
    hop_time used_at;
    hop_time packet_at;  /* at a source: when in the frame its packets come */
    hop_time slow_until; /* the link has lately been down to BPSK, which takes more slots */
} hop_booking;

typedef struct {
    unsigned count;
    hop_booking bookings[HOP_BOOKINGS_MAX];
    hop_claims claims;     /* as this node advertises them */
    hop_slots unannounced; /* of its own */
    hop_slots passed_on;   /* the neighbours' claims, as last sent */
    hop_slots taken;       /* by anyone within two hops */
    hop_slots shunned;     /* lately objected to, or spoilt */
    hop_time shunned_until;
    uint8_t spoilage[HOP_SLOTS_MAX];
    bool announcement_due, objections_due;
    hop_time repeat_until; /* claims ride in every burst with room until then */
    int free_published;
} hop_reservations;

typedef struct {
    hop_election election;
    bool election_stale; /* by a change among the neighbours */
    bool far_news;       /* by one among theirs */
    hop_time gathered_at;
    hop_load advertised;
    hop_load counted; /* by this node for itself: a rise waits until it is known two hops away */
    hop_time counts_at, backlog_until, active_until, drained_at;
    hop_time unknown_until; /* a neighbour may not know of this node */
    hop_time silent_until;  /* the end of listening, or of the last burst */
    bool has_turn;
    int64_t turn; /* the next slot to try */
} hop_access;

typedef struct {
    hop_mode common_mode;   /* the fastest that every link bears, with a margin */
    bool has_faint_link;    /* to a neighbour that no other links to */
    bool suspects_stranger; /* some node may be too far off for qpsk-1/2 */
    hop_time scouts_at;     /* no hello goes in BPSK on suspicion before this */
} hop_reach;

#define HOP_STRANGERS_MAX 128

typedef struct {
    uint32_t strangers[HOP_STRANGERS_MAX]; /* the last that were turned away */
    unsigned next;
    hop_time call_until;
} hop_probation;

struct hop_mac {
    hop_mac_config config;
    hop_mac_outputs outputs;
    hop_random random;
    hop_time now;
    hop_time deadline;
    hop_time chores_at;  /* no time-out falls earlier */
    hop_time replies_at; /* the earliest that a neighbour's reply is due */
    bool has_sent;
    uint8_t incarnation;
    uint16_t broadcast_serial;
    hop_slot_clock clock;
    hop_neighbours_heard neighbours;
    hop_queue queue;
    hop_hello_state hello;
    hop_reservations reservations;
    hop_access access;
    hop_reach reach;
    hop_probation probation;
    hop_seal seal; /* only with a key */
    uint64_t counters[HOP_COUNTER_KINDS];
};

static inline hop_time hop_mac_frames(const hop_mac *mac, unsigned count)
{
    return count * hop_frame_length(&mac->config.plan);
}

/* Among so many neighbours, a node waits several frames for each shared slot. */
static inline bool hop_mac_is_crowded(const hop_mac *mac)
{
    return mac->neighbours.count > HOP_CROWD;
}

static inline size_t hop_mac_robust_slot_bytes(const hop_mac *mac)
{
    return mac->config.plan.room[HOP_MODE_QPSK_1_2][0].base_bytes;
}

/* From a burst's end until the network layer's answer to it is back in the MAC. */
static inline hop_time hop_mac_turnaround(const hop_mac *mac)
{
    return mac->config.plan.lead / 2;
}

static inline void hop_mac_wake_at(hop_mac *mac, hop_time time)
{
    mac->chores_at = hop_earlier(mac->chores_at, time);
}

/* Whether a time-out has come. If not, the MAC's chores will run again when it does. */
static inline bool hop_mac_reached(hop_mac *mac, hop_time time)
{
    if (time > mac->now)
        hop_mac_wake_at(mac, time);
    return time <= mac->now;
}

static inline void hop_mac_notify(const hop_mac *mac, const hop_notice *notice)
{
    mac->outputs.notify(mac->outputs.context, notice);
}

static inline void hop_mac_emit(const hop_mac *mac, hop_event event)
{
    event.time = mac->now;
    event.node = mac->config.id;
    if (mac->outputs.events.emit)
        mac->outputs.events.emit(mac->outputs.events.context, &event);
}

#endif
