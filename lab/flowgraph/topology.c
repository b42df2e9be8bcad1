/* Turns a topology file into a flowgraph's nodes and links. */
#include "lab/flowgraph/topology.h"

#include <stdlib.h>

#include "lab/flowgraph/sections.h"
#include "lab/topology/netjson.h"

static bool take_links(hop_reading *reading, const hop_topology *topology,
                       hop_channel_spec *channel)
{
    hop_pool **pool = &reading->flowgraph->pool;
    size_t count = topology->link_count;
    hop_timeline_point *levels = hop_pool_take(pool, count, sizeof *levels, reading->error);
    channel->links = hop_pool_take(pool, count, sizeof *channel->links, reading->error);
    if (!levels || !channel->links)
        return false;
    for (size_t i = 0; i < count; i++) {
        levels[i].value = topology->links[i].snr_db;
        channel->links[i] = (hop_link_spec){.from = (hop_node_id)topology->links[i].from,
                                            .to = (hop_node_id)topology->links[i].to,
                                            .snr_db = {&levels[i], 1}};
    }
    channel->link_count = count;
    return true;
}

static bool read_topology(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                          void *field)
{
    const hop_value *links = hop_value_given(value->parent, "links");
    if (links)
        return hop_value_fail(reading->error, hop_value_culprit(value, links),
                              "topology and links both say who hears whom; keep one");
    const char *path;
    hop_topology topology = {0};
    bool good = hop_type_file.read(reading, setting, value, (void *)&path) &&
                hop_netjson_read(&topology, path, reading->error) &&
                hop_nodes_declare(reading, value, NULL, topology.node_count) &&
                take_links(reading, &topology, field);
    free(topology.links);
    return good;
}

const hop_setting_type hop_type_topology = {read_topology, "a file's path", NULL};
