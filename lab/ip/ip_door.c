#include "lab/ip/ip_door.h"

#include <stdlib.h>
#include <string.h>

#include "hw/netns.h"
#include "hw/wall_clock.h"
#include "lab/ip/gateway.h"

#define PACKETS_A_POLL 32

typedef struct {
    hop_door door;
    hop_doors *doors;
    hop_tun *tun;
    hop_gateway *gateway;
} ip_door;

static void request(void *context, const hop_app_request *request)
{
    hop_doors_request(((ip_door *)context)->doors, request);
}

static bool deliver(void *context, hop_bytes packet)
{
    return hop_tun_write(((ip_door *)context)->tun, packet);
}

static bool is_ours(void *context, const hop_ip_address *address)
{
    return hop_tun_has_address(((ip_door *)context)->tun, address);
}

static void count_one(void *context, hop_counter counter)
{
    hop_doors_count(((ip_door *)context)->doors, counter);
}

static bool poll_host(hop_door *door, hop_time now)
{
    ip_door *self = (ip_door *)door;
    hop_gateway_tick(self->gateway, now);
    int taken = 0;
    for (hop_bytes packet; taken < PACKETS_A_POLL && hop_tun_read(self->tun, &packet); taken++)
        hop_gateway_on_packet(self->gateway, now, packet);
    return taken > 0;
}

static void on_notice(hop_door *door, hop_time now, const hop_app_notice *notice)
{
    hop_gateway_on_notice(((ip_door *)door)->gateway, now, notice);
}

static void on_restart(hop_door *door, hop_time now)
{
    (void)now;
    hop_gateway_on_restart(((ip_door *)door)->gateway);
}

static void close_door(hop_door *door)
{
    ip_door *self = (ip_door *)door;
    hop_gateway_destroy(self->gateway);
    hop_tun_close(self->tun);
    free(self);
}

bool hop_ip_door_open(hop_doors *doors, const hop_live *live, size_t node, hop_door **door,
                      hop_error *error)
{
    const hop_tun_config *tun = &live->scenario->flowgraph->nodes[node].tun;
    *door = NULL;
    if (!tun->name)
        return true;
    ip_door *self = calloc(1, sizeof *self);
    if (!self)
        return hop_fail_memory(error);
    self->doors = doors;
    self->door = (hop_door){.first_port = HOP_IP_DOOR_FIRST_PORT,
                            .last_port = HOP_IP_DOOR_LAST_PORT,
                            .poll = poll_host,
                            .on_notice = on_notice,
                            .on_restart = on_restart,
                            .close = close_door};
    hop_gateway_config config = {hop_frame_length(&live->scenario->plan), HOP_IP_DOOR_FIRST_PORT,
                                 HOP_IP_DOOR_LAST_PORT, tun->addresses, (uint16_t)hop_wall_time()};
    self->gateway = hop_gateway_create(
        &config, (hop_gateway_outputs){self, request, deliver, is_ours, count_one});
    self->tun = self->gateway || hop_fail_memory(error) ? hop_tun_open(tun, error) : NULL;
    if (!self->tun) {
        close_door(&self->door);
        return false;
    }
    *door = &self->door;
    return true;
}

static bool clash(const hop_tun_config *a, const hop_tun_config *b)
{
    return a->name && b->name && strcmp(a->name, b->name) == 0 &&
           strcmp(a->netns ? a->netns : "", b->netns ? b->netns : "") == 0;
}

bool hop_ip_doors_check(const hop_node_spec *nodes, size_t count, hop_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (!nodes[i].tun.name)
            continue;
        for (size_t other = i + 1; other < count; other++)
            if (clash(&nodes[i].tun, &nodes[other].tun))
                return hop_fail(error, HOP_BAD_INPUT,
                                "nodes %u and %u both want the interface %s in one namespace; "
                                "give each a tun.netns of its own",
                                nodes[i].id, nodes[other].id, nodes[i].tun.name);
        if (!hop_tun_check(&nodes[i].tun, error))
            return hop_fail_in(error, "node %u", nodes[i].id);
    }
    return true;
}

void hop_ip_doors_clear_up(const hop_node_spec *nodes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (nodes[i].tun.netns)
            hop_netns_clear_up(nodes[i].tun.netns);
}
