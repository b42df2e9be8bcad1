#include "lab/flowgraph/multipoint.h"

#include "lab/flowgraph/sections.h"

const char *hop_heading_name(size_t index)
{
    return hop_direction_name(index + 1);
}

const char *hop_joiner_name(size_t index)
{
    static const char *const names[] = {
        [HOP_JOINED_BY_SENDER] = "sender", [HOP_JOINED_BY_RECEIVER] = "receiver", NULL};
    return names[index];
}

static const hop_setting member_settings[] = {
    {"node", &hop_type_node, HOP_FIELD(hop_flow_spec, to), .help = "The member."},
    {"direction", &hop_type_choice, HOP_FIELD(hop_flow_spec, multipoint.heading),
     .choice = hop_heading_name, .if_absent = "the flow's"},
    {"joined_by", &hop_type_choice, HOP_FIELD(hop_flow_spec, multipoint.joined_by),
     .choice = hop_joiner_name, .if_absent = "the flow's"},
    {"join", &hop_type_time, HOP_FIELD(hop_flow_spec, join), HOP_ANY_TIME,
     .if_absent = "the flow's"},
    {"leave", &hop_type_end_time, HOP_FIELD(hop_flow_spec, leave), HOP_ANY_TIME,
     .if_absent = "the flow's"},
    {0},
};

static const hop_section member_section = {member_settings, NULL};

bool hop_multipoint_is_meant(const hop_value *mapping, const hop_flow_spec *flow)
{
    return hop_flow_is_call(flow) &&
           (flow->to == HOP_EVERYONE || hop_value_given(mapping, "direction") ||
            hop_value_given(mapping, "joined_by"));
}

size_t hop_multipoint_spare_entries(const hop_value *mapping, size_t receivers)
{
    if (mapping->kind != HOP_VALUE_MAPPING)
        return 0;
    if (hop_value_given(mapping, "direction"))
        return receivers;
    const hop_value *to = hop_value_given(mapping, "to");
    size_t count = 0;
    for (const hop_value *item = to ? to->first : NULL; item; item = item->next)
        count += item->kind == HOP_VALUE_MAPPING;
    return count;
}

bool hop_multipoint_read_member(hop_reading *reading, const hop_value *item, hop_flow_spec *flow)
{
    if (item->kind != HOP_VALUE_MAPPING || !flow->multipoint.is_part)
        return hop_type_node.read(reading, NULL, item, &flow->to);
    if (!hop_section_read(reading, &member_section, item, flow))
        return false;
    return flow->join < flow->leave ||
           hop_value_fail(reading->error, item, "expected leave (%.12g s) after join (%.12g s)",
                          hop_to_seconds(flow->leave), hop_to_seconds(flow->join));
}

static hop_flow_spec way_up(hop_flow_spec entry)
{
    entry.to = entry.from;
    entry.from = entry.multipoint.member;
    entry.start = hop_later(entry.start, entry.join);
    entry.stop = hop_later(hop_earlier(entry.stop, entry.leave), entry.start);
    entry.multipoint.is_up = true;
    entry.entries = 0;
    return entry;
}

bool hop_multipoint_settle(hop_reading *reading, const hop_value *mapping, hop_flow_spec *first)
{
    hop_flowgraph *flowgraph = reading->flowgraph;
    hop_flow_spec members[HOP_TARGETS_MAX];
    size_t count = first->entries, place = (size_t)(first - flowgraph->flows);
    if (count > HOP_TARGETS_MAX)
        return hop_value_fail(reading->error, hop_value_given(mapping, "to"),
                              "a call has at most %d members, found %zu; try service: multicast",
                              HOP_TARGETS_MAX, count);
    for (size_t i = 0; i < count; i++) {
        members[i] = first[i];
        members[i].entries = 0;
        members[i].multipoint.first = (uint16_t)place;
        members[i].multipoint.member = first[i].to;
        members[i].multipoint.start = first->start;
        members[i].multipoint.stop = first->stop;
    }
    flowgraph->flow_count = place;
    for (size_t i = 0; i < count; i++)
        if (hop_flow_direction(&members[i]) & HOP_DIRECTION_DOWN)
            flowgraph->flows[flowgraph->flow_count++] = members[i];
    uint16_t receivers = (uint16_t)(flowgraph->flow_count - place);
    for (size_t i = 0; i < count; i++)
        if (hop_flow_direction(&members[i]) & HOP_DIRECTION_UP)
            flowgraph->flows[flowgraph->flow_count++] = way_up(members[i]);
    first->entries = receivers;
    return true;
}
