#include "net/datagram.h"

#include <stdlib.h>
#include <utlist.h>

#include "net/hold.h"
#include "net/streams.h"

#define HOP_LIMIT 128
#define DEPARTURES_MAX 64

typedef struct {
    hop_packet_id id;
    hop_node_id to;
    uint8_t hop_limit;
    hop_layers payload;
    hop_directions directions;
} datagram;

/* A datagram that this node has sent on. If it comes back, that next hop led round a loop. */
typedef struct {
    hop_packet_id id;
    hop_node_id via;
    uint8_t hop_limit;
} departure;

struct hop_datagrams {
    hop_node *node;
    hop_router *router;
    hop_hold waiting;
    hop_time next_try;
    hop_streams delivered; /* a second try by another way can bring a packet twice */
    departure departures[DEPARTURES_MAX];
    size_t departure_count;
    hop_letter_sink sink;
    uint16_t letters_written;
};

static void encode_header(hop_writer *writer, const datagram *packet)
{
    bool directed = packet->directions.size > 0;
    hop_write_u8(writer, directed ? HOP_MESSAGE_DATAGRAM_DIRECTED : HOP_MESSAGE_DATAGRAM);
    hop_write_packet_id(writer, packet->id);
    hop_write_u16(writer, packet->to);
    hop_write_u8(writer, packet->hop_limit);
    if (directed)
        hop_write_directions(writer, &packet->directions);
}

static bool decode(hop_layers layers, datagram *packet)
{
    hop_reader reader = hop_reader_on(layers.base);
    uint8_t type = hop_read_u8(&reader);
    packet->id = hop_read_packet_id(&reader);
    packet->to = hop_read_u16(&reader);
    packet->hop_limit = hop_read_u8(&reader);
    packet->directions.size = 0;
    if (type == HOP_MESSAGE_DATAGRAM_DIRECTED)
        packet->directions = hop_read_directions(&reader);
    packet->payload = (hop_layers){hop_read_rest(&reader), layers.extra};
    return type <= HOP_MESSAGE_DATAGRAM_DIRECTED && !reader.failed && packet->to <= HOP_NODE_MAX;
}

hop_datagrams *hop_datagrams_create(hop_node *node, hop_router *router)
{
    hop_datagrams *service = calloc(1, sizeof *service);
    if (service) {
        service->node = node;
        service->router = router;
    }
    return service;
}

void hop_datagrams_destroy(hop_datagrams *service)
{
    if (service)
        hop_hold_clear(&service->waiting);
    free(service);
}

static void deliver(hop_datagrams *service, const datagram *packet)
{
    if (!packet->id.stream.port)
        service->sink.on_letter(service->sink.context, packet->id.stream.source,
                                packet->payload.base);
    else if (hop_streams_admit(&service->delivered, service->node, packet->id))
        hop_node_deliver(service->node, packet->id, packet->payload);
    else
        service->node->counters[HOP_COUNTER_DUPLICATES]++;
}

/* HOP_NOBODY when the router has no next hop but the one to avoid. May rewrite the directions. */
static hop_node_id choose(hop_router *router, datagram *packet, hop_node_id avoid)
{
    if (router->type->direct) {
        hop_errand errand = {.to = packet->to, .tried = &(hop_path){avoid != HOP_NOBODY, {avoid}}};
        hop_way way = router->type->direct(router, &errand, &packet->directions);
        packet->directions = way.directions;
        if (way.outcome != HOP_WAY_HOP_BY_HOP)
            return way.outcome == HOP_WAY_FOUND ? way.via : HOP_NOBODY;
    }
    hop_next_hops next = router->type->next_hops(router, packet->to);
    size_t choice = next.count > 0 && next.hops[0].node == avoid;
    return choice < next.count ? next.hops[choice].node : HOP_NOBODY;
}

static bool try_to_send(hop_datagrams *service, datagram packet, hop_node_id avoid)
{
    hop_node_id next = choose(service->router, &packet, avoid);
    if (next == HOP_NOBODY)
        return false;

    uint8_t buffer[HOP_PACKET_MAX];
    hop_writer base = hop_writer_on(buffer, sizeof buffer);
    encode_header(&base, &packet);
    hop_send send = {.to = next,
                     .class = packet.id.stream.port ? HOP_CLASS_DATAGRAM : HOP_CLASS_CONTROL,
                     .id = packet.id,
                     .deadline = hop_node_after(service->node, HOP_FRAMES_DATAGRAM_HOP)};
    hop_node_send_data(service->node, send, &base, packet.payload);
    service->departures[service->departure_count++ % DEPARTURES_MAX] =
        (departure){packet.id, next, packet.hop_limit};
    return true;
}

static void plan_next_try(hop_datagrams *service)
{
    service->next_try =
        hop_node_wake(service->node, hop_node_after(service->node, HOP_FRAMES_DATAGRAM_RETRY));
}

static void try_held(hop_datagrams *service, hop_held *held)
{
    datagram packet = {held->id, held->peer, held->hop_limit, .payload = held->layers};
    if (try_to_send(service, packet, HOP_NOBODY))
        hop_hold_remove(&service->waiting, held);
}

static void forward(hop_datagrams *service, datagram packet, hop_node_id avoid)
{
    hop_node *node = service->node;
    if (packet.hop_limit == 0) {
        hop_node_drop(node, packet.id, HOP_NOBODY, HOP_DROP_HOP_LIMIT);
        service->router->type->seek(service->router, packet.to, HOP_SEEK_ANOTHER);
        return;
    }
    packet.hop_limit--;
    if (try_to_send(service, packet, avoid))
        return;
    hop_held *held = hop_hold_add(&service->waiting, node, packet.id, packet.payload);
    if (held) {
        held->peer = packet.to;
        held->hop_limit = packet.hop_limit;
        if (service->waiting.count == 1)
            plan_next_try(service);
    }
    service->router->type->seek(service->router, packet.to,
                                avoid == HOP_NOBODY ? HOP_SEEK_ANY : HOP_SEEK_ANOTHER);
}

static void route(hop_datagrams *service, const datagram *packet)
{
    hop_router *router = service->router;
    if (packet->to == service->node->id) {
        deliver(service, packet);
        return;
    }
    if (packet->id.stream.source == service->node->id && router->type->on_own_datagram)
        router->type->on_own_datagram(router, packet->to);
    forward(service, *packet, HOP_NOBODY);
}

void hop_datagrams_on_app(hop_datagrams *service, const hop_app_request *request)
{
    hop_node *node = service->node;
    datagram packet = {{{node->id, request->port}, request->sequence},
                       request->to,
                       HOP_LIMIT,
                       .payload = request->layers};
    if (!hop_layers_fit_payload(packet.payload))
        hop_node_drop(node, packet.id, HOP_NOBODY, HOP_DROP_TOO_BIG);
    else if (packet.to > HOP_NODE_MAX)
        hop_node_drop(node, packet.id, HOP_NOBODY, HOP_DROP_NO_ROUTE);
    else
        route(service, &packet);
}

void hop_datagrams_set_sink(hop_datagrams *service, hop_letter_sink sink)
{
    service->sink = sink;
}

void hop_datagrams_write(hop_datagrams *service, hop_node_id to, hop_bytes letter)
{
    if (to != service->node->id)
        hop_datagrams_on_app(service,
                             &(hop_app_request){HOP_APP_DATAGRAM, 0, service->letters_written++, to,
                                                .layers.base = letter});
}

/* Tells a router that can loop of the next hops that the datagram shows to be wrong. */
static void break_loops(hop_datagrams *service, const datagram *packet, hop_node_id from)
{
    hop_router *router = service->router;
    if (!router->type->shun || packet->to == service->node->id)
        return;
    for (size_t i = 0; i < DEPARTURES_MAX; i++) {
        departure *past = &service->departures[i];
        if (hop_packet_id_equal(past->id, packet->id) && packet->hop_limit < past->hop_limit) {
            router->type->shun(router, packet->to, past->via);
            service->node->counters[HOP_COUNTER_DATAGRAM_LOOPS]++;
            *past = (departure){0};
        }
    }
    hop_next_hops next = router->type->next_hops(router, packet->to);
    if (next.count && next.hops[0].node == from)
        router->type->shun(router, packet->to, from);
}

bool hop_datagrams_on_packet(hop_datagrams *service, const hop_arrival *arrival)
{
    datagram packet;
    if (!decode(arrival->layers, &packet))
        return false;
    hop_node_heard(service->node, packet.id, arrival->from);
    if (service->node->endpoint && packet.to != service->node->id) {
        hop_node_drop(service->node, packet.id, HOP_NOBODY, HOP_DROP_NO_ROUTE);
        return true;
    }
    break_loops(service, &packet, arrival->from);
    route(service, &packet);
    return true;
}

void hop_datagrams_on_failure(hop_datagrams *service, const hop_failure *failure)
{
    datagram packet;
    if (hop_failure_is_of_link(failure) && decode(failure->send.layers, &packet))
        forward(service, packet, failure->send.to);
    else
        hop_node_drop(service->node, failure->send.id, failure->send.to, failure->cause);
}

void hop_datagrams_on_route(hop_datagrams *service, hop_route_news news)
{
    hop_held *held, *next;
    DL_FOREACH_SAFE(service->waiting.first, held, next) {
        if (held->peer != news.to)
            continue;
        if (news.reachable)
            try_held(service, held);
        else
            hop_hold_drop(&service->waiting, service->node, held, HOP_DROP_NO_ROUTE);
    }
}

static bool may_wait_on(const hop_datagrams *service, const hop_held *held)
{
    const hop_router *router = service->router;
    return router->type->is_seeking && router->type->is_seeking(router, held->peer) &&
           hop_node_within(service->node, held->since, HOP_FRAMES_HOLD_SOUGHT);
}

void hop_datagrams_tick(hop_datagrams *service)
{
    hop_node *node = service->node;
    hop_hold *waiting = &service->waiting;
    hop_held *held, *next;
    DL_FOREACH_SAFE(waiting->first, held, next) {
        if (!hop_node_expired(node, held->since, HOP_FRAMES_HOLD))
            break;
        if (!may_wait_on(service, held))
            hop_hold_drop(waiting, node, held, HOP_DROP_NO_ROUTE);
    }
    if (!waiting->first || !hop_node_due(node, service->next_try))
        return;

    /* The router has no news for a packet whose only next hop failed once, and still stands. */
    DL_FOREACH_SAFE(waiting->first, held, next)
        try_held(service, held);
    plan_next_try(service);
}
