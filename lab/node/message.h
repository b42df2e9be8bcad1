/* What passes between the stages of a run. Both runners carry it encoded, so both see the same. */
#ifndef LAB_NODE_MESSAGE_H
#define LAB_NODE_MESSAGE_H

#include "core/burst.h"
#include "core/error.h"

/* Room for any burst, reception, request, notice or event. */
#define HOP_MESSAGE_BODY_MAX (2 * HOP_LAYER_MAX + 128)

/* A kind has one source. Messages of one time and node are handled in this order. */
typedef enum {
    HOP_MESSAGE_RECEPTION, /* modem to MAC */
    HOP_MESSAGE_SYMBOLS,   /* modem to MAC: those of that reception, for the report */
    HOP_MESSAGE_DEVICE,    /* real radio to MAC */
    HOP_MESSAGE_REQUEST,   /* network layer to MAC */
    HOP_MESSAGE_NOTICE,    /* MAC to network layer */
    HOP_MESSAGE_BURST,     /* MAC to modem */
    HOP_MESSAGE_MAC_EVENT, /* this and the rest go to the ledger */
    HOP_MESSAGE_NET_EVENT,
    HOP_MESSAGE_CONTROL_GLIMPSE,
    HOP_MESSAGE_MAC_GLIMPSE,
    HOP_MESSAGE_NET_GLIMPSE,
    HOP_MESSAGE_COUNTERS,
    HOP_MESSAGE_STATE,
    HOP_MESSAGE_SLOTS,
    HOP_MESSAGE_KINDS
} hop_message_kind;

typedef struct {
    hop_message_kind kind;
    hop_time time; /* the true time at which it arrives */
    size_t node;   /* its place in the flowgraph's list */
    hop_bytes body;
} hop_message;

typedef struct {
    bool (*post)(void *context, const hop_message *message, hop_error *error);
    void *context;
} hop_message_sink;

static inline bool hop_message_is_for_ledger(const hop_message *message)
{
    return message->kind >= HOP_MESSAGE_MAC_EVENT;
}

static inline bool hop_message_fail(const hop_message *message, hop_error *error)
{
    return hop_fail(error, HOP_FAILED, "a message of kind %d between layers is malformed",
                    message->kind);
}

#endif
