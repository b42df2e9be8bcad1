/* Packets that wait to be sent or acknowledged: by class, and within a class fairly by stream. */
#ifndef MAC_QUEUE_H
#define MAC_QUEUE_H

#include "mac/frame.h"

typedef struct hop_queued {
    struct hop_queued *next;
    hop_send send; /* its layers point into `bytes` */
    hop_time queued_at;
    uint64_t
        finish; /* bytes that its stream will have had once it is sent; the lowest goes first */
    bool begun;
    bool repeated_early;
    uint16_t serial;                            /* given when it is begun */
    uint64_t waiting;                           /* units to send, or to send again */
    uint64_t tried, acknowledged;               /* units */
    uint16_t burst_numbers[HOP_PACKET_UNITS];   /* in which each unit was last tried */
    uint16_t earlier_numbers[HOP_PACKET_UNITS]; /* and the time before; at first the same */
    uint8_t bytes[];
} hop_queued;

/* Starts as zeros. */
typedef struct {
    hop_queued *first;
    unsigned counts[HOP_CLASS_COUNT];
    uint64_t served[HOP_CLASS_COUNT]; /* the highest `finish` begun */
} hop_queue;

/* Copies a packet in. False when out of memory. */
bool hop_queue_add(hop_queue *queue, hop_time now, const hop_send *send);
void hop_queue_remove(hop_queue *queue, hop_queued *packet);
void hop_queue_begin(hop_queue *queue, hop_queued *packet, uint16_t serial);

/* When a class is over its limit, the last packet of the stream with the most queued; else NULL. */
hop_queued *hop_queue_excess(const hop_queue *queue, hop_class class);

/* Roughly, the bytes of both layers that wait to be sent. */
size_t hop_queue_waiting_bytes(const hop_queue *queue);
size_t hop_queue_class_bytes(const hop_queue *queue, hop_class class);

#endif
