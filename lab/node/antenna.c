#include "lab/node/antenna.h"

bool hop_antenna_receive(hop_iq_channel *channel, const hop_world *world, size_t node,
                         hop_span block, hop_device_samples *received, hop_error *error)
{
    *received = (hop_device_samples){0};
    if (!hop_world_is_on(world, node, block.from) &&
        hop_world_next_switch(world, node, block.from) >= block.until)
        return true;
    *received = hop_iq_channel_receive(channel, node, block.from, block.until);
    return received->samples || received->count == 0 || hop_fail_memory(error);
}

bool hop_antenna_transmit(hop_iq_channel *channel, size_t node, hop_device_samples burst,
                          hop_error *error)
{
    return hop_iq_channel_transmit(channel, node, burst) ||
           hop_fail(error, HOP_FAILED, "a burst came too late for the channel, or found it full");
}
