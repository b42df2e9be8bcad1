/* The `nodes` section: a count, or a list. */
#include <stdlib.h>
#include <string.h>

#include "lab/flowgraph/sections.h"

#define COORDINATE_MAX_METRES 1e8

static bool read_position(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                          void *field)
{
    hop_node_spec *node = field;
    hop_waypoint *point =
        hop_pool_take(&reading->flowgraph->pool, 1, sizeof *point, reading->error);
    node->track = (hop_track){point, 1};
    return point && hop_setting_check_tuple(reading, setting, value, 2) &&
           hop_type_quantity.read(reading, setting, value->first, &point->at.x) &&
           hop_type_quantity.read(reading, setting, value->last, &point->at.y);
}

static const hop_setting_type position_type = {read_position, "[x, y], each", NULL};

static const hop_setting settings[] = {
    {"id", &hop_type_whole, HOP_FIELD(hop_node_spec, id), .high = HOP_NODE_MAX,
     .help = "The node's address."},
    {"at", &position_type, .unit = HOP_UNIT_METRES, -COORDINATE_MAX_METRES, COORDINATE_MAX_METRES,
     .if_absent = "[0, 0]", .help = "Its position, as reported in results."},
    {"ppm", &hop_type_quantity, HOP_FIELD(hop_node_spec, ppm), HOP_UNIT_PPM, -200, 200,
     .preset = "0", .help = "Its crystal's error, which moves its carrier and its sample clock."},
    {"power_on", &hop_type_time, HOP_FIELD(hop_node_spec, power_on), HOP_ANY_TIME, .preset = "0 s",
     .help = "When it is switched on."},
    {"power_off", &hop_type_end_time, HOP_FIELD(hop_node_spec, power_off), HOP_ANY_TIME,
     .preset = "never", .help = "When it is switched off, with no warning to its neighbours."},
    {0},
};

static bool finish_node(hop_reading *reading, const hop_value *mapping, void *target)
{
    const hop_node_spec *node = target;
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
            !check_unique(reading, item, node))
            return false;
    }
    qsort(flowgraph->nodes, flowgraph->node_count, sizeof *flowgraph->nodes, compare_ids);
    return true;
}

const hop_setting_type hop_type_nodes = {read_nodes, "a list of nodes, or their count", NULL};

int hop_flowgraph_node_index(const hop_flowgraph *flowgraph, hop_node_id id)
{
    const hop_node_spec *node = bsearch(&(hop_node_spec){.id = id}, flowgraph->nodes,
                                        flowgraph->node_count, sizeof *node, compare_ids);
    return node ? (int)(node - flowgraph->nodes) : -1;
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
    return hop_value_fail(reading->error, value,
                          "there is no node %u; expected one of the %zu in nodes (ids %u to %u)",
                          *id, flowgraph->node_count, flowgraph->nodes[0].id,
                          flowgraph->nodes[flowgraph->node_count - 1].id);
}

const hop_setting_type hop_type_node = {read_node_id, "a node's id", NULL};
