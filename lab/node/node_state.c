#include "lab/node/node_state.h"

#include <stdlib.h>

enum { COUNTS_BYTES = 8, NEIGHBOUR_BYTES = 2, ROUTE_BYTES = 5 };

static void write_state(hop_writer *body, const hop_node_state *state)
{
    hop_write_u32(body, (uint32_t)state->circuit_count);
    hop_write_u8(body, state->backbone);
    hop_write_u8(body, (uint8_t)state->neighbour_count);
    hop_write_u16(body, (uint16_t)state->route_count);
    for (size_t i = 0; i < state->neighbour_count; i++)
        hop_write_u16(body, state->neighbours[i]);
    for (size_t i = 0; i < state->route_count; i++) {
        hop_write_u16(body, state->routes[i].to);
        hop_write_u16(body, state->routes[i].via);
        hop_write_u8(body, state->routes[i].hops);
    }
    hop_cluster_view_encode(body, state->clusters);
}

bool hop_node_state_encode(hop_writer *body, const hop_net *net, size_t node_count)
{
    size_t size = COUNTS_BYTES + HOP_NEIGHBOURS_MAX * NEIGHBOUR_BYTES + node_count * ROUTE_BYTES +
                  HOP_VIEW_BYTES_MAX;
    *body = hop_writer_on(malloc(size), size);
    hop_node_id neighbours[HOP_NEIGHBOURS_MAX];
    hop_route *routes = calloc(node_count, sizeof *routes);
    bool allocated = body->data && routes;
    hop_cluster_view clusters;
    hop_cluster_view_clear(&clusters);
    hop_node_state state = {.neighbours = neighbours, .routes = routes, .clusters = &clusters};
    if (allocated && net) {
        state.neighbour_count = hop_net_neighbours(net, neighbours, HOP_NEIGHBOURS_MAX);
        state.route_count = hop_net_routes(net, routes, node_count);
        state.circuit_count = hop_net_circuit_count(net);
        state.backbone = hop_net_is_backbone(net);
        hop_net_clusters(net, &clusters);
    }
    if (allocated)
        write_state(body, &state);
    free(routes);
    return allocated;
}

bool hop_node_state_deliver(const hop_message *message, hop_node_id id, hop_collector *collector,
                            hop_error *error)
{
    hop_reader body = hop_reader_on(message->body);
    hop_node_id neighbours[HOP_NEIGHBOURS_MAX];
    hop_cluster_view clusters;
    hop_node_state state = {.id = id, .neighbours = neighbours, .clusters = &clusters};
    state.circuit_count = hop_read_u32(&body);
    state.backbone = hop_read_below(&body, 2);
    state.neighbour_count = hop_read_below(&body, HOP_NEIGHBOURS_MAX + 1);
    state.route_count = hop_read_u16(&body);
    hop_route *routes = calloc(state.route_count + 1, sizeof *routes);
    if (!routes)
        return hop_fail_memory(error);
    state.routes = routes;
    for (size_t i = 0; i < state.neighbour_count; i++)
        neighbours[i] = hop_read_u16(&body);
    for (size_t i = 0; i < state.route_count; i++) {
        routes[i].to = hop_read_u16(&body);
        routes[i].via = hop_read_u16(&body);
        routes[i].hops = hop_read_u8(&body);
    }
    bool sound = hop_cluster_view_decode(&body, &clusters) && hop_reader_done(&body);
    if (sound)
        hop_collector_on_state(collector, &state);
    free(routes);
    return sound || hop_message_fail(message, error);
}
