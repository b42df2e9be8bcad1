/*
 * A source's routes built ahead. Each is a carrier to the head of the zone that a call's
 * destination is about to enter, and carries beside the circuit once the destination is there.
 */
#ifndef NET_CALL_AHEAD_APPROACH_H
#define NET_CALL_AHEAD_APPROACH_H

#include "net/call/ahead/peers.h"
#include "net/circuit/trunk.h"

#define HOP_APPROACHES_MAX 16

typedef struct {
    hop_stream circuit;
    uint16_t call;
    hop_zone zone;
    hop_stream carrier; /* port 0 once it is given up; the entry stays, so it is not built again */
    hop_time arrived;   /* when the destination got there, or HOP_NEVER */
    hop_time spoke;
    bool used;
} hop_approach;

/* Zeroed, it is empty. */
typedef struct {
    hop_approach entries[HOP_APPROACHES_MAX];
    size_t count;
} hop_approaches;

/* Builds one for a call that begins here, if its destination's prospect calls for that. */
void hop_approaches_plan(hop_approaches *approaches, hop_call_service *service,
                         const hop_trunk *trunk, const hop_prospect *prospect);

void hop_approaches_review(hop_approaches *approaches, hop_call_service *service,
                           const hop_peers *peers);

/* The application has offered this packet to its circuit. */
void hop_approaches_on_packet(hop_approaches *approaches, hop_call_service *service,
                              hop_packet_id id, hop_layers layers);

#endif
