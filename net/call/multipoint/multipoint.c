/* Hands each request, packet and message to the part that it is for, and ends idle trees. */
#include "net/call/multipoint/multipoint.h"

#include <stdlib.h>
#include <utlist.h>

#include "net/call/multipoint/branch.h"
#include "net/call/multipoint/feed.h"
#include "net/call/multipoint/graft.h"
#include "net/call/multipoint/host.h"
#include "net/call/multipoint/manager.h"
#include "net/call/multipoint/member.h"

typedef struct {
    hop_call_service base;
    hop_session_trees trees;
    hop_host host;
    hop_memberships memberships;
} multipoint;

static multipoint *self_of(hop_call_service *service)
{
    return (multipoint *)service;
}

static hop_call_service *create(hop_node *node)
{
    (void)node;
    multipoint *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->trees.service = &self->base;
    self->host.trees = self->memberships.trees = &self->trees;
    return &self->base;
}

static void destroy(hop_call_service *service)
{
    multipoint *self = self_of(service);
    hop_host_clear(&self->host);
    hop_memberships_clear(&self->memberships);
    while (self->trees.first)
        hop_session_tree_remove(&self->trees, self->trees.first);
    free(self);
}

static bool on_app(hop_call_service *service, const hop_app_request *request)
{
    multipoint *self = self_of(service);
    return hop_host_on_app(&self->host, request) ||
           hop_memberships_on_app(&self->memberships, request);
}

static void on_packet(hop_call_service *service, const hop_carrier *carrier, hop_packet_id id,
                      hop_layers layers)
{
    hop_session session = hop_label_session(carrier->label);
    hop_session_tree *tree =
        session.stream.port ? hop_session_tree_get(&self_of(service)->trees, session) : NULL;
    if (tree && !hop_feeds_on_packet(tree, carrier, id, layers))
        service->node->counters[HOP_COUNTER_BAD_MESSAGES]++;
}

/* The message's way leads back to its sender. */
static bool take(multipoint *self, const hop_multipoint_message *message)
{
    hop_session_tree *tree = hop_session_tree_find(&self->trees, message->session);
    switch (message->type) {
    case HOP_MULTIPOINT_SEEK:
        return false;
    case HOP_MULTIPOINT_QUERY:
        hop_graft_on_query(&self->trees, *message);
        break;
    case HOP_MULTIPOINT_OFFER:
    case HOP_MULTIPOINT_REFUSE:
        if (!message->carrier)
            hop_memberships_on_answer(&self->memberships, message);
        else if (tree)
            hop_feeds_on_shortcut(tree, message);
        break;
    case HOP_MULTIPOINT_INVITE:
        hop_memberships_on_invite(&self->memberships, message);
        break;
    case HOP_MULTIPOINT_REPORT:
        hop_host_on_report(&self->host, message);
        break;
    default:
        if (tree)
            hop_branches_on_message(tree, message);
    }
    return true;
}

static bool on_letter(hop_call_service *service, hop_node_id from, hop_bytes letter)
{
    hop_multipoint_message message;
    if (!hop_multipoint_decode(letter, &message))
        return false;
    message.way = hop_way_by_letter(from);
    return take(self_of(service), &message);
}

static bool on_message(hop_call_service *service, const hop_arrival *arrival,
                       const hop_flooded *copy)
{
    hop_node *node = service->node;
    hop_multipoint_message message;
    if (!hop_multipoint_decode(arrival->layers.base, &message))
        return false;
    if (copy)
        return message.type == HOP_MULTIPOINT_SEEK &&
               hop_graft_on_seek(&self_of(service)->trees, message, copy);
    hop_path back = hop_way_back(&message.way, node->id);
    if (back.length < 2 || back.nodes[1] != arrival->from)
        return false;
    if (back.length == message.way.length) {
        message.way = back;
        return take(self_of(service), &message);
    }
    if (!node->endpoint)
        hop_multipoint_send(service, &message);
    return true;
}

static bool is_over(hop_session_tree *tree)
{
    bool is_in_use =
        tree->hosted || tree->branch_count || tree->feed_count || (tree->listening && !tree->ended);
    hop_time active = tree->fed == HOP_NEVER ? tree->since : tree->fed;
    return !is_in_use && hop_node_expired(tree->node, active, HOP_FRAMES_TREE_IDLE);
}

static void tick(hop_call_service *service)
{
    multipoint *self = self_of(service);
    hop_host_tick(&self->host);
    hop_memberships_tick(&self->memberships);
    if (!self->trees.first)
        return;
    hop_session_tree *tree, *next;
    DL_FOREACH_SAFE(self->trees.first, tree, next) {
        hop_branches_tick(tree);
        hop_feeds_tick(tree);
        hop_reorder_tick(&tree->reorder, service->node);
        if (is_over(tree))
            hop_session_tree_remove(&self->trees, tree);
    }
    hop_manager_list_groups(&self->trees);
}

const hop_call_service_type hop_multipoint_service = {
    .kind = HOP_CALL_MULTIPOINT,
    .create = create,
    .destroy = destroy,
    .on_app = on_app,
    .on_packet = on_packet,
    .on_letter = on_letter,
    .on_message = on_message,
    .tick = tick,
};
