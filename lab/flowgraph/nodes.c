/* The `nodes` section: a count, or a list. */
#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"
#include "lab/flowgraph/device.h"
#include "lab/flowgraph/sections.h"
#include "net/cluster/address.h"

static const char *role_name(size_t index)
{
    static const char *const names[] = {
        [HOP_ROLE_SWITCH] = "switch", [HOP_ROLE_ENDPOINT] = "endpoint", NULL};
    return names[index];
}

static const hop_setting settings[] = {
    {"id", &hop_type_whole, HOP_FIELD(hop_node_spec, id), .high = HOP_NODE_MAX,
     .help = "The node's address."},
    {"role", &hop_type_choice, HOP_FIELD(hop_node_spec, role), .choice = role_name,
     .preset = "switch", .help = "An endpoint sends and receives, and relays nothing for others."},
    {"roaming_level", &hop_type_whole, HOP_FIELD(hop_node_spec, roaming_level),
     .high = HOP_LEVELS_MAX, .preset = "0",
     .help = "Under the `hierarchy` router, an endpoint's location is updated only when it leaves "
             "its cluster at this level. Within that, it is paged."},
    {"at", &hop_type_standing, HOP_FIELD(hop_node_spec, track), HOP_ANY_COORDINATE,
     .if_absent = "from `mobility`, or else [0, 0]", .help = "Where it stands."},
    {"path", &hop_type_path, HOP_FIELD(hop_node_spec, track), HOP_ANY_COORDINATE,
     .if_absent = "none",
     .help = "Where it goes, in place of `at`: straight between the waypoints, and still outside "
             "them. Two at one time make a jump."},
    {"ppm", &hop_type_quantity, HOP_FIELD(hop_node_spec, ppm), HOP_UNIT_PPM, -200, 200,
     .preset = "0", .help = "Its crystal's error, which moves its carrier and its sample clock."},
    {"pps", &hop_type_flag, HOP_FIELD(hop_node_spec, pps), .preset = "false",
     .help = "Whether it has a GPS receiver's pulse per second, and holds its slots to it."},
    {"fix", &hop_type_flag, HOP_FIELD(hop_node_spec, fix), .preset = "true",
     .help = "Whether it is told [its position](prediction.md), where it has one."},
    {"gpsd", &hop_type_whole, HOP_FIELD(hop_node_spec, gpsd), .low = 1, .high = UINT16_MAX,
     .if_absent = "none",
     .help = "Under `up`, it takes its position from the gpsd on this port of its host, usually "
             "2947, and from nowhere else. Needs `mobility.origin`."},
    {"trie", &hop_type_kept_file, HOP_FIELD(hop_node_spec, trie), .if_absent = "none",
     .help = "Under `up`, the file in which it keeps the habits that it has learnt."},
    {"device", &hop_type_device_line, HOP_FIELD(hop_node_spec, device),
     .if_absent = "the simulated channel",
     .help = "The real radio on which `up` puts it [on the air](on-the-air.md)."},
    {"power_on", &hop_type_time, HOP_FIELD(hop_node_spec, power_on), HOP_ANY_TIME, .preset = "0 s",
     .help = "When it is switched on."},
    {"power_off", &hop_type_end_time, HOP_FIELD(hop_node_spec, power_off), HOP_ANY_TIME,
     .preset = "never", .help = "When it is switched off, with no warning to its neighbours."},
    {"tun", &hop_type_section, HOP_FIELD(hop_node_spec, tun), .section = &hop_section_tun,
     .if_absent = "none", .help = "An interface for [IP programs](ip.md), under `up`."},
    {"apps", &hop_type_section, HOP_FIELD(hop_node_spec, apps), .section = &hop_section_remote_apps,
     .if_absent = "none",
     .help = "A socket for [apps on other hosts](apps.md#from-another-host), under `up`."},
    {0},
};

static bool has_origin(const hop_value *root)
{
    const hop_value *mobility = hop_value_given(root, "mobility");
    return mobility && hop_value_given(mobility, "origin");
}

static bool finish_node(hop_reading *reading, const hop_value *mapping, void *target)
{
    const hop_node_spec *node = target;
    const hop_value *at = hop_value_given(mapping, "at"), *path = hop_value_given(mapping, "path");
    if (at && path)
        return hop_value_fail(reading->error, hop_value_culprit(path, at),
                              "at and path both place node %u; keep one", node->id);
    if (node->gpsd && !has_origin(mapping->parent->parent))
        return hop_value_fail(reading->error, hop_value_given(mapping, "gpsd"),
                              "gpsd's fixes need a map that all nodes share; give mobility.origin, "
                              "as in {latitude: 45.5, longitude: 13.7}");
    if (node->power_off > node->power_on)
        return true;
    return hop_value_fail(reading->error,
                          hop_value_culprit(hop_value_given(mapping, "power_off"),
                                            hop_value_given(mapping, "power_on")),
                          "expected power_off (%.12g s) after power_on (%.12g s)",
                          hop_to_seconds(node->power_off), hop_to_seconds(node->power_on));
}

const hop_section hop_section_node = {settings, finish_node};

/* Makes a value the mapping {id: ID}. */
static bool make_node(hop_document *document, hop_value *node, const char *id)
{
    if (!node || !id)
        return false;
    node->kind = HOP_VALUE_MAPPING;
    node->text = "";
    hop_value *key = hop_value_add(document, node, "id", HOP_VALUE_SCALAR, node->place);
    if (key)
        key->text = id;
    return key != NULL;
}

static bool write_out_count(hop_document *document, hop_value *nodes)
{
    static const hop_setting_type type = {.before = "a list of nodes, or their count,"};
    static const hop_setting row = {
        .type = &type, .size = sizeof(size_t), .low = 1, .high = HOP_FLOWGRAPH_NODES_MAX};
    size_t count = 0;
    if (!hop_type_whole.read(&(hop_reading){.error = document->error}, &row, nodes, &count))
        return false;
    nodes->kind = HOP_VALUE_LIST;
    for (size_t id = 1; id <= count; id++)
        if (!make_node(document,
                       hop_value_add(document, nodes, NULL, HOP_VALUE_BLANK, nodes->place),
                       hop_pool_print(&document->pool, document->error, "%zu", id)))
            return false;
    return true;
}

bool hop_nodes_write_out(hop_document *document, hop_value *value)
{
    if (!value || !value->key || value->parent->parent || strcmp(value->key, "nodes") != 0)
        return true;
    if (value->kind == HOP_VALUE_SCALAR)
        return write_out_count(document, value);
    for (hop_value *item = value->first; item && !item->key; item = item->next)
        if (item->kind == HOP_VALUE_SCALAR && !make_node(document, item, item->text))
            return false;
    return true;
}

static int compare_ids(const void *a, const void *b)
{
    return ((const hop_node_spec *)a)->id - ((const hop_node_spec *)b)->id;
}

/* Checks the node just read against those before it, which are still in the list's order. */
static bool check_unique(hop_reading *reading, const hop_value *item, const hop_node_spec *node)
{
    const hop_node_spec *nodes = reading->flowgraph->nodes, *earlier = nodes;
    while (earlier->id != node->id)
        earlier++;
    if (earlier == node)
        return true;
    const hop_value *other = item->parent->first;
    for (ptrdiff_t skip = earlier - nodes; skip; skip--)
        other = other->next;
    return hop_value_fail(
        reading->error,
        hop_value_culprit(hop_value_given(item, "id"), hop_value_given(other, "id")),
        "duplicate id: nodes.%td and nodes.%td are both node %u", earlier - nodes, node - nodes,
        node->id);
}

static bool check_own_trie(hop_reading *reading, const hop_value *item, const hop_node_spec *node)
{
    for (const hop_node_spec *other = reading->flowgraph->nodes; node->trie && other < node;
         other++)
        if (other->trie && strcmp(other->trie, node->trie) == 0)
            return hop_value_fail(reading->error, hop_value_given(item, "trie"),
                                  "node %u keeps its habits in this file; give each node its own",
                                  other->id);
    return true;
}

static bool read_nodes(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                       void *field)
{
    hop_flowgraph *flowgraph = field;
    if (value->count == 0)
        return hop_setting_refuse(reading, setting, value, "a network needs at least one node");
    flowgraph->nodes = hop_setting_take_list(reading, setting, value, HOP_FLOWGRAPH_NODES_MAX,
                                             sizeof *flowgraph->nodes);
    if (!flowgraph->nodes)
        return false;
    for (const hop_value *item = value->first; item; item = item->next) {
        hop_node_spec *node = &flowgraph->nodes[flowgraph->node_count++];
        if (!hop_section_read(reading, setting->section, item, node) ||
            !check_unique(reading, item, node) || !check_own_trie(reading, item, node))
            return false;
    }
    qsort(flowgraph->nodes, flowgraph->node_count, sizeof *flowgraph->nodes, compare_ids);
    return true;
}

const hop_setting_type hop_type_nodes = {read_nodes, "a list of nodes, or their count", NULL};

int hop_flowgraph_node_index(const hop_flowgraph *flowgraph, hop_node_id id)
{
    if (flowgraph->node_count == 0)
        return -1;
    const hop_node_spec *node = bsearch(&(hop_node_spec){.id = id}, flowgraph->nodes,
                                        flowgraph->node_count, sizeof *node, compare_ids);
    return node ? (int)(node - flowgraph->nodes) : -1;
}

bool hop_nodes_check_any(hop_reading *reading, const hop_value *root)
{
    const hop_value *mobility = hop_value_given(root, "mobility");
    const hop_value *channel = hop_value_given(root, "channel");
    if (hop_value_given(root, "nodes") || (mobility && hop_value_given(mobility, "file")) ||
        (channel && hop_value_given(channel, "topology")))
        return true;
    /* A slip in the file's key is the likelier fault. */
    if ((mobility && !hop_section_check_keys(reading, &hop_section_mobility, mobility)) ||
        (channel && !hop_section_check_keys(reading, &hop_section_channel, channel)))
        return false;
    return hop_value_fail(reading->error, root,
                          "nodes: missing; expected a list of nodes, or their count, unless "
                          "mobility.file or channel.topology declares them");
}

/* A node with every default, as if `nodes` listed its id alone. */
static bool read_plain_node(hop_reading *reading, hop_place place, hop_node_spec *node)
{
    hop_document document = {.error = reading->error};
    hop_value *item = hop_value_add(&document, NULL, NULL, HOP_VALUE_BLANK, place);
    bool good =
        make_node(&document, item, "0") && hop_section_read(reading, &hop_section_node, item, node);
    hop_pool_free(document.pool);
    return good;
}

/* `nodes: 50` beside a file of nodes 0 to 49 would add a node 50 that nobody meant. */
static bool check_count(hop_reading *reading, const hop_value *file, size_t declared)
{
    const hop_value *nodes = hop_value_given(file->parent->parent, "nodes");
    bool is_count = nodes && nodes->text[0];
    if (!is_count || reading->flowgraph->node_count == declared)
        return true;
    return hop_value_fail(reading->error, nodes,
                          "a count means ids 1 to %zu, but %s.%s declares %zu nodes with numbers "
                          "of its own; leave nodes out, or list only those to add or change",
                          nodes->count, file->parent->key, file->key, declared);
}

bool hop_nodes_declare(hop_reading *reading, const hop_value *file, const hop_track *tracks,
                       size_t count)
{
    hop_flowgraph *flowgraph = reading->flowgraph;
    size_t total = flowgraph->node_count, declared = 0;
    hop_node_spec plain = {0};
    hop_node_spec *nodes =
        hop_pool_take(&flowgraph->pool, total + HOP_MIN(count, HOP_FLOWGRAPH_NODES_MAX),
                      sizeof *nodes, reading->error);
    if (!nodes || !read_plain_node(reading, file->place, &plain))
        return false;
    for (size_t i = 0; i < total; i++)
        nodes[i] = flowgraph->nodes[i];
    for (size_t id = 0; id < count; id++) {
        if (tracks && !tracks[id].count)
            continue;
        declared++;
        plain.id = (hop_node_id)id;
        if (hop_flowgraph_node_index(flowgraph, plain.id) >= 0)
            continue;
        if (total == HOP_FLOWGRAPH_NODES_MAX)
            return hop_value_fail(reading->error, file, "more nodes than the limit of %d",
                                  HOP_FLOWGRAPH_NODES_MAX);
        nodes[total++] = plain;
    }
    qsort(nodes, total, sizeof *nodes, compare_ids);
    flowgraph->nodes = nodes;
    flowgraph->node_count = total;
    return check_count(reading, file, declared);
}

static bool read_node_id(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                         void *field)
{
    (void)setting;
    static const hop_setting row = {
        .type = &hop_type_node, .size = sizeof(hop_node_id), .high = HOP_NODE_MAX};
    const hop_flowgraph *flowgraph = reading->flowgraph;
    hop_node_id *id = field;
    if (!hop_type_whole.read(reading, &row, value, id))
        return false;
    if (hop_flowgraph_node_index(flowgraph, *id) >= 0)
        return true;
    if (flowgraph->node_count == 0)
        return hop_value_fail(reading->error, value, "there is no node %u; list it in nodes", *id);
    return hop_value_fail(reading->error, value,
                          "there is no node %u; expected one of the %zu in nodes (ids %u to %u)",
                          *id, flowgraph->node_count, flowgraph->nodes[0].id,
                          flowgraph->nodes[flowgraph->node_count - 1].id);
}

const hop_setting_type hop_type_node = {read_node_id, "a node's id", NULL};
