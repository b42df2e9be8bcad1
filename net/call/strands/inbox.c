#include "net/call/strands/inbox.h"

#include <stdlib.h>
#include <utlist.h>

#define INBOXES_MAX 128

hop_inbox *hop_inboxes_touch(hop_inboxes *inboxes, hop_node *node, hop_node_id from,
                             hop_strand_label label)
{
    uint64_t bits = hop_strand_label_encode(label);
    hop_inbox *inbox = inboxes->first;
    while (inbox && (inbox->from != from || inbox->label != bits))
        inbox = inbox->next;
    if (!inbox) {
        inbox = inboxes->count < INBOXES_MAX ? malloc(sizeof *inbox) : NULL;
        if (!inbox) {
            node->counters[HOP_COUNTER_TABLE_FULL]++;
            return NULL;
        }
        *inbox = (hop_inbox){.from = from, .label = bits, .refusal = HOP_REFUSAL_KINDS};
        LL_APPEND(inboxes->first, inbox);
        inboxes->count++;
    }
    inbox->heard = node->now;
    hop_node_wake(node, hop_node_after(node, HOP_FRAMES_INBOX));
    return inbox;
}

static void free_inbox(hop_inbox *inbox)
{
    hop_hold_clear(&inbox->reorder.early);
    free(inbox);
}

void hop_inboxes_tick(hop_inboxes *inboxes, hop_node *node)
{
    for (hop_inbox **place = &inboxes->first, *inbox; (inbox = *place);) {
        hop_reorder_tick(&inbox->reorder, node);
        if (hop_node_expired(node, inbox->heard, HOP_FRAMES_INBOX)) {
            *place = inbox->next;
            inboxes->count--;
            free_inbox(inbox);
        } else {
            place = &inbox->next;
        }
    }
}

void hop_inboxes_clear(hop_inboxes *inboxes)
{
    hop_inbox *inbox, *next;
    LL_FOREACH_SAFE(inboxes->first, inbox, next)
        free_inbox(inbox);
    *inboxes = (hop_inboxes){0};
}

void hop_inbox_on_packet(hop_inbox *inbox, hop_node *node, hop_packet_id id, hop_layers layers)
{
    if (hop_window_admit(&inbox->seen, id.sequence))
        hop_reorder_on_packet(&inbox->reorder, node, id, layers);
    else
        node->counters[HOP_COUNTER_DUPLICATES]++;
}
