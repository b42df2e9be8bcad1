/* Where a node's samples meet the IQ channel, in either runner. */
#ifndef LAB_NODE_ANTENNA_H
#define LAB_NODE_ANTENNA_H

#include "hw/device.h"
#include "lab/channel/iq_channel.h"
#include "lab/node/scenario.h"

/* No samples, and no work, when the node is off for the whole block. */
bool hop_antenna_receive(hop_iq_channel *channel, const hop_world *world, size_t node,
                         hop_span block, hop_device_samples *received, hop_error *error);

bool hop_antenna_transmit(hop_iq_channel *channel, size_t node, hop_device_samples burst,
                          hop_error *error);

#endif
