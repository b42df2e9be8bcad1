/*
 * The hashed election for shared slots. Every node draws the same ticket for a given node and slot,
 * so nodes that know each other agree on the winner with no message.
 */
#ifndef MAC_ELECTION_H
#define MAC_ELECTION_H

#include "mac/neighbours.h"

#define HOP_CONTENDERS_MAX 512

typedef struct {
    hop_node_id node;
    uint8_t load; /* a hop_load */
} hop_contender;

/* The other nodes within two hops. */
typedef struct {
    unsigned count;
    hop_contender contenders[HOP_CONTENDERS_MAX];
} hop_election;

/* The slots that are never reserved, and in which load gives no advantage. */
hop_slots hop_open_slots(const hop_slot_plan *plan);
hop_slots hop_all_slots(const hop_slot_plan *plan);
/* A slot's place in its frame, as a set. */
hop_slots hop_slot_bit(const hop_slot_plan *plan, int64_t slot);
/* Whether the slot is left to nodes that their neighbours do not know yet. */
bool hop_is_contention_slot(const hop_slot_plan *plan, int64_t slot);

/* False when some were left out for want of room. */
bool hop_election_gather(hop_election *election, const hop_neighbours_heard *neighbours,
                         hop_node_id self);

/* Whether the candidate beats `rival` and every contender but itself. */
bool hop_election_won(const hop_election *election, const hop_slot_plan *plan, int64_t slot,
                      hop_contender candidate, hop_contender rival);

#endif
