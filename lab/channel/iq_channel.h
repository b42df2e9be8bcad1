/* The air as samples: at each receiver, the sum of all that it hears, and noise. */
#ifndef LAB_CHANNEL_IQ_CHANNEL_H
#define LAB_CHANNEL_IQ_CHANNEL_H

#include "hw/device.h"
#include "lab/world/world.h"

typedef struct hop_iq_channel hop_iq_channel;

hop_iq_channel *hop_iq_channel_create(const hop_flowgraph *flowgraph, const hop_world *world,
                                      hop_error *error);
void hop_iq_channel_destroy(hop_iq_channel *channel);

/*
 * Copies a burst, of mean power 1, to be sent from its first sample on. Whatever of it falls after
 * the node is switched off is not sent. False when it starts in time already received, or when too
 * many are waiting.
 */
bool hop_iq_channel_transmit(hop_iq_channel *channel, size_t node, hop_device_samples burst);

/*
 * What the node receives from the true time `from` up to `until`: only noise while it transmits.
 * Successive spans join with no gap, and give the same samples however time is cut. The samples
 * last until the next call for that node; threads may make this call at once for different nodes.
 * The noise has power 1. `samples` is NULL when there is no memory for so long a span.
 */
hop_device_samples hop_iq_channel_receive(hop_iq_channel *channel, size_t node, hop_time from,
                                          hop_time until);

/* Says that every node has received up to this true time, so that older bursts can go. */
void hop_iq_channel_advance(hop_iq_channel *channel, hop_time time);

#endif
