/* Packs queued packets into a burst, whole where they can be and in pieces where they cannot. */
#ifndef MAC_PACKING_H
#define MAC_PACKING_H

#include "mac/state.h"

/* A burst in the making. */
typedef struct {
    hop_time start;
    hop_mode mode;
    hop_frame_writer frame;
    bool has_payload; /* of an application's */
    bool may_boost;   /* room is kept for the record that says so */
    unsigned addressee_count;
    hop_neighbour *addressees[HOP_FRAME_PIECES_MAX];
} hop_draft;

/* The first packet that is ready: of the circuit that owns `own_slot` or, with none, of any. */
hop_queued *hop_packing_first(hop_mac *mac, hop_slots own_slot);

/* The mode that a packet asks for. */
hop_mode hop_packing_mode(const hop_mac *mac, const hop_queued *packet);

/* Whether every neighbour can be expected to decode that mode. */
bool hop_packing_reaches_all(const hop_mac *mac, hop_mode mode);

/* Adds what fits of the packets that hop_packing_first would choose from. */
void hop_packing_fill(hop_mac *mac, hop_draft *draft, hop_slots own_slot);

#endif
