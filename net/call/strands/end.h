/* One end of a stranded call, as a sender: its admission, and its dealings with the other end. */
#ifndef NET_CALL_STRANDS_END_H
#define NET_CALL_STRANDS_END_H

#include "net/call/strands/spreader.h"

typedef enum {
    HOP_END_UNCALLED, /* an application answers a call that has not come, or has fallen silent */
    HOP_END_SEEKING,  /* its strands cannot yet carry the call */
    HOP_END_READY,    /* they can, and it waits for the other end */
    HOP_END_ADMITTED,
    HOP_END_REFUSED
} hop_end_state;

typedef struct hop_end {
    struct hop_end *next;
    uint16_t port; /* the application's; 0 at a callee until one answers, and once it closes */
    hop_end_state state;
    hop_time since;       /* in that state */
    bool told;            /* the application has had its verdict */
    hop_time heard;       /* from the other end; HOP_NEVER until then */
    bool heard_admission; /* the other end is admitted */
    hop_refusal refusal;
    hop_bundle bundle;
    hop_spreader spreader;
} hop_end;

void hop_end_enter(hop_end *end, hop_end_state state);
void hop_end_send(hop_end *end, hop_packet_id id, hop_layers layers);

/* Frees its strands. The refusal reaches an application that has had no verdict. */
void hop_end_give_up(hop_end *end, hop_refusal reason);

/* Tells `to` that the end with that label has let go. */
void hop_end_bid_farewell(hop_call_service *service, hop_node_id to, hop_strand_farewell farewell);

/* False when it has let go of everything, and is to be forgotten. */
bool hop_end_tick(hop_end *end);

#endif
