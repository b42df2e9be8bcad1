/* Wires the network layer's parts together, and hands each message to the one that it is for. */
#include "net/net.h"

#include <stdlib.h>

#include "net/call/calls.h"
#include "net/multicast/multicast.h"
#include "net/predict/foresight.h"

struct hop_net {
    hop_node node;
    hop_backbone *backbone;
    hop_flood *flood;
    hop_cell *cell;
    hop_clusterer *clusterers[2]; /* the router's own, then the one that the user asked for */
    size_t clusterer_count;
    hop_router *router;
    hop_datagrams *datagrams;
    hop_multicast *multicast;
    hop_circuits *circuits;
    hop_calls *calls;
};

/* Adds a clusterer unless it is there already. False when out of memory. */
static bool add_clusterer(hop_net *net, const hop_clusterer_type *type)
{
    if (!type || (net->clusterer_count && net->clusterers[0]->type == type))
        return true;
    hop_clusterer *clusterer = hop_clusterer_create(type, &net->node);
    if (clusterer)
        net->clusterers[net->clusterer_count++] = clusterer;
    return clusterer != NULL;
}

bool hop_net_uses_positions(const hop_net_settings *settings)
{
    const hop_router_type *routing = hop_router_named(settings->routing);
    const hop_clusterer_type *clustering = hop_clusterer_named(settings->clustering);
    return (routing && routing->uses_positions) || (clustering && clustering->uses_positions);
}

static bool create_parts(hop_net *net, hop_predictor *predictor)
{
    hop_node *node = &net->node;
    const hop_net_settings *settings = &node->settings;
    if (hop_net_uses_positions(settings) &&
        !(node->foresight = hop_foresight_create(node, predictor)))
        return false;
    const hop_router_type *routing = hop_router_named(settings->routing);
    if (!routing || !add_clusterer(net, routing->clusterer) ||
        !add_clusterer(net, hop_clusterer_named(settings->clustering)))
        return false;
    net->cell = hop_cell_create(node);
    net->backbone = hop_backbone_create(node, settings->wire_hops);
    net->flood = hop_flood_create(node, net->backbone, settings->flooding == HOP_FLOODING_PLAIN);
    net->router = hop_router_create(
        &(hop_router){.type = routing,
                      .node = node,
                      .backbone = net->backbone,
                      .flood = net->flood,
                      .cell = net->cell,
                      .clusterer = routing->clusterer ? net->clusterers[0] : NULL});
    net->datagrams = hop_datagrams_create(node, net->router);
    net->multicast = hop_multicast_create(node, net->flood, net->backbone);
    net->circuits = hop_circuits_create(node, net->router);
    if (!net->cell || !net->backbone || !net->flood || !net->router || !net->datagrams ||
        !net->multicast || !net->circuits)
        return false;
    net->calls = hop_calls_create(
        &(hop_call_service){NULL, node, net->router, net->circuits, net->datagrams});
    return net->calls != NULL;
}

hop_net *hop_net_create(const hop_net_config *config, hop_net_outputs outputs, hop_time now)
{
    hop_net *net = calloc(1, sizeof *net);
    if (!net)
        return NULL;
    /* The time goes into the seed so that a node that restarts does not repeat its tokens. */
    uint64_t seed = hop_hash(config->seed, (uint64_t)now);
    net->node = (hop_node){.id = config->id,
                           .frame = config->frame,
                           .settings = config->settings,
                           .endpoint = config->endpoint,
                           .roaming_level = config->roaming_level,
                           .slot_room = config->slot_room,
                           .now = now,
                           .deadline = HOP_NEVER,
                           .random = hop_random_stream(seed, "net", config->id),
                           .outputs = outputs};
    if (create_parts(net, config->predictor))
        return net;
    hop_net_destroy(net);
    return NULL;
}

void hop_net_destroy(hop_net *net)
{
    if (!net)
        return;
    hop_calls_destroy(net->calls);
    hop_circuits_destroy(net->circuits);
    hop_multicast_destroy(net->multicast);
    hop_datagrams_destroy(net->datagrams);
    if (net->router)
        net->router->type->destroy(net->router);
    for (size_t i = 0; i < net->clusterer_count; i++)
        net->clusterers[i]->type->destroy(net->clusterers[i]);
    hop_cell_destroy(net->cell);
    hop_flood_destroy(net->flood);
    hop_backbone_destroy(net->backbone);
    hop_foresight_destroy(net->node.foresight);
    hop_neighbours_clear(&net->node.neighbours);
    free(net);
}

static void spread_news(hop_net *net)
{
    for (hop_route_news news; hop_router_take_news(net->router, &news);) {
        hop_circuits_on_route(net->circuits, news);
        hop_datagrams_on_route(net->datagrams, news);
    }
    hop_calls_watch(net->calls);
}

static unsigned part_of(hop_layers layers)
{
    hop_reader reader = hop_reader_on(layers.base);
    return hop_read_u8(&reader) >> 4;
}

static bool on_wire_packet(hop_net *net, const hop_arrival *arrival)
{
    hop_reader reader = hop_reader_on(arrival->layers.base);
    return hop_read_u8(&reader) == HOP_MESSAGE_WIRE &&
           hop_backbone_on_wire(net->backbone, arrival->from, &reader);
}

static bool on_flood(hop_net *net, const hop_arrival *arrival)
{
    hop_flooded copy;
    if (!hop_flood_receive(net->flood, arrival, &copy))
        return false;
    if (part_of(copy.arrival.layers) == HOP_PART_CIRCUIT)
        return hop_circuits_on_flood(net->circuits, &copy);
    if (part_of(copy.arrival.layers) == HOP_PART_MULTICAST)
        return hop_multicast_on_packet(net->multicast, &copy.arrival, &copy);
    if (part_of(copy.arrival.layers) == HOP_PART_MULTIPOINT)
        return hop_calls_on_message(net->calls, HOP_CALL_MULTIPOINT, &copy.arrival, &copy);
    return net->router->type->on_message(net->router, &copy.arrival, &copy);
}

static bool on_packet(hop_net *net, const hop_arrival *arrival)
{
    unsigned part = part_of(arrival->layers);
    for (size_t i = 0; i < net->clusterer_count; i++)
        if (net->clusterers[i]->type->part == part)
            return net->clusterers[i]->type->on_message(net->clusterers[i], arrival);
    switch (part) {
    case HOP_PART_DATAGRAM:
        return hop_datagrams_on_packet(net->datagrams, arrival);
    case HOP_PART_CIRCUIT:
        return hop_circuits_on_packet(net->circuits, arrival);
    case HOP_PART_MULTICAST:
        return hop_multicast_on_packet(net->multicast, arrival, NULL);
    case HOP_PART_MULTIPOINT:
        return hop_calls_on_message(net->calls, HOP_CALL_MULTIPOINT, arrival, NULL);
    case HOP_PART_CELL:
        return hop_cell_on_message(net->cell, arrival);
    case HOP_PART_WIRE:
        return on_wire_packet(net, arrival);
    case HOP_PART_FLOOD:
        return on_flood(net, arrival);
    default:
        return net->router->type->on_message(net->router, arrival, NULL);
    }
}

static void on_failure(hop_net *net, const hop_failure *failure)
{
    unsigned part = part_of(failure->send.layers);
    if (part == HOP_PART_DATAGRAM)
        hop_datagrams_on_failure(net->datagrams, failure);
    else if (part == HOP_PART_CIRCUIT)
        hop_circuits_on_failure(net->circuits, failure);
    else if (part == HOP_PART_ROUTER && net->router->type->on_failure)
        net->router->type->on_failure(net->router, failure);
    else if (failure->send.id.stream.port)
        hop_node_drop(&net->node, failure->send.id, failure->send.to, failure->cause);
}

static void on_link(hop_net *net, const hop_link *link)
{
    hop_neighbours *neighbours = &net->node.neighbours;
    bool was_usable = hop_neighbours_usable(neighbours, link->neighbour);
    if (net->node.foresight)
        hop_foresight_on_link(net->node.foresight, link);
    if (!hop_neighbours_on_link(neighbours, link))
        net->node.counters[HOP_COUNTER_TABLE_FULL]++;
    bool usable = hop_neighbours_usable(neighbours, link->neighbour);
    hop_backbone_on_link(net->backbone, link->neighbour);
    hop_cell_on_link(net->cell, link->neighbour);
    if (usable != was_usable) {
        for (size_t i = 0; i < net->clusterer_count; i++)
            net->clusterers[i]->type->on_link(net->clusterers[i], link->neighbour, usable);
        net->router->type->on_link(net->router, link->neighbour, usable);
    }
    hop_circuits_on_link(net->circuits, link->neighbour, usable && !was_usable);
}

static bool on_beacon(hop_net *net, const hop_beacon *beacon)
{
    hop_beacon_parts parts;
    if (!hop_beacon_decode(beacon->fields, &parts))
        return false;
    if (hop_neighbours_on_beacon(&net->node.neighbours, beacon, &parts))
        hop_backbone_on_far_links(net->backbone);
    hop_neighbours_sample(&net->node.neighbours, beacon->from, net->node.free_slots);
    hop_reader wire = hop_reader_on(parts.wire);
    bool sound = !parts.wire.size || hop_backbone_on_wire(net->backbone, beacon->from, &wire);
    if (net->node.foresight)
        sound &= hop_foresight_on_beacon(net->node.foresight, beacon->from,
                                         parts.fields[HOP_FIELD_SIGHTING]);
    sound &= hop_cell_on_beacon(net->cell, beacon->from, parts.fields[HOP_FIELD_CELL]);
    for (size_t i = 0; i < net->clusterer_count; i++) {
        const hop_clusterer_type *type = net->clusterers[i]->type;
        sound &= type->on_beacon(net->clusterers[i], beacon->from, parts.fields[type->field]);
    }
    hop_circuits_on_beacon(net->circuits);
    return sound;
}

void hop_net_on_notice(hop_net *net, hop_time now, const hop_notice *notice)
{
    net->node.now = now;
    switch (notice->kind) {
    case HOP_NOTICE_PACKET:
        if (!on_packet(net, &notice->packet))
            net->node.counters[HOP_COUNTER_BAD_MESSAGES]++;
        break;
    case HOP_NOTICE_FAILURE:
        on_failure(net, &notice->failure);
        break;
    case HOP_NOTICE_LINK:
        on_link(net, &notice->link);
        break;
    case HOP_NOTICE_BEACON:
        if (!on_beacon(net, &notice->beacon))
            net->node.counters[HOP_COUNTER_BAD_MESSAGES]++;
        break;
    case HOP_NOTICE_CAPACITY:
        hop_node_set_free_slots(&net->node, notice->free_slots);
        break;
    case HOP_NOTICE_RESERVATION:
        hop_circuits_on_reservation(net->circuits, &notice->reservation);
        break;
    case HOP_NOTICE_KINDS:
        break;
    }
    spread_news(net);
}

static void serve_plainly(hop_net *net, const hop_app_request *request)
{
    if (request->kind == HOP_APP_DATAGRAM)
        hop_datagrams_on_app(net->datagrams, request);
    else if (request->kind >= HOP_APP_JOIN)
        hop_multicast_on_app(net->multicast, request);
    else
        hop_circuits_on_app(net->circuits, request);
}

void hop_net_on_app(hop_net *net, hop_time now, const hop_app_request *request)
{
    net->node.now = now;
    if (!hop_calls_on_app(net->calls, request))
        serve_plainly(net, request);
    spread_news(net);
}

void hop_net_on_fix(hop_net *net, hop_time now, hop_position at)
{
    net->node.now = now;
    if (net->node.foresight)
        hop_foresight_on_fix(net->node.foresight, at);
}

hop_time hop_net_deadline(const hop_net *net)
{
    return net->node.deadline;
}

void hop_net_tick(hop_net *net, hop_time now)
{
    net->node.now = now;
    net->node.deadline = HOP_NEVER;
    if (net->node.foresight)
        hop_foresight_tick(net->node.foresight);
    hop_backbone_tick(net->backbone);
    hop_flood_tick(net->flood);
    hop_cell_tick(net->cell);
    for (size_t i = 0; i < net->clusterer_count; i++)
        net->clusterers[i]->type->tick(net->clusterers[i]);
    net->router->type->tick(net->router);
    hop_circuits_tick(net->circuits);
    hop_calls_tick(net->calls);
    hop_multicast_tick(net->multicast);
    hop_datagrams_tick(net->datagrams);
    spread_news(net);
}

const uint64_t *hop_net_counters(const hop_net *net)
{
    return net->node.counters;
}

void hop_net_count(hop_net *net, hop_counter counter)
{
    net->node.counters[counter]++;
}

size_t hop_net_neighbours(const hop_net *net, hop_node_id *neighbours, size_t capacity)
{
    const hop_neighbours *table = &net->node.neighbours;
    size_t count = 0;
    for (size_t i = 0; i < table->count && count < capacity; i++)
        if (table->entries[i]->link.state == HOP_LINK_UP)
            neighbours[count++] = table->entries[i]->link.neighbour;
    return count;
}

size_t hop_net_links(const hop_net *net, hop_link *links, size_t capacity)
{
    const hop_neighbours *table = &net->node.neighbours;
    size_t count = 0;
    for (; count < table->count && count < capacity; count++)
        links[count] = table->entries[count]->link;
    return count;
}

static int by_destination(const void *a, const void *b)
{
    return ((const hop_route *)a)->to - ((const hop_route *)b)->to;
}

size_t hop_net_routes(const hop_net *net, hop_route *routes, size_t capacity)
{
    size_t count = net->router->type->routes(net->router, routes, capacity);
    if (count)
        qsort(routes, count, sizeof *routes, by_destination);
    return count;
}

hop_sighting hop_net_sighting(const hop_net *net)
{
    return net->node.foresight ? hop_foresight_self(net->node.foresight) : HOP_NO_SIGHTING;
}

bool hop_net_is_backbone(const hop_net *net)
{
    return hop_backbone_colour(net->backbone) == HOP_BLACK;
}

hop_node_id hop_net_attachment(const hop_net *net)
{
    return hop_backbone_attachment(net->backbone);
}

bool hop_net_circuit(const hop_net *net, size_t index, hop_circuit_view *view)
{
    return hop_circuits_view(net->circuits, index, view);
}

const hop_cell *hop_net_cell(const hop_net *net)
{
    return net->cell;
}

size_t hop_net_circuit_count(const hop_net *net)
{
    return hop_circuits_count(net->circuits);
}

void hop_net_clusters(const hop_net *net, hop_cluster_view *view)
{
    hop_cluster_view_clear(view);
    if (net->node.endpoint) {
        view->head = hop_cell_head(net->cell);
    } else if (net->clusterer_count) {
        const hop_clusterer *shown = net->clusterers[net->clusterer_count - 1];
        shown->type->describe(shown, view);
        if (shown == net->router->clusterer && net->router->type->entries)
            view->entries += (uint32_t)net->router->type->entries(net->router);
    }
}

const hop_clusterer *hop_net_clusterer(const hop_net *net)
{
    return net->clusterer_count ? net->clusterers[net->clusterer_count - 1] : NULL;
}
