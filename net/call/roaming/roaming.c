#include "net/call/roaming/roaming.h"

#include <stdlib.h>

#include "net/call/roaming/plan.h"
#include "net/circuit/trunk.h"

typedef struct {
    hop_call_service service;
    hop_plan plan;
    hop_legs legs;
} roaming;

static hop_call_service *create(hop_node *node)
{
    (void)node;
    roaming *self = calloc(1, sizeof *self);
    return self ? &self->service : NULL;
}

static void destroy(hop_call_service *service)
{
    hop_legs_clear(&((roaming *)service)->legs);
    free(service);
}

static bool on_app(hop_call_service *service, const hop_app_request *request)
{
    (void)service;
    (void)request;
    return false;
}

static void on_trunk_packet(void *context, hop_packet_id id, hop_layers layers)
{
    hop_legs_on_trunk_packet(context, id, layers);
}

static void on_packet(hop_call_service *service, const hop_carrier *carrier, hop_packet_id id,
                      hop_layers layers)
{
    hop_branch branch = hop_branch_labelled(carrier->label);
    if (carrier->to != service->node->id || !id.stream.port)
        return;
    if (branch.tail == carrier->to)
        hop_trunk_feed(service->circuits, branch.call, id, layers);
    else
        hop_legs_on_branch_packet(&((roaming *)service)->legs, branch, id, layers);
}

static bool on_letter(hop_call_service *service, hop_node_id from, hop_bytes letter)
{
    hop_branch_order order;
    if (from == service->node->id || !hop_branch_order_decode(letter, &order))
        return false;
    hop_legs_on_order(&((roaming *)service)->legs, service, &order, from);
    return true;
}

static void tick(hop_call_service *service)
{
    roaming *self = (roaming *)service;
    hop_trunks_set_tap(service->circuits, (hop_trunk_tap){&self->legs, on_trunk_packet});
    hop_plan_tick(&self->plan, &self->legs, service);
    hop_legs_tick(&self->legs);
}

const hop_call_service_type hop_roaming_service = {
    .kind = HOP_CALL_ROAMING,
    .create = create,
    .destroy = destroy,
    .on_app = on_app,
    .on_packet = on_packet,
    .on_letter = on_letter,
    .tick = tick,
};
