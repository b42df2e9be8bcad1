/* Which captures a user asks for, as in "pcap,packets,topology,samples:3". */
#ifndef LAB_CAPTURE_WISH_H
#define LAB_CAPTURE_WISH_H

#include "core/error.h"
#include "core/packet.h"

typedef struct {
    bool pcap, packets, topology, samples;
    hop_node_id node; /* whose samples */
} hop_capture_wish;

/* Adds what the list names to the wish. */
bool hop_capture_wish_parse(hop_capture_wish *wish, const char *list, hop_error *error);

static inline bool hop_capture_wish_is_empty(hop_capture_wish wish)
{
    return !wish.pcap && !wish.packets && !wish.topology && !wish.samples;
}

#endif
