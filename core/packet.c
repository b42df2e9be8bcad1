#include "core/packet.h"

#include <math.h>

hop_layers hop_layers_copy(uint8_t *buffer, hop_layers layers)
{
    hop_writer writer = hop_writer_on(buffer, layers.base.size + layers.extra.size);
    hop_write_bytes(&writer, layers.base);
    hop_write_bytes(&writer, layers.extra);
    return (hop_layers){{buffer, layers.base.size}, {buffer + layers.base.size, layers.extra.size}};
}

int hop_path_find(const hop_path *path, hop_node_id node)
{
    for (int i = 0; i < path->length; i++)
        if (path->nodes[i] == node)
            return i;
    return -1;
}

hop_path hop_path_after(const hop_path *path, hop_node_id node)
{
    hop_path rest = {0};
    for (int i = hop_path_find(path, node) + 1; i < path->length; i++)
        rest.nodes[rest.length++] = path->nodes[i];
    return rest;
}

bool hop_path_append(hop_path *path, hop_node_id node)
{
    if (path->length == HOP_PATH_MAX)
        return false;
    path->nodes[path->length++] = node;
    return true;
}

void hop_write_stream(hop_writer *writer, hop_stream stream)
{
    hop_write_u16(writer, stream.source);
    hop_write_u16(writer, stream.port);
}

void hop_write_packet_id(hop_writer *writer, hop_packet_id id)
{
    hop_write_stream(writer, id.stream);
    hop_write_u16(writer, id.sequence);
}

void hop_write_layers(hop_writer *writer, hop_layers layers)
{
    hop_write_sized(writer, layers.base);
    hop_write_sized(writer, layers.extra);
}

void hop_write_path(hop_writer *writer, const hop_path *path)
{
    hop_write_u8(writer, path->length);
    for (int i = 0; i < path->length; i++)
        hop_write_u16(writer, path->nodes[i]);
}

/* Added to the byte of priority and roaming, when a minimum rate follows. */
#define ADAPTS (HOP_ROAMING_KINDS * (HOP_PRIORITY_MAX + 1u))

void hop_write_demand(hop_writer *writer, hop_demand demand)
{
    hop_write_float(writer, demand.rate);
    hop_write_u16(writer, demand.base_bytes);
    hop_write_u16(writer, demand.extra_bytes);
    hop_write_u16(writer, demand.max_delay_ms);
    bool adapts = demand.min_rate > 0;
    unsigned packed = demand.roaming * (HOP_PRIORITY_MAX + 1u) + demand.priority;
    hop_write_u8(writer, (uint8_t)(packed + (adapts ? ADAPTS : 0)));
    if (adapts)
        hop_write_float(writer, demand.min_rate);
}

hop_stream hop_read_stream(hop_reader *reader)
{
    hop_stream stream;
    stream.source = hop_read_u16(reader);
    stream.port = hop_read_u16(reader);
    return stream;
}

hop_packet_id hop_read_packet_id(hop_reader *reader)
{
    hop_packet_id id;
    id.stream = hop_read_stream(reader);
    id.sequence = hop_read_u16(reader);
    return id;
}

hop_layers hop_read_layers(hop_reader *reader)
{
    hop_layers layers;
    layers.base = hop_read_sized(reader);
    layers.extra = hop_read_sized(reader);
    return layers;
}

hop_path hop_read_path(hop_reader *reader)
{
    hop_path path = {.length = hop_read_below(reader, HOP_PATH_MAX + 1)};
    for (int i = 0; i < path.length; i++)
        path.nodes[i] = hop_read_u16(reader);
    return path;
}

hop_demand hop_read_demand(hop_reader *reader)
{
    hop_demand demand;
    demand.rate = hop_read_float(reader);
    demand.base_bytes = hop_read_u16(reader);
    demand.extra_bytes = hop_read_u16(reader);
    demand.max_delay_ms = hop_read_u16(reader);
    uint8_t packed = hop_read_below(reader, 2 * ADAPTS);
    demand.min_rate = packed >= ADAPTS ? hop_read_float(reader) : 0;
    demand.priority = packed % (HOP_PRIORITY_MAX + 1);
    demand.roaming = packed % ADAPTS / (HOP_PRIORITY_MAX + 1);
    if (!isfinite(demand.rate) || demand.rate <= 0 ||
        !(demand.min_rate >= 0 && demand.min_rate <= demand.rate))
        reader->failed = true;
    return demand;
}
