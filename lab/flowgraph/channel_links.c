/* `channel.links`: who hears whom, as a list. */
#include <stdlib.h>

#include "lab/flowgraph/channel_parts.h"

static bool read_ends(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                      void *field)
{
    hop_link_spec *link = field;
    return hop_setting_check_tuple(reading, setting, value, 2) &&
           hop_type_node.read(reading, setting, value->first, &link->from) &&
           hop_type_node.read(reading, setting, value->last, &link->to);
}

static const hop_setting_type ends_type = {read_ends, "two nodes' ids, as [a, b]", NULL};

static const hop_setting link_settings[] = {
    {"between", &ends_type, .if_absent = "none",
     .help = "The ends of a link that is the same both ways."},
    {"from", &hop_type_node, HOP_FIELD(hop_link_spec, from), .if_absent = "none",
     .help = "The sender on a one-way link, in place of `between`."},
    {"to", &hop_type_node, HOP_FIELD(hop_link_spec, to), .if_absent = "none",
     .help = "The receiver on a one-way link."},
    {"snr", &hop_type_timeline, HOP_FIELD(hop_link_spec, snr_db), HOP_ANY_SNR, .preset = "20 dB",
     .help = "Es/N0 at the receiver. Linear in dB between the pairs, and flat outside them; two "
             "pairs at one time make a step."},
    {"delay", &hop_type_time, HOP_FIELD(hop_link_spec, delay), HOP_UNIT_SECONDS, 0, 10e-3,
     .preset = "0 s", .help = "The propagation delay."},
    {"carrier_offset", &hop_type_quantity, HOP_FIELD(hop_link_spec, carrier_offset_hz),
     HOP_UNIT_HERTZ, -500e3, 500e3, .preset = "0 Hz",
     .help = "Added to the offset that the two nodes' crystals give."},
    {0},
};

static bool finish_link(hop_reading *reading, const hop_value *mapping, void *target)
{
    const hop_link_spec *link = target;
    const hop_value *between = hop_value_given(mapping, "between");
    const hop_value *from = hop_value_given(mapping, "from"), *to = hop_value_given(mapping, "to");
    const hop_value *culprit = hop_value_culprit(between, hop_value_culprit(to, from));
    if (between ? from || to : !from || !to)
        return hop_value_fail(reading->error, culprit ? culprit : mapping,
                              "expected either between: [a, b], or both from and to");
    if (link->from == link->to)
        return hop_value_fail(
            reading->error, between ? hop_value_culprit(between->last, between->first) : culprit,
            "a link from node %u to itself; expected two different nodes", link->from);
    return true;
}

const hop_section hop_section_link = {link_settings, finish_link};

/* One direction of a link, and the item of the list that gave it. */
typedef struct {
    uint32_t ends;
    size_t index;
    const hop_value *item;
} direction;

static int compare_directions(const void *left, const void *right)
{
    const direction *a = left, *b = right;
    if (a->ends != b->ends)
        return a->ends < b->ends ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

static bool check_each_once(hop_reading *reading, direction *directions, size_t count)
{
    qsort(directions, count, sizeof *directions, compare_directions);
    for (const direction *later = directions + 1; later < directions + count; later++)
        if (later->ends == later[-1].ends)
            return hop_value_fail(reading->error, hop_value_culprit(later->item, later[-1].item),
                                  "the link from %u to %u is given twice, by items %zu and %zu",
                                  later->ends >> 16, later->ends & 0xffff, later[-1].index,
                                  later->index);
    return true;
}

static bool read_items(hop_reading *reading, const hop_value *list, hop_channel_spec *channel,
                       direction *directions)
{
    size_t index = 0;
    for (const hop_value *item = list->first; item; item = item->next) {
        hop_link_spec link = {0};
        if (!hop_section_read(reading, &hop_section_link, item, &link))
            return false;
        for (int ways = hop_value_given(item, "between") ? 2 : 1; ways; ways--) {
            hop_node_id from = link.from, to = link.to;
            directions[channel->link_count] = (direction){(uint32_t)from << 16 | to, index, item};
            channel->links[channel->link_count++] = link;
            link.from = to;
            link.to = from;
        }
        index++;
    }
    return true;
}

static bool read_links(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                       void *field)
{
    hop_channel_spec *channel = field;
    channel->links = hop_setting_take_list(reading, setting, value, HOP_FLOWGRAPH_VALUES_MAX,
                                           2 * sizeof *channel->links);
    if (!channel->links)
        return false;
    hop_pool *scratch = NULL;
    direction *directions =
        hop_pool_take(&scratch, 2 * value->count, sizeof *directions, reading->error);
    bool good = directions && read_items(reading, value, channel, directions) &&
                check_each_once(reading, directions, channel->link_count);
    hop_pool_free(scratch);
    return good;
}

const hop_setting_type hop_type_links = {read_links, "a list of links", NULL};
