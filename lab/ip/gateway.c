/* Sorts each packet to its service, and holds those whose node is still being sought. */
#include "lab/ip/gateway.h"

#include <stdlib.h>
#include <string.h>
#include <utlist.h>

#include "lab/ip/expedited.h"
#include "lab/ip/groups.h"
#include "lab/ip/reports.h"
#include "lab/ip/resolver.h"

#define HELD_MAX 128
#define HELD_EACH_MAX 48 /* for one address: the fragments of the largest IP packet */

typedef struct held {
    struct held *next;
    hop_ip_packet packet;
    uint8_t bytes[];
} held;

struct hop_gateway {
    hop_outlet outlet;
    hop_resolver resolver;
    hop_ip_groups groups;
    hop_expedited expedited;
    held *waiting;
};

hop_gateway *hop_gateway_create(const hop_gateway_config *config, hop_gateway_outputs outputs)
{
    hop_gateway *gateway = calloc(1, sizeof *gateway);
    if (gateway)
        gateway->outlet = (hop_outlet){.config = *config, .outputs = outputs};
    return gateway;
}

void hop_gateway_destroy(hop_gateway *gateway)
{
    if (!gateway)
        return;
    held *item, *next;
    for (item = gateway->waiting; item; item = next) {
        next = item->next;
        free(item);
    }
    free(gateway);
}

static void send_to_node(hop_gateway *gateway, const hop_ip_packet *packet, hop_node_id node)
{
    hop_outlet *outlet = &gateway->outlet;
    hop_outlet_count(outlet, HOP_COUNTER_IP_SENT);
    if (packet->dscp == HOP_IP_EXPEDITED &&
        hop_expedited_send(&gateway->expedited, outlet, node, packet->whole))
        return;
    unsigned lane = HOP_LANE_UNICAST + (unsigned)(hop_ip_packet_flow(packet) % HOP_UNICAST_LANES);
    hop_outlet_send(outlet, HOP_APP_DATAGRAM, lane, node, packet->whole);
}

static void send_to_group(hop_gateway *gateway, const hop_ip_packet *packet, hop_node_id group)
{
    hop_outlet_count(&gateway->outlet, HOP_COUNTER_IP_SENT);
    hop_outlet_send(&gateway->outlet, HOP_APP_MULTICAST, HOP_LANE_GROUPS, group, packet->whole);
}

static bool hold(hop_gateway *gateway, const hop_ip_packet *packet)
{
    size_t all = 0, alike = 0;
    for (const held *item = gateway->waiting; item; item = item->next, all++)
        alike += hop_ip_address_equal(&item->packet.destination, &packet->destination);
    bool has_room = all < HELD_MAX && alike < HELD_EACH_MAX;
    held *item = has_room ? malloc(sizeof *item + packet->whole.size) : NULL;
    if (!item)
        return false;
    memcpy(item->bytes, packet->whole.data, packet->whole.size);
    hop_ip_packet_parse((hop_bytes){item->bytes, packet->whole.size}, &item->packet);
    LL_APPEND(gateway->waiting, item);
    return true;
}

static void release_held(hop_gateway *gateway)
{
    for (held **link = &gateway->waiting; *link;) {
        held *item = *link;
        const hop_ip_address *address = &item->packet.destination;
        hop_node_id node = hop_resolver_find(&gateway->resolver, &gateway->outlet, address);
        if (node == HOP_NOBODY && hop_resolver_is_seeking(&gateway->resolver, address)) {
            link = &item->next;
            continue;
        }
        if (node != HOP_NOBODY)
            send_to_node(gateway, &item->packet, node);
        else
            hop_outlet_count(&gateway->outlet, HOP_COUNTER_IP_UNRESOLVED);
        *link = item->next;
        free(item);
    }
}

static void send_unicast(hop_gateway *gateway, const hop_ip_packet *packet)
{
    release_held(gateway); /* so that this packet does not overtake them */
    hop_resolver_seek(&gateway->resolver, &gateway->outlet, &packet->destination);
    hop_node_id node =
        hop_resolver_find(&gateway->resolver, &gateway->outlet, &packet->destination);
    if (node != HOP_NOBODY)
        send_to_node(gateway, packet, node);
    else if (!hold(gateway, packet))
        hop_outlet_count(&gateway->outlet, HOP_COUNTER_IP_UNRESOLVED);
}

static bool is_broadcast(const hop_gateway *gateway, const hop_ip_address *address)
{
    static const hop_ip_prefix everywhere = {.address.version = 4};
    hop_ip_prefixes subnets = gateway->outlet.config.subnets;
    for (size_t i = 0; i < subnets.count; i++)
        if (hop_ip_is_broadcast_of(address, &subnets.items[i]))
            return true;
    return hop_ip_is_broadcast_of(address, &everywhere);
}

static void on_interest(void *context, const hop_ip_address *group, bool listens)
{
    hop_gateway *gateway = context;
    hop_ip_groups_on_interest(&gateway->groups, &gateway->outlet, group, listens);
}

/* False when it makes no sense. */
static bool send_packet(hop_gateway *gateway, const hop_ip_packet *packet)
{
    if (hop_ip_is_link_talk(packet))
        return hop_ip_read_report(packet, on_interest, gateway);
    if (hop_ip_is_multicast(&packet->destination))
        send_to_group(gateway, packet, hop_ip_group_of(&packet->destination));
    else if (is_broadcast(gateway, &packet->destination))
        send_to_group(gateway, packet, HOP_EVERYONE);
    else if (hop_ip_is_unicast(&packet->destination))
        send_unicast(gateway, packet);
    else
        return false;
    return true;
}

void hop_gateway_on_packet(hop_gateway *gateway, hop_time now, hop_bytes bytes)
{
    gateway->outlet.now = now;
    hop_ip_packet packet;
    if (!hop_ip_packet_parse(bytes, &packet) || !send_packet(gateway, &packet))
        hop_outlet_count(&gateway->outlet, HOP_COUNTER_IP_MALFORMED);
}

/* No gateway sends link talk, and a router advertisement from the air could reconfigure the host.
 */
static bool receive(hop_gateway *gateway, hop_stream stream, hop_bytes bytes)
{
    hop_outlet *outlet = &gateway->outlet;
    if (stream.port == outlet->config.first_port + HOP_LANE_RESOLVER)
        return hop_resolver_on_message(&gateway->resolver, outlet, stream.source, bytes);
    hop_ip_packet packet;
    if (!hop_ip_packet_parse(bytes, &packet) || hop_ip_is_link_talk(&packet))
        return false;
    hop_resolver_learn(&gateway->resolver, outlet, &packet.source, stream.source);
    if (outlet->outputs.deliver(outlet->outputs.context, bytes))
        hop_outlet_count(outlet, HOP_COUNTER_IP_RECEIVED);
    return true;
}

void hop_gateway_on_notice(hop_gateway *gateway, hop_time now, const hop_app_notice *notice)
{
    gateway->outlet.now = now;
    if (notice->kind != HOP_APP_DELIVERED)
        hop_expedited_on_answer(&gateway->expedited, &gateway->outlet, notice->id.stream.port,
                                notice->kind == HOP_APP_ADMITTED);
    else if (!receive(gateway, notice->id.stream, notice->layers.base))
        hop_outlet_count(&gateway->outlet, HOP_COUNTER_IP_MALFORMED);
}

void hop_gateway_on_restart(hop_gateway *gateway)
{
    gateway->expedited.count = 0;
    gateway->groups.next_query = HOP_LONG_AGO; /* the host's answers renew the joins */
}

void hop_gateway_tick(hop_gateway *gateway, hop_time now)
{
    gateway->outlet.now = now;
    hop_resolver_tick(&gateway->resolver, &gateway->outlet);
    release_held(gateway);
    hop_expedited_tick(&gateway->expedited, &gateway->outlet);
    hop_ip_groups_tick(&gateway->groups, &gateway->outlet);
}
