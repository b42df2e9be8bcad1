/* A binary heap of letters. Their bodies lie end to end in one store, so posting seldom allocates.
 */
#include "lab/node/mailbox.h"

#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"

#define LEAST_STORE 512

typedef struct hop_letter {
    hop_time time;
    uint64_t source; /* the node, then the kind */
    uint64_t sequence;
    uint32_t offset, size; /* of its body */
} letter;

static bool goes_before(const letter *a, const letter *b)
{
    if (a->time != b->time)
        return a->time < b->time;
    return a->source != b->source ? a->source < b->source : a->sequence < b->sequence;
}

static bool grow_heap(hop_mailbox *mailbox)
{
    size_t capacity = 2 * mailbox->capacity + 8;
    letter *heap = reallocarray(mailbox->heap, capacity, sizeof *heap);
    if (!heap)
        return false;
    mailbox->heap = heap;
    mailbox->capacity = capacity;
    return true;
}

/* Moves the bodies that still wait to a store with room for several times as much. */
static bool renew_store(hop_mailbox *mailbox, size_t needed)
{
    letter *end = mailbox->heap + mailbox->count;
    for (const letter *each = mailbox->heap; each < end; each++)
        needed += each->size;
    size_t capacity = HOP_MAX(4 * needed, LEAST_STORE), stored = 0;
    uint8_t *store = capacity <= UINT32_MAX ? malloc(capacity) : NULL;
    if (!store)
        return false;
    for (letter *each = mailbox->heap; each < end; each++) {
        memcpy(store + stored, mailbox->store + each->offset, each->size);
        each->offset = (uint32_t)stored;
        stored += each->size;
    }
    free(mailbox->store);
    mailbox->store = store;
    mailbox->stored = stored;
    mailbox->store_capacity = capacity;
    return true;
}

bool hop_mailbox_post(hop_mailbox *mailbox, const hop_message *message, hop_error *error)
{
    hop_bytes body = message->body;
    if ((mailbox->count == mailbox->capacity && !grow_heap(mailbox)) ||
        (mailbox->stored + body.size >= mailbox->store_capacity &&
         !renew_store(mailbox, body.size)))
        return hop_fail_memory(error);
    letter fresh = {message->time, message->node * HOP_MESSAGE_KINDS + message->kind,
                    mailbox->posted++, (uint32_t)mailbox->stored, (uint32_t)body.size};
    if (body.size)
        memcpy(mailbox->store + mailbox->stored, body.data, body.size);
    mailbox->stored += body.size;

    letter *heap = mailbox->heap;
    size_t place = mailbox->count++;
    for (; place > 0 && goes_before(&fresh, &heap[(place - 1) / 2]); place = (place - 1) / 2)
        heap[place] = heap[(place - 1) / 2];
    heap[place] = fresh;
    return true;
}

hop_time hop_mailbox_due(const hop_mailbox *mailbox)
{
    return mailbox->count ? mailbox->heap[0].time : HOP_NEVER;
}

static letter take_first(hop_mailbox *mailbox)
{
    letter *heap = mailbox->heap;
    letter first = heap[0], last = heap[--mailbox->count];
    size_t place = 0;
    for (size_t child = 1; child < mailbox->count; child = 2 * place + 1) {
        if (child + 1 < mailbox->count && goes_before(&heap[child + 1], &heap[child]))
            child++;
        if (!goes_before(&heap[child], &last))
            break;
        heap[place] = heap[child];
        place = child;
    }
    heap[place] = last;
    return first;
}

bool hop_mailbox_deliver(hop_mailbox *mailbox, hop_message_sink sink, hop_error *error)
{
    letter first = take_first(mailbox);
    hop_message message = {(hop_message_kind)(first.source % HOP_MESSAGE_KINDS),
                           first.time,
                           first.source / HOP_MESSAGE_KINDS,
                           {mailbox->store + first.offset, first.size}};
    if (mailbox->count == 0)
        mailbox->stored = 0;
    return sink.post(sink.context, &message, error);
}

void hop_mailbox_clear(hop_mailbox *mailbox)
{
    free(mailbox->heap);
    free(mailbox->store);
    *mailbox = (hop_mailbox){0};
}
