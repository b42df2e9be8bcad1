/* Holds messages, and gives them back in order of time, node, source and sequence. */
#ifndef LAB_NODE_MAILBOX_H
#define LAB_NODE_MAILBOX_H

#include "lab/node/message.h"

/* All zeros is an empty mailbox. */
typedef struct {
    struct hop_letter *heap;
    size_t count, capacity;
    uint64_t posted;
    uint8_t *store; /* of the bodies */
    size_t stored, store_capacity;
} hop_mailbox;

/* Copies the message. */
bool hop_mailbox_post(hop_mailbox *mailbox, const hop_message *message, hop_error *error);

/* The time of the first message, or HOP_NEVER. */
hop_time hop_mailbox_due(const hop_mailbox *mailbox);

/* Removes the first message, which must exist, and hands it to a sink that posts none here. */
bool hop_mailbox_deliver(hop_mailbox *mailbox, hop_message_sink sink, hop_error *error);
void hop_mailbox_clear(hop_mailbox *mailbox);

#endif
