/* The far end of each direction: merges the strands into one stream, in order and with no copies.
 */
#ifndef NET_CALL_STRANDS_INBOX_H
#define NET_CALL_STRANDS_INBOX_H

#include "net/call/strands/message.h"
#include "net/circuit/reorder.h"
#include "net/window.h"

typedef struct hop_inbox {
    struct hop_inbox *next;
    hop_node_id from;
    uint64_t label;
    hop_time heard;
    hop_refusal refusal; /* with which a two-way call has ended; HOP_REFUSAL_KINDS until then */
    hop_window seen;
    hop_reorder reorder;
} hop_inbox;

/* Zeroed, it is empty. */
typedef struct {
    hop_inbox *first;
    size_t count;
} hop_inboxes;

/* Finds or makes one, and keeps it from expiring. NULL when there is no room. */
hop_inbox *hop_inboxes_touch(hop_inboxes *inboxes, hop_node *node, hop_node_id from,
                             hop_strand_label label);
void hop_inboxes_tick(hop_inboxes *inboxes, hop_node *node);
void hop_inboxes_clear(hop_inboxes *inboxes);

void hop_inbox_on_packet(hop_inbox *inbox, hop_node *node, hop_packet_id id, hop_layers layers);

#endif
