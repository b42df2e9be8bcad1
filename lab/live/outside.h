/* What GNU Radio adds to the loopback channel: interference, and links through its models. */
#ifndef LAB_LIVE_OUTSIDE_H
#define LAB_LIVE_OUTSIDE_H

#include "hw/device.h"
#include "lab/live/live.h"

typedef struct hop_outside hop_outside;

/* With none of those in the flowgraph, every call does nothing. */
hop_outside *hop_outside_open(const hop_live *live, hop_error *error);

/* Accepts NULL. */
void hop_outside_close(hop_outside *outside);

/* Takes every burst that the channel takes. */
bool hop_outside_transmit(hop_outside *outside, size_t node, hop_device_samples burst,
                          hop_error *error);

/* Starts each block in turn. */
bool hop_outside_begin(hop_outside *outside, hop_span block, hop_error *error);

/* Adds to what the node received in that block. The sum lasts until the next call. */
bool hop_outside_add(hop_outside *outside, size_t node, hop_device_samples *received,
                     hop_error *error);

#endif
