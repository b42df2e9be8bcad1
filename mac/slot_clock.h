/* Network time, kept from overheard bursts or a pulse. Every hop_time is on the node's clock. */
#ifndef MAC_SLOT_CLOCK_H
#define MAC_SLOT_CLOCK_H

#include "core/random.h"
#include "core/slot_plan.h"
#include "mac/frame.h"

/* A running mean of propagation delays, the past fading. Starts as zeros. */
typedef struct {
    float ns;
    uint8_t samples;
} hop_delay_estimate;

typedef struct {
    const hop_slot_plan *plan;
    hop_time anchor;        /* a recent moment ... */
    int64_t anchor_network; /* ... and the network time then, in nanoseconds */
    double rate;            /* how much faster network time runs */
    hop_node_id source;     /* whose time was last adopted */
    hop_time adopted_at, copying_until;
    hop_pulse_mark mark; /* the newest pulse known, here or through `source` ... */
    hop_time marked_at;  /* ... and when it was news, or HOP_NEVER */
    hop_time pulse_edge; /* of this node's own last pulse, or HOP_NEVER */
    uint32_t pulse_second;
    hop_delay_estimate usual_delay; /* over all links: it stands in for one not yet ranged */
    unsigned echo_turn;             /* counts the neighbours that have had their turn */
} hop_slot_clock;

/* What is known of one neighbour's clock. Starts as zeros. */
typedef struct {
    bool stamped, in_step;
    hop_time stamped_at, pulled_at;
    uint32_t raw_time;
    double gained_ns, elapsed_ns; /* its raw clock against ours, the past fading */
    hop_delay_estimate delay;
} hop_peer_clock;

typedef enum {
    HOP_TIMING_IN_STEP,
    HOP_TIMING_APART,  /* the sender keeps another time, and should hear ours */
    HOP_TIMING_ADOPTED /* the sender's time was ahead or disciplined, and is now ours */
} hop_timing;

/*
 * Network time starts near zero, so that an established network is ahead of a newcomer. It starts
 * at random, so that nodes switched on together all copy one clock, which is quicker than
 * averaging.
 */
hop_slot_clock hop_slot_clock_start(const hop_slot_plan *plan, hop_time now, hop_random *random);

hop_time hop_slot_start(const hop_slot_clock *clock, int64_t slot);
/* The first slot that starts at that time or later. */
int64_t hop_slot_from(const hop_slot_clock *clock, hop_time time);
int64_t hop_slot_nearest(const hop_slot_clock *clock, hop_time time);

bool hop_slot_clock_is_copying(const hop_slot_clock *clock, hop_time now);
hop_time_stamp hop_slot_clock_stamp(const hop_slot_clock *clock, int64_t slot);

/* Learns from a frame that began to arrive at `arrival`, from one of `peer_count` neighbours. */
hop_timing hop_slot_clock_hear(hop_slot_clock *clock, hop_peer_clock *peer, const hop_frame *frame,
                               hop_time arrival, unsigned peer_count);

/* What to echo to a neighbour in a burst at `start`. False while its clock is too little known. */
bool hop_peer_clock_echo(const hop_peer_clock *peer, hop_time start, uint16_t *reading);
/* Learns a link's delay from an echo of this node's clock. */
void hop_slot_clock_range(hop_slot_clock *clock, hop_peer_clock *peer, uint16_t reading,
                          hop_time arrival);

/* Learns from the pulse that began that second. Returns whether network time jumped. */
bool hop_slot_clock_pulse(hop_slot_clock *clock, hop_time edge, uint32_t second);

#endif
