#include "net/circuit/reorder.h"

#include "core/numeric.h"

static void deliver(hop_reorder *reorder, hop_node *node, hop_packet_id id, hop_layers layers)
{
    reorder->receipt.received++;
    reorder->receipt.lost += (uint16_t)(id.sequence - reorder->expected);
    reorder->started = true;
    reorder->expected = (uint16_t)(id.sequence + 1);
    hop_node_deliver(node, id, layers);
}

static hop_held *earliest(const hop_reorder *reorder)
{
    hop_held *best = reorder->early.first;
    for (hop_held *packet = best; packet; packet = packet->next)
        if (hop_serial_after(packet->id.sequence, best->id.sequence) < 0)
            best = packet;
    return best;
}

static bool has_waited_enough(const hop_reorder *reorder, hop_node *node)
{
    return reorder->early.count == HOP_HOLD_MAX ||
           hop_node_expired(node, reorder->early.first->since,
                            hop_node_for_crowd(node, HOP_FRAMES_REORDER));
}

void hop_reorder_tick(hop_reorder *reorder, hop_node *node)
{
    for (hop_held *packet; (packet = earliest(reorder));) {
        if (packet->id.sequence != reorder->expected && !has_waited_enough(reorder, node))
            return;
        deliver(reorder, node, packet->id, packet->layers);
        hop_hold_remove(&reorder->early, packet);
    }
}

void hop_reorder_on_packet(hop_reorder *reorder, hop_node *node, hop_packet_id id,
                           hop_layers layers)
{
    /* Until the first delivery, the call may be one that we have joined at any point. */
    if (reorder->started && hop_serial_after(id.sequence, reorder->expected) < 0)
        hop_node_drop(node, id, HOP_NOBODY, HOP_DROP_TOO_LATE);
    else if (id.sequence == reorder->expected)
        deliver(reorder, node, id, layers);
    else
        hop_hold_add(&reorder->early, node, id, layers);
    hop_reorder_tick(reorder, node);
}
