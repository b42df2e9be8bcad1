/* Puts a call's packets on its strands, and moves them off one that fails. */
#ifndef NET_CALL_STRANDS_SPREADER_H
#define NET_CALL_STRANDS_SPREADER_H

#include "net/call/strands/bundle.h"
#include "net/hold.h"

/* Zeroed, it holds nothing. */
typedef struct {
    hop_hold waiting;  /* for admission, or behind those that did */
    hop_hold copies;   /* of those that went lately on one strand alone, whose port is `peer` */
    hop_time next_due; /* paces the backlog */
    size_t turn;       /* of the stripes */
    hop_path bypassed; /* nodes whose faults the next packet is the first to go round */
} hop_spreader;

/* Sends what waits, as fast as a backlog may go, and what a failing strand may have lost. */
void hop_spreader_tick(hop_spreader *spreader, hop_bundle *bundle);

/* For an admitted call. */
void hop_spreader_send(hop_spreader *spreader, hop_bundle *bundle, hop_packet_id id,
                       hop_layers layers);

/* Sends the word on each strand that has carried nothing for that many frames. */
void hop_spreader_speak(hop_bundle *bundle, hop_strand_word word, int frames);

#endif
