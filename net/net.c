/* Wires the network layer's parts together, and hands each message to the one that it is for. */
#include "net/net.h"

#include <stdlib.h>

#include "net/circuit/engine.h"
#include "net/datagram.h"
#include "net/multicast/multicast.h"

struct hop_net {
    hop_node node;
    hop_backbone *backbone;
    hop_flood *flood;
    hop_router *router;
    hop_datagrams *datagrams;
    hop_multicast *multicast;
    hop_circuits *circuits;
};

hop_net *hop_net_create(const hop_net_config *config, hop_net_outputs outputs, hop_time now)
{
    hop_net *net = calloc(1, sizeof *net);
    if (!net)
        return NULL;
    /* The time goes into the seed so that a node that restarts does not repeat its tokens. */
    uint64_t seed = hop_hash(config->seed, (uint64_t)now);
    net->node = (hop_node){.id = config->id,
                           .frame = config->frame,
                           .now = now,
                           .deadline = HOP_NEVER,
                           .random = hop_random_stream(seed, "net", config->id),
                           .outputs = outputs};
    net->backbone = hop_backbone_create(&net->node, config->wire_hop_limit);
    net->flood = hop_flood_create(&net->node, net->backbone, config->plain_flooding);
    net->router = hop_router_create(config->router, &net->node, net->backbone, net->flood);
    net->datagrams = hop_datagrams_create(&net->node, net->router);
    net->multicast = hop_multicast_create(&net->node, net->flood, net->backbone);
    net->circuits = hop_circuits_create(&net->node, net->router);
    if (net->backbone && net->flood && net->router && net->datagrams && net->multicast &&
        net->circuits)
        return net;
    hop_net_destroy(net);
    return NULL;
}

void hop_net_destroy(hop_net *net)
{
    if (!net)
        return;
    hop_circuits_destroy(net->circuits);
    hop_multicast_destroy(net->multicast);
    hop_datagrams_destroy(net->datagrams);
    if (net->router)
        net->router->type->destroy(net->router);
    hop_flood_destroy(net->flood);
    hop_backbone_destroy(net->backbone);
    hop_neighbours_clear(&net->node.neighbours);
    free(net);
}

static void spread_route_news(hop_net *net)
{
    for (hop_route_news news; hop_router_take_news(net->router, &news);) {
        hop_circuits_on_route(net->circuits, news);
        hop_datagrams_on_route(net->datagrams, news);
    }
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
    if (part_of(copy.arrival.layers) == HOP_PART_MULTICAST)
        return hop_multicast_on_packet(net->multicast, &copy.arrival, &copy);
    return net->router->type->on_message(net->router, &copy.arrival, &copy);
}

static bool on_packet(hop_net *net, const hop_arrival *arrival)
{
    switch (part_of(arrival->layers)) {
    case HOP_PART_DATAGRAM:
        return hop_datagrams_on_packet(net->datagrams, arrival);
    case HOP_PART_CIRCUIT:
        return hop_circuits_on_packet(net->circuits, arrival);
    case HOP_PART_MULTICAST:
        return hop_multicast_on_packet(net->multicast, arrival, NULL);
    case HOP_PART_WIRE:
        return on_wire_packet(net, arrival);
    case HOP_PART_FLOOD:
        return on_flood(net, arrival);
    default:
        return net->router->type->on_message(net->router, arrival, NULL);
    }
}

/* A router's own messages need no second try here: its timers see to that. */
static void on_failure(hop_net *net, const hop_failure *failure)
{
    unsigned part = part_of(failure->send.layers);
    if (part == HOP_PART_DATAGRAM)
        hop_datagrams_on_failure(net->datagrams, failure);
    else if (part == HOP_PART_CIRCUIT)
        hop_circuits_on_failure(net->circuits, failure);
    else if (failure->send.id.stream.port)
        hop_node_drop(&net->node, failure->send.id, failure->send.to, failure->cause);
}

static void on_link(hop_net *net, const hop_link *link)
{
    hop_neighbours *neighbours = &net->node.neighbours;
    bool was_usable = hop_neighbours_usable(neighbours, link->neighbour);
    if (!hop_neighbours_on_link(neighbours, link))
        net->node.counters[HOP_COUNTER_TABLE_FULL]++;
    bool usable = hop_neighbours_usable(neighbours, link->neighbour);
    hop_backbone_on_link(net->backbone, link->neighbour);
    if (usable != was_usable)
        net->router->type->on_link(net->router, link->neighbour, usable);
    hop_circuits_on_link(net->circuits, link->neighbour, usable && !was_usable);
}

static void on_beacon(hop_net *net, const hop_beacon *beacon)
{
    hop_reader fields = hop_reader_on(beacon->fields);
    if (hop_neighbours_on_beacon(&net->node.neighbours, beacon, hop_read_u8(&fields)))
        hop_backbone_on_far_links(net->backbone);
    if (fields.rest.size && !hop_backbone_on_wire(net->backbone, beacon->from, &fields))
        net->node.counters[HOP_COUNTER_BAD_MESSAGES]++;
    hop_circuits_on_beacon(net->circuits);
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
        on_beacon(net, &notice->beacon);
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
    spread_route_news(net);
}

void hop_net_on_app(hop_net *net, hop_time now, const hop_app_request *request)
{
    net->node.now = now;
    if (request->kind == HOP_APP_DATAGRAM)
        hop_datagrams_on_app(net->datagrams, request);
    else if (request->kind >= HOP_APP_JOIN)
        hop_multicast_on_app(net->multicast, request);
    else
        hop_circuits_on_app(net->circuits, request);
    spread_route_news(net);
}

hop_time hop_net_deadline(const hop_net *net)
{
    return net->node.deadline;
}

void hop_net_tick(hop_net *net, hop_time now)
{
    net->node.now = now;
    net->node.deadline = HOP_NEVER;
    hop_backbone_tick(net->backbone);
    hop_flood_tick(net->flood);
    net->router->type->tick(net->router);
    hop_circuits_tick(net->circuits);
    hop_multicast_tick(net->multicast);
    hop_datagrams_tick(net->datagrams);
    spread_route_news(net);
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

size_t hop_net_circuit_count(const hop_net *net)
{
    return hop_circuits_count(net->circuits);
}
