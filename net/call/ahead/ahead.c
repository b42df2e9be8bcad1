#include "net/call/ahead/ahead.h"

#include <stdlib.h>

#include "net/call/ahead/approach.h"
#include "net/call/ahead/onward.h"
#include "net/cluster/predictive/predictive.h"
#include "net/predict/foresight.h"
#include "net/route/predictive/predictive_router.h"

#define HEAD_SLOTS 2 /* that a head keeps for rerouting */

typedef struct {
    hop_call_service service;
    hop_peers peers;
    hop_approaches approaches;
    hop_onward onward;
    hop_time next_review;
} ahead;

static hop_call_service *create(hop_node *node)
{
    (void)node;
    ahead *self = calloc(1, sizeof *self);
    return self ? &self->service : NULL;
}

static void destroy(hop_call_service *service)
{
    free(service);
}

static bool has_predictive_router(const hop_call_service *service)
{
    return service->router->type == &hop_predictive_router;
}

static bool on_app(hop_call_service *service, const hop_app_request *request)
{
    hop_packet_id id = {{service->node->id, request->port}, request->sequence};
    if (request->kind == HOP_APP_SEND)
        hop_approaches_on_packet(&((ahead *)service)->approaches, service, id, request->layers);
    return false;
}

static void on_packet(hop_call_service *service, const hop_carrier *carrier, hop_packet_id id,
                      hop_layers layers)
{
    hop_node *node = service->node;
    hop_ahead_label label = hop_ahead_label_unpack(carrier->label);
    if (!id.stream.port)
        return;
    if (label.destination == node->id) {
        node->counters[HOP_COUNTER_PACKETS_AHEAD]++;
        hop_trunk_feed(service->circuits, label.call, id, layers);
    } else if (carrier->to == node->id) {
        hop_onward_on_packet(&((ahead *)service)->onward, service, carrier, id, layers);
    }
}

static bool on_letter(hop_call_service *service, hop_node_id from, hop_bytes letter)
{
    hop_prospect prospect;
    if (!has_predictive_router(service) ||
        !hop_prospect_decode(letter, &prospect, service->node->now))
        return false;
    hop_peers_on_prospect(&((ahead *)service)->peers, service, from, &prospect);
    return true;
}

static void review_calls(ahead *self)
{
    hop_call_service *service = &self->service;
    hop_node *node = service->node;
    hop_trunk trunk;
    for (size_t i = 0; hop_trunk_at(service->circuits, i, &trunk); i++) {
        bool is_source = trunk.id.source == node->id;
        hop_peers_keep(&self->peers, node, is_source ? trunk.to : trunk.id.source);
        const hop_prospect *prospect = hop_peers_prospect(&self->peers, node, trunk.to);
        if (is_source && prospect)
            hop_approaches_plan(&self->approaches, service, &trunk, prospect);
        self->next_review = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_AHEAD_REVIEW));
    }
    hop_peers_review(&self->peers, service);
    hop_approaches_review(&self->approaches, service, &self->peers);
}

static void tick(hop_call_service *service)
{
    ahead *self = (ahead *)service;
    hop_onward_tick(&self->onward, service);
    if (!has_predictive_router(service) || !hop_foresight_predicts(service->node->foresight))
        return;
    hop_trunks_include_all(service->circuits);
    hop_carriers_keep_slots(service->circuits, HOP_CALL_AHEAD,
                            hop_predictive_leads(service->router->clusterer, NULL) ? HEAD_SLOTS
                                                                                   : 0);
    if (hop_node_due(service->node, self->next_review))
        review_calls(self);
}

const hop_call_service_type hop_ahead_service = {
    .kind = HOP_CALL_AHEAD,
    .create = create,
    .destroy = destroy,
    .on_app = on_app,
    .on_packet = on_packet,
    .on_letter = on_letter,
    .tick = tick,
};
