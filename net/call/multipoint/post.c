#include "net/call/multipoint/post.h"

hop_path hop_way_back(const hop_path *path, hop_node_id from)
{
    hop_path way = {0};
    for (int i = hop_path_find(path, from); i >= 0; i--)
        hop_path_append(&way, path->nodes[i]);
    return way;
}

hop_path hop_way_on(const hop_path *path, hop_node_id from)
{
    hop_path way = {0};
    for (int i = hop_path_find(path, from); i >= 0 && i < path->length; i++)
        hop_path_append(&way, path->nodes[i]);
    return way;
}

void hop_multipoint_send(hop_call_service *service, const hop_multipoint_message *message)
{
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_multipoint_encode(&writer, message);
    hop_path rest = hop_way_on(&message->way, service->node->id);
    if (message->way.length == 1)
        hop_call_write(service, hop_way_end(&message->way), hop_written(&writer));
    else if (rest.length > 1)
        hop_node_send_control(service->node, rest.nodes[1], &writer);
}

void hop_multipoint_flood(hop_call_service *service, const hop_multipoint_message *message,
                          hop_flood_reach reach, const hop_flooded *copy)
{
    uint8_t buffer[HOP_CONTROL_MAX];
    hop_writer writer = hop_writer_on(buffer, sizeof buffer);
    hop_multipoint_encode(&writer, message);
    hop_layers payload = {.base = hop_written(&writer)};
    if (copy)
        hop_flood_pass_on(service->router->flood, copy, (hop_packet_id){0}, payload);
    else
        hop_flood_start(service->router->flood, reach, (hop_packet_id){0}, payload);
}
