/* Tells new packets from copies, for the streams that have been heard most lately. */
#ifndef NET_STREAMS_H
#define NET_STREAMS_H

#include "net/node.h"
#include "net/window.h"

#define HOP_STREAMS_MAX 128

/* Zeroed, it has seen nothing. */
typedef struct {
    size_t count;
    hop_stream streams[HOP_STREAMS_MAX];
    hop_time heard[HOP_STREAMS_MAX];
    hop_window windows[HOP_STREAMS_MAX];
} hop_streams;

/* Marks the packet, and says whether it is new. */
bool hop_streams_admit(hop_streams *table, hop_node *node, hop_packet_id id);

#endif
