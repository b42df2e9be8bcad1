/* The table of nodes that the MAC hears, with all that it knows of each. */
#ifndef MAC_NEIGHBOURS_H
#define MAC_NEIGHBOURS_H

#include "mac/inbox.h"
#include "mac/rate.h"
#include "mac/slot_clock.h"
#include "mac/strength.h"

/* A burst that awaits its acknowledgement. */
typedef struct {
    bool open;
    uint16_t number;
    hop_slots own_slot; /* the reserved slot that it began in, if any */
    hop_time expires;
} hop_flight;

/* The sending end of one link. */
typedef struct {
    uint16_t next_serial, next_number;
    uint16_t last_answered;              /* the latest burst number acknowledged */
    hop_flight flights[HOP_ACK_HISTORY]; /* by number, modulo their count */
    float loss;                          /* the share of bursts not acknowledged in time */
    unsigned misses;                     /* time-outs since the last answer */
    hop_time unanswered_since, first_miss_at;
} hop_outbox;

/* The acknowledgement, warning or probe that a neighbour is owed. */
typedef struct {
    hop_time due; /* when it is worth a burst of its own; HOP_NEVER when none is owed */
    unsigned repeats;
    bool asks, answers;
} hop_reply;

/* A neighbour that boosts what it sends to this node, whose answers may need a boost too. */
typedef struct {
    hop_time until; /* 0 if it never has */
    float snr_db;   /* of its last such burst, without the boost */
} hop_caller;

typedef struct {
    hop_node_id id;
    uint8_t incarnation;
    hop_load load;
    hop_time met_at, heard_at;
    hop_time addressed_at; /* when it last sent a piece to this node */
    hop_peer_clock clock;

    hop_strength in;
    bool faint; /* its last burst was barely strong enough for qpsk-1/2 */
    hop_link_quality out;
    bool hears_us; /* by its own account */
    bool doubted;  /* it stopped answering, so only an answer restores the link */
    hop_time probed_at;
    hop_link published;

    hop_claims claims;
    hop_time claims_at;  /* when it last gave them */
    hop_slots feeding;   /* the slots in which its latest circuit is likeliest to reach us */
    hop_slots late;      /* claimed after we had passed on the claim of another */
    hop_slots contested; /* those of its claims that we are about to object to */

    hop_rate rate;
    hop_caller caller;
    hop_reply reply;
    hop_outbox outbox;
    hop_inbox inbox;

    uint8_t link_count;
    hop_hello_link links[HOP_NEIGHBOURS_MAX]; /* its neighbours, in order of id */
} hop_neighbour;

/* Starts as zeros. */
typedef struct {
    unsigned count;
    hop_node_id ids[HOP_NEIGHBOURS_MAX]; /* in order */
    hop_neighbour *entries[HOP_NEIGHBOURS_MAX];
} hop_neighbours_heard;

/* The place of the first neighbour with that id or a higher one. */
unsigned hop_neighbour_place(const hop_neighbours_heard *table, hop_node_id id);
hop_neighbour *hop_neighbour_find(const hop_neighbours_heard *table, hop_node_id id);
/* An entry of zeros, but for its id. NULL when the table is full, or out of memory. */
hop_neighbour *hop_neighbour_add(hop_neighbours_heard *table, hop_node_id id);
void hop_neighbour_remove(hop_neighbours_heard *table, hop_neighbour *neighbour);

/* Replaces the links in the hello's range. Returns whether that bears on the election. */
bool hop_neighbour_learn_links(hop_neighbour *neighbour, const hop_hello *hello);

static inline bool hop_neighbour_is_up(const hop_neighbour *neighbour)
{
    return neighbour && neighbour->hears_us && !neighbour->doubted;
}

static inline hop_slots hop_claimed(hop_claims claims)
{
    return claims.firm | claims.young;
}

#endif
