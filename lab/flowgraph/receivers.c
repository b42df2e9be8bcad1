#include "lab/flowgraph/receivers.h"

#include <strings.h>

#include "lab/flowgraph/multipoint.h"
#include "lab/flowgraph/sections.h"

static bool is_all(const hop_value *value)
{
    return value->kind == HOP_VALUE_SCALAR && strcasecmp(value->text, "all") == 0;
}

static bool read_receivers(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                           void *field)
{
    if (value->kind != HOP_VALUE_LIST && !is_all(value))
        return hop_type_node.read(reading, setting, value, field);
    *(hop_node_id *)field = HOP_EVERYONE;
    if (is_all(value) ? reading->flowgraph->node_count < 2 : value->count == 0)
        return hop_setting_refuse(reading, setting, value, "a flow needs a receiver");
    return true;
}

const hop_setting_type hop_type_receivers = {read_receivers, "a node's id, a list of them, or all",
                                             NULL};

size_t hop_receivers_count(const hop_flowgraph *flowgraph, const hop_value *mapping)
{
    const hop_value *to =
        mapping->kind == HOP_VALUE_MAPPING ? hop_value_given(mapping, "to") : NULL;
    if (to && is_all(to))
        return flowgraph->node_count - 1;
    if (to && to->kind == HOP_VALUE_LIST)
        return to->count;
    return to && hop_value_given(mapping, "two_way") ? 2 : 1;
}

static void add(hop_flowgraph *flowgraph, hop_flow_spec *first, hop_flow_spec flow, hop_node_id to)
{
    flow.to = to;
    flow.entries = 0;
    flowgraph->flows[flowgraph->flow_count++] = flow;
    first->entries++;
}

static void add_way_back(hop_flowgraph *flowgraph, hop_flow_spec flow)
{
    hop_flow_spec *back = &flowgraph->flows[flowgraph->flow_count];
    *back = flow;
    back->from = flow.to;
    back->to = flow.from;
    back->entries = 1;
    back->form.answers = (uint16_t)flowgraph->flow_count++;
}

static bool add_listed(hop_reading *reading, hop_flow_spec *first, hop_flow_spec flow,
                       const hop_value *item)
{
    hop_flowgraph *flowgraph = reading->flowgraph;
    if (!hop_multipoint_read_member(reading, item, &flow))
        return false;
    hop_node_id to = flow.to;
    if (to == flow.from)
        return hop_value_fail(reading->error, item,
                              "node %u is the source; list only its receivers", to);
    for (const hop_flow_spec *other = first; other < flowgraph->flows + flowgraph->flow_count;
         other++)
        if (other->to == to)
            return hop_value_fail(reading->error, item, "node %u is listed twice", to);
    add(flowgraph, first, flow, to);
    return true;
}

bool hop_receivers_add_flows(hop_reading *reading, const hop_value *mapping, hop_flow_spec flow)
{
    hop_flowgraph *flowgraph = reading->flowgraph;
    hop_flow_spec *first = &flowgraph->flows[flowgraph->flow_count];
    const hop_value *to = hop_value_given(mapping, "to");
    if (flow.to != HOP_EVERYONE)
        add(flowgraph, first, flow, flow.to);
    if (flow.form.two_way)
        add_way_back(flowgraph, flow);
    for (size_t i = 0; is_all(to) && i < flowgraph->node_count; i++)
        if (flowgraph->nodes[i].id != flow.from)
            add(flowgraph, first, flow, flowgraph->nodes[i].id);
    for (const hop_value *item = to->first; item; item = item->next)
        if (!add_listed(reading, first, flow, item))
            return false;
    return !flow.multipoint.is_part || hop_multipoint_settle(reading, mapping, first);
}
