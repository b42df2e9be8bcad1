/* An order goes twice from each switch. A child that still misses it sees a partition, and moves.
 */
#include "net/cluster/hierarchy/order.h"

#include "net/cluster/hierarchy/office.h"

static void send_order(hop_member *member)
{
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer message = hop_writer_on(buffer, sizeof buffer);
    hop_cluster_order_encode(&message, &member->order);
    hop_member_broadcast(member, &message);
}

static hop_cluster_id parent_for(const hop_cluster_order *order, hop_cluster_id child)
{
    for (size_t i = 0; i < order->count; i++)
        if (order->transfers[i].child == child)
            return order->transfers[i].parent;
    return HOP_NO_CLUSTER;
}

static bool would_lead(const hop_member *member, const hop_cluster_order *order,
                       hop_cluster_id parent)
{
    hop_siblings children = hop_atlas_level(&member->atlas, order->level - 1);
    for (size_t i = 0; i < children.count; i++)
        if (children.states[i]->leader < member->clusterer.node->id &&
            parent_for(order, children.states[i]->cluster) == parent)
            return false;
    return true;
}

/* None is forgotten while copies may be about, or orders that cross would go round for ever. */
static bool is_news(hop_member *member, const hop_cluster_order *order)
{
    hop_node *node = member->clusterer.node;
    hop_order_record *oldest = &member->orders_heard[0];
    for (size_t i = 0; i < HOP_ORDERS_KEPT; i++) {
        hop_order_record *record = &member->orders_heard[i];
        if (record->cluster == order->cluster && record->token == order->token)
            return false;
        if (record->kept_until < oldest->kept_until)
            oldest = record;
    }
    if (oldest->kept_until > node->now) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        return false;
    }
    *oldest = (hop_order_record){order->cluster, order->token,
                                 hop_node_after(node, HOP_FRAMES_ORDER_KEPT)};
    return true;
}

void hop_order_on_message(hop_member *member, const hop_cluster_order *order)
{
    hop_node *node = member->clusterer.node;
    int level = order->level;
    if (level > member->address.top || member->address.at[level] != order->cluster ||
        !is_news(member, order))
        return;
    member->order = *order;
    member->order_again = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_ORDER_AGAIN));
    send_order(member);

    hop_cluster_id parent = parent_for(order, member->address.at[level - 1]);
    if (parent == HOP_NO_CLUSTER && order->staying) {
        hop_office_expect(member, level, order->staying);
    } else if (parent != HOP_NO_CLUSTER && member->tiers[level - 1].in_office) {
        bool founder = order->founds && would_lead(member, order, parent);
        hop_office_set_parent(member, level - 1, parent);
        if (founder)
            hop_office_expect(member, level, 1);
    }
}

void hop_order_give(hop_member *member, hop_cluster_order *order)
{
    order->token = (uint16_t)(1 + hop_random_below(&member->clusterer.node->random, UINT16_MAX));
    order->staying =
        (uint8_t)(hop_atlas_level(&member->atlas, order->level - 1).count - order->count);
    hop_order_on_message(member, order);
}

void hop_order_tick(hop_member *member)
{
    if (!hop_node_due(member->clusterer.node, member->order_again))
        return;
    member->order_again = HOP_NEVER;
    send_order(member);
}
