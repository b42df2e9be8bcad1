#include "net/multicast/multicast.h"

#include <stdlib.h>

#include "core/numeric.h"
#include "net/echo.h"
#include "net/multicast/message.h"
#include "net/multicast/tree.h"
#include "net/streams.h"

#define GROUPS_MAX 64
#define STRAY_HOPS 2 /* how far a packet looks for the rest of the tree, where that has broken */

struct hop_multicast {
    hop_node *node;
    hop_flood *flood;
    const hop_backbone *backbone;
    size_t count;
    hop_tree *trees[GROUPS_MAX];
    hop_streams heard, relayed;
    hop_echoes echoes;
};

hop_multicast *hop_multicast_create(hop_node *node, hop_flood *flood, const hop_backbone *backbone)
{
    hop_multicast *service = calloc(1, sizeof *service);
    if (service) {
        service->node = node;
        service->flood = flood;
        service->backbone = backbone;
    }
    return service;
}

void hop_multicast_destroy(hop_multicast *service)
{
    if (!service)
        return;
    for (size_t i = 0; i < service->count; i++)
        free(service->trees[i]);
    hop_echoes_clear(&service->echoes);
    free(service);
}

static hop_tree *find(const hop_multicast *service, uint16_t group)
{
    for (size_t i = 0; i < service->count; i++)
        if (service->trees[i]->group == group)
            return service->trees[i];
    return NULL;
}

/* NULL for the group of all nodes, which needs no tree, and when there is no room. */
static hop_tree *find_or_add(hop_multicast *service, uint16_t group)
{
    hop_tree *tree = find(service, group);
    if (tree || group == HOP_EVERYONE)
        return tree;
    tree = service->count < GROUPS_MAX ? malloc(sizeof *tree) : NULL;
    if (!tree) {
        service->node->counters[HOP_COUNTER_TABLE_FULL]++;
        return NULL;
    }
    *tree = hop_tree_start(service->node, service->flood, service->backbone, group);
    return service->trees[service->count++] = tree;
}

static hop_send data_packet(hop_writer *base, hop_multicast_message message, uint8_t stray)
{
    message.stray = stray;
    *base = hop_writer_on(base->data, base->capacity);
    hop_multicast_encode(base, &message);
    return hop_broadcast_of(message.id, (hop_layers){hop_written(base), message.payload.extra});
}

static hop_awaited tree_relays(const hop_tree *tree, hop_node_id except)
{
    hop_awaited awaited = {0};
    if (tree->parent != HOP_NOBODY && tree->parent != except)
        hop_awaited_add(&awaited, tree->parent);
    for (size_t i = 0; i < tree->branch_count; i++)
        if (tree->branches[i].relays && tree->branches[i].neighbour != except)
            hop_awaited_add(&awaited, tree->branches[i].neighbour);
    return awaited;
}

/* One broadcast serves every branch. If a relay among them stays silent, the packet strays. */
static void send_along(hop_multicast *service, const hop_tree *tree,
                       const hop_multicast_message *message, hop_node_id from)
{
    hop_node *node = service->node;
    uint8_t buffer[HOP_PACKET_MAX];
    hop_writer base = hop_writer_on(buffer, sizeof buffer);
    bool cut_off = tree->parent == HOP_NOBODY && tree->root != node->id;
    hop_node_broadcast(node, data_packet(&base, *message, cut_off ? STRAY_HOPS : 0));
    hop_awaited awaited = tree_relays(tree, from);
    hop_send retry = data_packet(&base, *message, STRAY_HOPS);
    if (!cut_off)
        hop_echoes_await(&service->echoes, node, message->id, &awaited, &retry);
}

static void relay(hop_multicast *service, const hop_tree *tree,
                  const hop_multicast_message *message, hop_node_id from)
{
    hop_node *node = service->node;
    bool on_tree = tree && tree->branch_count;
    bool strays_here = message->stray && hop_backbone_colour(service->backbone) == HOP_BLACK;
    if (!(on_tree || strays_here) || !hop_streams_admit(&service->relayed, node, message->id))
        return;
    if (on_tree) {
        send_along(service, tree, message, from);
        return;
    }
    uint8_t buffer[HOP_PACKET_MAX];
    hop_writer base = hop_writer_on(buffer, sizeof buffer);
    hop_node_broadcast(
        node, data_packet(&base, *message, (uint8_t)(HOP_MIN(message->stray, STRAY_HOPS) - 1)));
}

static void send_own(hop_multicast *service, const hop_app_request *request)
{
    hop_node *node = service->node;
    hop_multicast_message message = {HOP_MESSAGE_MULTICAST_DATA, request->to,
                                     .id = {{node->id, request->port}, request->sequence},
                                     .payload = request->layers};
    if (!hop_layers_fit_payload(request->layers)) {
        hop_node_drop(node, message.id, HOP_NOBODY, HOP_DROP_TOO_BIG);
        return;
    }
    hop_tree *tree = find_or_add(service, message.group);
    if (tree) {
        tree->sent_at = node->now;
        hop_tree_review(tree);
    }
    if (tree && tree->root != HOP_NOBODY && (tree->parent != HOP_NOBODY || tree->branch_count)) {
        send_along(service, tree, &message, HOP_NOBODY);
        return;
    }
    /* Until there is a tree, a flood finds the members. */
    uint8_t buffer[HOP_PACKET_MAX];
    hop_writer base = hop_writer_on(buffer, sizeof buffer);
    hop_flood_start(service->flood, (hop_flood_reach){HOP_FLOOD_HOPS_MAX, false}, message.id,
                    data_packet(&base, message, 0).layers);
}

void hop_multicast_on_app(hop_multicast *service, const hop_app_request *request)
{
    if (request->kind == HOP_APP_MULTICAST) {
        send_own(service, request);
        return;
    }
    hop_tree *tree = find_or_add(service, request->to);
    if (tree) {
        tree->receives = request->kind == HOP_APP_JOIN;
        hop_node_wake(service->node, service->node->now);
    }
}

static void on_data(hop_multicast *service, const hop_multicast_message *message, hop_node_id from,
                    const hop_flooded *copy)
{
    hop_node *node = service->node;
    const hop_tree *tree = find(service, message->group);
    hop_echoes_hear(&service->echoes, message->id, from);
    if (message->id.stream.source == node->id)
        return;
    if (hop_streams_admit(&service->heard, node, message->id)) {
        hop_node_heard(node, message->id, from);
        if (message->group == HOP_EVERYONE || (tree && tree->receives))
            hop_node_deliver(node, message->id, message->payload);
    }
    if (copy)
        hop_flood_pass_on(service->flood, copy, message->id, copy->arrival.layers);
    else
        relay(service, tree, message, from);
}

bool hop_multicast_on_packet(hop_multicast *service, const hop_arrival *arrival,
                             const hop_flooded *copy)
{
    hop_multicast_message message;
    if (!hop_multicast_decode(arrival->layers, &message) ||
        !hop_layers_fit_payload(message.payload))
        return false;
    if (message.type == HOP_MESSAGE_MULTICAST_DATA) {
        on_data(service, &message, arrival->from, copy);
        return true;
    }
    if ((message.type == HOP_MESSAGE_MULTICAST_ANNOUNCEMENT) != (copy != NULL))
        return false;
    hop_tree *tree = find_or_add(service, message.group);
    if (!tree)
        return true;
    if (copy)
        hop_tree_on_announcement(tree, copy);
    else if (message.type == HOP_MESSAGE_MULTICAST_JOIN)
        hop_tree_on_join(tree, arrival->from, message.relays);
    else
        hop_tree_on_leave(tree, arrival->from);
    hop_node_wake(service->node, service->node->now);
    return true;
}

void hop_multicast_tick(hop_multicast *service)
{
    service->node->counters[HOP_COUNTER_MULTICAST_STRAYS] +=
        hop_echoes_tick(&service->echoes, service->node);
    for (size_t i = service->count; i-- > 0;) {
        if (!hop_tree_review(service->trees[i])) {
            free(service->trees[i]);
            service->trees[i] = service->trees[--service->count];
        }
    }
}
