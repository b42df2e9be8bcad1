/* A binary heap of messages. */
#include "lab/node/mailbox.h"

#include <stdlib.h>
#include <string.h>

typedef struct hop_letter {
    hop_message message;
    uint64_t sequence;
    uint8_t body[];
} letter;

static bool goes_before(const letter *a, const letter *b)
{
    if (a->message.time != b->message.time)
        return a->message.time < b->message.time;
    if (a->message.node != b->message.node)
        return a->message.node < b->message.node;
    if (a->message.kind != b->message.kind)
        return a->message.kind < b->message.kind;
    return a->sequence < b->sequence;
}

static bool make_room(hop_mailbox *mailbox)
{
    if (mailbox->count < mailbox->capacity)
        return true;
    size_t capacity = 2 * mailbox->capacity + 8;
    letter **heap = reallocarray(mailbox->heap, capacity, sizeof(letter *));
    if (!heap)
        return false;
    mailbox->heap = heap;
    mailbox->capacity = capacity;
    return true;
}

bool hop_mailbox_post(hop_mailbox *mailbox, const hop_message *message, hop_error *error)
{
    letter *copy = make_room(mailbox) ? malloc(sizeof *copy + message->body.size) : NULL;
    if (!copy)
        return hop_fail_memory(error);
    copy->message = *message;
    copy->message.body.data = copy->body;
    copy->sequence = mailbox->posted++;
    if (message->body.size)
        memcpy(copy->body, message->body.data, message->body.size);

    size_t place = mailbox->count++;
    for (; place > 0 && goes_before(copy, mailbox->heap[(place - 1) / 2]); place = (place - 1) / 2)
        mailbox->heap[place] = mailbox->heap[(place - 1) / 2];
    mailbox->heap[place] = copy;
    return true;
}

hop_time hop_mailbox_due(const hop_mailbox *mailbox)
{
    return mailbox->count ? mailbox->heap[0]->message.time : HOP_NEVER;
}

static letter *take_first(hop_mailbox *mailbox)
{
    letter **heap = mailbox->heap;
    letter *first = heap[0];
    letter *last = heap[--mailbox->count];
    size_t place = 0;
    for (size_t child = 1; child < mailbox->count; child = 2 * place + 1) {
        if (child + 1 < mailbox->count && goes_before(heap[child + 1], heap[child]))
            child++;
        if (!goes_before(heap[child], last))
            break;
        heap[place] = heap[child];
        place = child;
    }
    heap[place] = last;
    return first;
}

bool hop_mailbox_deliver(hop_mailbox *mailbox, hop_message_sink sink, hop_error *error)
{
    letter *first = take_first(mailbox);
    bool accepted = sink.post(sink.context, &first->message, error);
    free(first);
    return accepted;
}

void hop_mailbox_clear(hop_mailbox *mailbox)
{
    for (size_t i = 0; i < mailbox->count; i++)
        free(mailbox->heap[i]);
    free(mailbox->heap);
    *mailbox = (hop_mailbox){0};
}
