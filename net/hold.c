#include "net/hold.h"

#include <stdlib.h>
#include <utlist.h>

hop_held *hop_hold_add(hop_hold *hold, hop_node *node, hop_packet_id id, hop_layers layers)
{
    size_t size = layers.base.size + layers.extra.size;
    hop_held *packet = malloc(sizeof *packet + size);
    if (!packet) {
        hop_node_drop(node, hop_packet_name(id, layers), HOP_NOBODY, HOP_DROP_HOLD_FULL);
        return NULL;
    }
    *packet = (hop_held){.id = id, .since = node->now, .peer = HOP_NOBODY};
    packet->layers = hop_layers_copy(packet->bytes, layers);

    DL_APPEND(hold->first, packet);
    if (++hold->count > HOP_HOLD_MAX && hold->first != packet)
        hop_hold_drop(hold, node, hold->first, HOP_DROP_HOLD_FULL);
    return packet;
}

void hop_hold_remove(hop_hold *hold, hop_held *packet)
{
    DL_DELETE(hold->first, packet);
    hold->count--;
    free(packet);
}

void hop_hold_drop(hop_hold *hold, hop_node *node, hop_held *packet, hop_drop cause)
{
    if (!packet->sent)
        hop_node_drop(node, hop_packet_name(packet->id, packet->layers), HOP_NOBODY, cause);
    hop_hold_remove(hold, packet);
}

void hop_hold_drop_all(hop_hold *hold, hop_node *node, hop_drop cause)
{
    for (const hop_held *packet = hold->first; packet; packet = packet->next)
        if (!packet->sent)
            hop_node_drop(node, hop_packet_name(packet->id, packet->layers), HOP_NOBODY, cause);
    hop_hold_clear(hold);
}

void hop_hold_clear(hop_hold *hold)
{
    hop_held *packet, *next;
    DL_FOREACH_SAFE(hold->first, packet, next)
        free(packet);
    *hold = (hop_hold){0};
}
