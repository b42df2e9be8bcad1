/* What captures need of the nodes. In a live run it lies in memory that all the processes share. */
#ifndef LAB_CAPTURE_ORDER_H
#define LAB_CAPTURE_ORDER_H

#include <limits.h>
#include <stdatomic.h>

#include "hw/device.h"

/* All zeros asks for nothing. */
typedef struct {
    atomic_bool layers;  /* the events of bursts are to carry their bytes */
    atomic_bool samples; /* set last, since it vouches for the rest */
    size_t node;
    int64_t first_sample; /* the one with which the file begins */
    char path[PATH_MAX];  /* absolute */
    atomic_int fault;     /* the errno that spoilt the file, or 0 */
} hop_capture_order;

/* The order may be NULL in both. */
static inline bool hop_capture_wants_layers(const hop_capture_order *order)
{
    return order && order->layers;
}

/* Puts the samples in their place in the file, if they are wanted. A gap reads as zeros. */
void hop_capture_samples(hop_capture_order *order, size_t node, hop_device_samples received);

#endif
