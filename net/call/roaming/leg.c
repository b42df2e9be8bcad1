#include "net/call/roaming/leg.h"

#include <math.h>
#include <stdlib.h>
#include <utlist.h>

#include "core/numeric.h"
#include "net/circuit/trunk.h"
#include "net/hold.h"

#define LEGS_MAX 64

/* A carrier that is opened again whenever it fails, for as long as it is wanted. */
typedef struct {
    hop_stream id; /* port 0 while there is none */
    bool is_open;
    hop_time retry, spoke;
} lane;

typedef struct hop_leg {
    struct hop_leg *next;
    hop_call_service *service;
    hop_branch_order order;
    hop_time ordered;
    bool carrying;
    hop_time needed_until; /* whatever the order says */
    lane held, rest;       /* its share of the call's rate, and the rest while it carries */
    double turn;           /* the held lane takes a packet each time this passes 1 */
    hop_hold recent;       /* at an idle head: what a break may have stopped */
} hop_leg;

static bool is_head(const hop_leg *leg)
{
    return leg->order.branch.head == leg->service->node->id;
}

/* Slots come whole, so the share is rounded up to what they could carry anyway. */
static float held_rate(const hop_leg *leg)
{
    const hop_node *node = leg->service->node;
    hop_demand demand = leg->order.demand;
    if (demand.roaming == HOP_ROAMING_COPY)
        return demand.rate;
    double frame = hop_to_seconds(node->frame);
    double per_frame = ceil(node->settings.circuits.branch_share * (double)demand.rate * frame);
    return fminf(demand.rate, (float)(per_frame / frame));
}

static void open_lane(hop_leg *leg, lane *way, float rate)
{
    hop_node *node = leg->service->node;
    hop_branch branch = leg->order.branch;
    hop_demand call = leg->order.demand;
    /* What is only held in case has no priority, and so ends no other call. */
    hop_carrier_order order = {.user = HOP_CALL_ROAMING,
                               .to = is_head(leg) ? branch.via : branch.tail,
                               .demand = {rate, call.base_bytes, call.extra_bytes,
                                          .priority = way == &leg->rest ? call.priority : 0},
                               .label = hop_branch_label(branch),
                               .direct = true};
    way->retry = hop_node_wake(node, hop_node_after(node, HOP_FRAMES_LEG_RETRY));
    if (hop_neighbours_usable(&node->neighbours, order.to))
        way->id = hop_carrier_open(leg->service->circuits, &order);
}

static void close_lane(hop_leg *leg, lane *way)
{
    if (way->id.port)
        hop_carrier_close(leg->service->circuits, way->id);
    *way = (lane){.retry = way->retry};
}

static void send_on(hop_leg *leg, lane *way, hop_packet_id id, hop_layers layers)
{
    way->spoke = leg->service->node->now;
    hop_carrier_send(leg->service->circuits, way->id, id, layers);
}

/* A rate of 0 says that it is not wanted. */
static void keep_lane(hop_leg *leg, lane *way, float rate)
{
    hop_node *node = leg->service->node;
    hop_carrier carrier;
    if (rate > 0 && way->id.port && hop_carrier_find(leg->service->circuits, way->id, &carrier) &&
        carrier.state <= HOP_CARRIER_OPEN)
        way->is_open = carrier.state == HOP_CARRIER_OPEN;
    else
        close_lane(leg, way);
    if (rate > 0 && !way->id.port && hop_node_due(node, way->retry))
        open_lane(leg, way, rate);
    if (way->is_open && hop_node_expired(node, way->spoke, HOP_FRAMES_LEG_WORD))
        send_on(leg, way, (hop_packet_id){0}, (hop_layers){0});
}

/* Where the rest cannot be had, the share takes all that it can. */
static void carry(hop_leg *leg, hop_packet_id id, hop_layers layers)
{
    lane *way = leg->held.id.port && !leg->rest.is_open ? &leg->held : &leg->rest;
    if (leg->held.is_open && leg->rest.is_open) {
        leg->turn = fmod(leg->turn, 1) + (double)(held_rate(leg) / leg->order.demand.rate);
        way = leg->turn >= 1 ? &leg->held : &leg->rest;
    }
    if (way->id.port)
        send_on(leg, way, id, layers);
}

static void forget_older_than(hop_leg *leg, int frames)
{
    for (hop_held *copy;
         (copy = leg->recent.first) && !hop_node_within(leg->service->node, copy->since, frames);)
        hop_hold_remove(&leg->recent, copy);
}

static void review(hop_leg *leg)
{
    hop_node *node = leg->service->node;
    const hop_branch_order *order = &leg->order;
    hop_trunk trunk = {0};
    bool stands =
        order->use != HOP_BRANCH_PRUNED &&
        (!is_head(leg) || (hop_trunk_find(leg->service->circuits, order->circuit, &trunk) &&
                           trunk.call == order->branch.call));
    if (trunk.broken && order->use == HOP_BRANCH_NEXT)
        leg->needed_until = hop_node_after(node, 1);
    leg->carrying =
        stands && (order->use == HOP_BRANCH_ACTIVE || !hop_node_due(node, leg->needed_until));
    float held = stands ? held_rate(leg) : 0;
    keep_lane(leg, &leg->held, held);
    keep_lane(leg, &leg->rest, leg->carrying ? order->demand.rate - held : 0);
    forget_older_than(leg, HOP_FRAMES_LEG_REWIND);
    for (hop_held *copy; leg->carrying && (copy = leg->recent.first);) {
        carry(leg, copy->id, copy->layers);
        hop_hold_remove(&leg->recent, copy);
    }
}

static hop_leg *find(const hop_legs *legs, hop_stream circuit, hop_branch branch)
{
    hop_leg *leg = legs->first;
    while (leg && !hop_branch_order_names(&leg->order, circuit, branch))
        leg = leg->next;
    return leg;
}

static hop_leg *add(hop_legs *legs, hop_call_service *service, const hop_branch_order *order)
{
    hop_leg *leg = legs->count < LEGS_MAX ? malloc(sizeof *leg) : NULL;
    if (!leg) {
        service->node->counters[HOP_COUNTER_TABLE_FULL]++;
        return NULL;
    }
    *leg = (hop_leg){.service = service, .order = *order};
    LL_APPEND(legs->first, leg);
    legs->count++;
    return leg;
}

static void discard(hop_legs *legs, hop_leg **place)
{
    hop_leg *leg = *place;
    *place = leg->next;
    legs->count--;
    hop_hold_clear(&leg->recent);
    free(leg);
}

static void pass_on(hop_call_service *service, const hop_branch_order *order, hop_node_id to)
{
    uint8_t buffer[HOP_BRANCH_ORDER_BYTES];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_branch_order_encode(&writer, order);
    hop_call_write(service, to, hop_written(&writer));
}

/* A pruned leg stays until it expires, so that a late order cannot bring it back. */
void hop_legs_on_order(hop_legs *legs, hop_call_service *service, const hop_branch_order *order,
                       hop_node_id from)
{
    hop_node *node = service->node;
    hop_branch branch = order->branch;
    bool has_switch = branch.via != branch.tail;
    bool is_switch = has_switch && node->id == branch.via && !node->endpoint;
    if (from == node->id)
        pass_on(service, order, has_switch ? branch.via : branch.head);
    else if (is_switch && from != branch.head)
        pass_on(service, order, branch.head);
    if (!is_switch && node->id != branch.head)
        return;
    hop_leg *leg = find(legs, order->circuit, branch);
    leg = leg ? leg : add(legs, service, order);
    if (leg && hop_serial_after(order->serial, leg->order.serial) >= 0) {
        leg->order = *order;
        leg->ordered = hop_node_wake(node, node->now);
    }
}

void hop_legs_on_trunk_packet(hop_legs *legs, hop_packet_id id, hop_layers layers)
{
    for (hop_leg *leg = legs->first; leg; leg = leg->next) {
        if (!is_head(leg) || !hop_stream_equal(leg->order.circuit, id.stream))
            continue;
        review(leg);
        hop_held *copy;
        if (leg->carrying)
            carry(leg, id, layers);
        else if (leg->order.use == HOP_BRANCH_NEXT &&
                 (copy = hop_hold_add(&leg->recent, leg->service->node, id, layers)))
            copy->sent = true;
    }
}

void hop_legs_on_branch_packet(hop_legs *legs, hop_branch branch, hop_packet_id id,
                               hop_layers layers)
{
    hop_leg *leg = find(legs, id.stream, branch);
    if (!leg || is_head(leg))
        return;
    leg->needed_until = hop_node_after(leg->service->node, HOP_FRAMES_LEG_QUIET);
    review(leg);
    carry(leg, id, layers);
}

void hop_legs_tick(hop_legs *legs)
{
    for (hop_leg **place = &legs->first, *leg; (leg = *place);) {
        bool expired = hop_node_expired(leg->service->node, leg->ordered, HOP_FRAMES_LEG);
        if (expired)
            leg->order.use = HOP_BRANCH_PRUNED;
        review(leg);
        if (expired)
            discard(legs, place);
        else
            place = &leg->next;
    }
}

void hop_legs_clear(hop_legs *legs)
{
    while (legs->first)
        discard(legs, &legs->first);
}
