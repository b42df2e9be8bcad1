/* Keeps a node's ends and inboxes, and hands each request, packet and letter to its own. */
#include "net/call/strands/strands.h"

#include <stdlib.h>
#include <utlist.h>

#include "core/numeric.h"
#include "net/call/strands/end.h"
#include "net/call/strands/inbox.h"
#include "net/circuit/message.h"

#define ENDS_MAX 64

typedef struct {
    hop_call_service service;
    hop_end *ends;
    size_t end_count;
    hop_inboxes inboxes;
} strands;

static hop_call_service *create(hop_node *node)
{
    (void)node;
    strands *self = calloc(1, sizeof *self);
    return self ? &self->service : NULL;
}

/* NULL when there is no room. */
static hop_end *add_end(strands *self, hop_node_id to, hop_strand_label label)
{
    hop_node *node = self->service.node;
    hop_end *end = self->end_count < ENDS_MAX ? malloc(sizeof *end) : NULL;
    if (!end) {
        node->counters[HOP_COUNTER_TABLE_FULL]++;
        return NULL;
    }
    *end = (hop_end){.since = node->now, .heard = HOP_NEVER, .bundle = {&self->service, to, label}};
    LL_APPEND(self->ends, end);
    self->end_count++;
    return end;
}

static void free_end(hop_end *end)
{
    hop_hold_clear(&end->spreader.waiting);
    hop_hold_clear(&end->spreader.copies);
    free(end);
}

static void destroy(hop_call_service *service)
{
    strands *self = (strands *)service;
    hop_end *end, *next;
    LL_FOREACH_SAFE(self->ends, end, next)
        free_end(end);
    hop_inboxes_clear(&self->inboxes);
    free(self);
}

static hop_end *end_on_port(const strands *self, uint16_t port)
{
    hop_end *end = port ? self->ends : NULL;
    while (end && end->port != port)
        end = end->next;
    return end;
}

/* Our end of the two-way call whose other end has that label. One not yet called has no token. */
static hop_end *end_facing(const strands *self, hop_node_id peer, hop_strand_label theirs)
{
    for (hop_end *end = self->ends; end; end = end->next) {
        const hop_strand_label *ours = &end->bundle.label;
        if (end->bundle.to == peer && ours->port == theirs.port && ours->back != theirs.back &&
            (ours->token == theirs.token || (ours->back && end->state == HOP_END_UNCALLED)))
            return end;
    }
    return NULL;
}

/* The end that an answer belongs to: the newest made for that call, or one to wait for it. */
static hop_end *end_to_answer(strands *self, const hop_app_request *request, hop_strand_label label)
{
    hop_end *found = NULL;
    for (hop_end *end = self->ends; end; end = end->next)
        if (end->bundle.to == request->to && end->bundle.label.back &&
            end->bundle.label.port == label.port && !end->port && end->state != HOP_END_REFUSED)
            found = end;
    return found ? found : add_end(self, request->to, label);
}

static void open_call(strands *self, const hop_app_request *request)
{
    hop_node *node = self->service.node;
    const hop_call_form *form = &request->form;
    hop_strand_label label = {.port = form->answers ? form->answers : request->port,
                              .token = (uint16_t)hop_random_bits(&node->random),
                              .paths = HOP_MAX(form->paths, 1),
                              .spread = form->spread,
                              .two_way = form->two_way || form->answers,
                              .back = form->answers != 0};
    bool valid = hop_strand_label_is_valid(label) && request->port &&
                 request->port < HOP_CARRIER_FIRST_PORT && request->to <= HOP_NODE_MAX &&
                 request->to != node->id && hop_demand_is_valid(request->demand) &&
                 request->demand.min_rate == 0 &&
                 (!request->demand.max_delay_ms || self->service.router->type->plans_routes);
    hop_end *end = !valid       ? NULL
                   : label.back ? end_to_answer(self, request, label)
                                : add_end(self, request->to, label);
    if (!end) {
        hop_refusal reason = valid ? HOP_REFUSAL_NO_CAPACITY : HOP_REFUSAL_BAD_REQUEST;
        hop_node_tell_app(node,
                          (hop_app_notice){HOP_APP_REFUSED, .id.stream = {node->id, request->port},
                                           .refusal = reason});
        return;
    }
    end->port = request->port;
    end->told = false;
    end->bundle.changed = true;
    if (end->state == HOP_END_UNCALLED)
        end->bundle.demand = request->demand;
    if (!label.back)
        hop_end_enter(end, HOP_END_SEEKING);
}

static bool on_app(hop_call_service *service, const hop_app_request *request)
{
    strands *self = (strands *)service;
    hop_node *node = service->node;
    const hop_call_form *form = &request->form;
    hop_end *end = end_on_port(self, request->port);
    if (end && request->kind == HOP_APP_SEND) {
        hop_end_send(end, (hop_packet_id){{node->id, end->port}, request->sequence},
                     request->layers);
        return true;
    }
    bool closes = end && (request->kind == HOP_APP_CLOSE || request->kind == HOP_APP_OPEN);
    bool opens =
        request->kind == HOP_APP_OPEN && (form->paths > 1 || form->two_way || form->answers);
    if (closes)
        end->port = 0;
    if (opens)
        open_call(self, request);
    if (closes || opens)
        hop_node_wake(node, node->now);
    return request->kind == HOP_APP_OPEN ? opens : closes;
}

/* The way back mirrors the way here. */
static void call_back(hop_end *end, const hop_carrier *carrier, hop_strand_label label)
{
    label.back = true;
    end->bundle.label = label;
    end->bundle.demand = carrier->demand;
    if (label.spread == HOP_SPREAD_STRIPE)
        end->bundle.demand.rate *= (float)label.paths;
    hop_end_enter(end, HOP_END_SEEKING);
}

static void hear_other_end(strands *self, hop_inbox *inbox, const hop_carrier *carrier,
                           hop_strand_label label, bool is_admitted)
{
    hop_node *node = self->service.node;
    hop_strand_label ours = label;
    ours.back = !label.back;
    hop_end *end = end_facing(self, inbox->from, label);
    if (inbox->refusal != HOP_REFUSAL_KINDS) {
        if (!is_admitted) /* it has missed our farewell */
            hop_end_bid_farewell(&self->service, inbox->from,
                                 (hop_strand_farewell){ours, inbox->refusal});
        return;
    }
    if (!end && ours.back)
        end = add_end(self, inbox->from, ours);
    if (!end)
        return;
    end->heard = node->now;
    end->heard_admission = is_admitted || (end->heard_admission && end->state != HOP_END_UNCALLED);
    if (end->state == HOP_END_UNCALLED && ours.back)
        call_back(end, carrier, label);
    else if (end->state == HOP_END_READY)
        hop_node_wake(node, node->now);
}

static void on_packet(hop_call_service *service, const hop_carrier *carrier, hop_packet_id id,
                      hop_layers layers)
{
    strands *self = (strands *)service;
    hop_node *node = service->node;
    hop_strand_label label;
    if (carrier->to != node->id)
        return;
    if (!hop_strand_label_decode(carrier->label, &label)) {
        node->counters[HOP_COUNTER_BAD_MESSAGES]++;
        return;
    }
    hop_inbox *inbox = hop_inboxes_touch(&self->inboxes, node, carrier->id.source, label);
    if (inbox && label.two_way)
        hear_other_end(self, inbox, carrier, label,
                       id.stream.port || id.sequence == HOP_WORD_ADMITTED);
    if (inbox && id.stream.port)
        hop_inbox_on_packet(inbox, node, id, layers);
    else if (id.stream.port)
        hop_node_drop(node, id, HOP_NOBODY, HOP_DROP_NO_CIRCUIT);
}

/* So that the other end's late words do not bring the call back. */
static void remember_refusal(strands *self, hop_node_id peer, hop_strand_label theirs,
                             hop_refusal reason)
{
    hop_inbox *inbox = hop_inboxes_touch(&self->inboxes, self->service.node, peer, theirs);
    if (inbox)
        inbox->refusal = reason;
}

static bool on_letter(hop_call_service *service, hop_node_id from, hop_bytes letter)
{
    strands *self = (strands *)service;
    hop_strand_farewell farewell;
    if (!hop_strand_farewell_decode(letter, &farewell))
        return false;
    hop_end *end = end_facing(self, from, farewell.label);
    if (farewell.label.back && end && end->state == HOP_END_ADMITTED)
        return true; /* the callee tries again when it hears that */
    remember_refusal(self, from, farewell.label, farewell.reason);
    if (end)
        hop_end_give_up(end, farewell.reason);
    return true;
}

static void tick(hop_call_service *service)
{
    strands *self = (strands *)service;
    for (hop_end **link = &self->ends, *end; (end = *link);) {
        bool was_seeking = end->state == HOP_END_SEEKING;
        bool stays = hop_end_tick(end);
        hop_strand_label theirs = end->bundle.label;
        theirs.back = false;
        if (was_seeking && end->state == HOP_END_REFUSED && end->bundle.label.back &&
            !end->heard_admission)
            remember_refusal(self, end->bundle.to, theirs, end->refusal);
        if (stays) {
            link = &end->next;
        } else {
            *link = end->next;
            self->end_count--;
            free_end(end);
        }
    }
    hop_inboxes_tick(&self->inboxes, service->node);
}

const hop_call_service_type hop_strands_service = {
    .kind = HOP_CALL_STRANDS,
    .create = create,
    .destroy = destroy,
    .on_app = on_app,
    .on_packet = on_packet,
    .on_letter = on_letter,
    .tick = tick,
};
