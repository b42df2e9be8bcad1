/* Self-clocked fair queueing, on one list kept in sending order. */
#include "mac/queue.h"

#include <stdlib.h>

#include "core/numeric.h"

enum { PACKET_OVERHEAD_BYTES = 8 };

static const unsigned limits[HOP_CLASS_COUNT] = {
    [HOP_CLASS_CONTROL] = 64, [HOP_CLASS_CIRCUIT] = 128, [HOP_CLASS_DATAGRAM] = 96};

static size_t cost(const hop_send *send)
{
    return send->layers.base.size + send->layers.extra.size + PACKET_OVERHEAD_BYTES;
}

static uint64_t finish_of(const hop_queue *queue, const hop_send *send)
{
    uint64_t start = queue->served[send->class];
    for (const hop_queued *other = queue->first; other; other = other->next)
        if (other->send.class == send->class && other->send.to == send->to &&
            hop_stream_equal(other->send.id.stream, send->id.stream))
            start = HOP_MAX(start, other->finish);
    return start + cost(send);
}

static bool goes_before(const hop_queued *a, const hop_queued *b)
{
    return a->send.class != b->send.class ? a->send.class < b->send.class : a->finish < b->finish;
}

bool hop_queue_add(hop_queue *queue, hop_time now, const hop_send *send)
{
    hop_layers layers = send->layers;
    size_t size = layers.base.size + layers.extra.size;
    hop_queued *packet = malloc(sizeof *packet + size);
    if (!packet)
        return false;
    *packet = (hop_queued){
        .send = *send, .queued_at = now, .finish = finish_of(queue, send), .waiting = UINT64_MAX};
    hop_writer copy = hop_writer_on(packet->bytes, size);
    hop_write_bytes(&copy, layers.base);
    hop_write_bytes(&copy, layers.extra);
    packet->send.layers.base.data = packet->bytes;
    packet->send.layers.extra.data = packet->bytes + layers.base.size;

    hop_queued **place = &queue->first;
    while (*place && !goes_before(packet, *place))
        place = &(*place)->next;
    packet->next = *place;
    *place = packet;
    queue->counts[send->class]++;
    return true;
}

void hop_queue_remove(hop_queue *queue, hop_queued *packet)
{
    hop_queued **place = &queue->first;
    while (*place != packet)
        place = &(*place)->next;
    *place = packet->next;
    queue->counts[packet->send.class]--;
    free(packet);
}

void hop_queue_begin(hop_queue *queue, hop_queued *packet, uint16_t serial)
{
    uint64_t *served = &queue->served[packet->send.class];
    *served = HOP_MAX(*served, packet->finish);
    packet->begun = true;
    packet->serial = serial;
}

hop_queued *hop_queue_excess(const hop_queue *queue, hop_class class)
{
    if (queue->counts[class] <= limits[class])
        return NULL;
    hop_queued *last = NULL;
    for (hop_queued *packet = queue->first; packet; packet = packet->next)
        if (packet->send.class == class)
            last = packet;
    return last;
}

static size_t waiting_bytes(const hop_queued *packet)
{
    return cost(&packet->send) * (size_t)__builtin_popcountll(packet->waiting) / HOP_PACKET_UNITS;
}

size_t hop_queue_waiting_bytes(const hop_queue *queue)
{
    size_t bytes = 0;
    for (const hop_queued *packet = queue->first; packet; packet = packet->next)
        bytes += waiting_bytes(packet);
    return bytes;
}

size_t hop_queue_class_bytes(const hop_queue *queue, hop_class class)
{
    size_t bytes = 0;
    for (const hop_queued *packet = queue->first; packet; packet = packet->next)
        bytes += packet->send.class == class ? waiting_bytes(packet) : 0;
    return bytes;
}
