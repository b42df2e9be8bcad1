/* The `gnuradio` section: sample taps, interference, and links through an outside model. */
#include "hw/gnuradio.h"

#include "lab/flowgraph/sections.h"

static bool read_address(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                         void *field)
{
    if (!hop_gnuradio_is_local(value->text))
        return hop_setting_refuse(reading, setting, value, "samples stay on this host");
    char *address = hop_pool_print(&reading->flowgraph->pool, reading->error, "%s", value->text);
    *(const char **)field = address;
    return address;
}

static const hop_setting_type address_type = {
    read_address, "tcp://127.0.0.1:PORT, or ipc:///PATH of up to 107 bytes", NULL};

static const hop_setting tap_settings[] = {
    {"node", &hop_type_node, HOP_FIELD(hop_sample_tap_spec, node), .help = "The receiver."},
    {"address", &address_type, HOP_FIELD(hop_sample_tap_spec, address),
     .help = "Where ZMQ SUB Sources find its samples."},
    {0},
};

static const hop_setting interference_settings[] = {
    {"address", &address_type, HOP_FIELD(hop_interference_spec, address),
     .help = "That of a ZMQ PUSH Sink."},
    {"nodes", &hop_type_node_set, HOP_FIELD(hop_interference_spec, nodes), .if_absent = "all",
     .help = "The nodes that it reaches."},
    {"level", &hop_type_quantity, HOP_FIELD(hop_interference_spec, level_db), HOP_UNIT_DECIBELS,
     -100, 100, .preset = "0 dB", .help = "Its gain. A receiver's own noise has power 1."},
    {0},
};

static const hop_setting link_settings[] = {
    {"from", &hop_type_node, HOP_FIELD(hop_outside_link_spec, from), .help = "The sender."},
    {"to", &hop_type_node, HOP_FIELD(hop_outside_link_spec, to), .help = "The receiver."},
    {"send", &address_type, HOP_FIELD(hop_outside_link_spec, send),
     .help = "Where the model's ZMQ PULL Source finds the sender's samples."},
    {"receive", &address_type, HOP_FIELD(hop_outside_link_spec, receive),
     .help = "That of the model's ZMQ PUSH Sink."},
    {"snr", &hop_type_quantity, HOP_FIELD(hop_outside_link_spec, snr_db), HOP_UNIT_DECIBELS, -100,
     100, .preset = "40 dB", .help = "Es/N0 at the receiver if the model changes nothing."},
    {0},
};

static bool finish_link(hop_reading *reading, const hop_value *mapping, void *target)
{
    const hop_outside_link_spec *link = target;
    const hop_channel_spec *channel = &reading->flowgraph->channel;
    if (link->from == link->to)
        return hop_value_fail(reading->error, mapping, "expected two different nodes");
    bool doubled = channel->geometric;
    for (size_t i = 0; i < channel->link_count; i++)
        doubled |= channel->links[i].from == link->from && channel->links[i].to == link->to;
    return !doubled || hop_value_fail(reading->error, mapping,
                                      "`channel` also carries node %u to node %u; list only the "
                                      "other links in channel.links, or make that []",
                                      link->from, link->to);
}

static const hop_section tap_section = {tap_settings, NULL};
static const hop_section interference_section = {interference_settings, NULL};
static const hop_section link_section = {link_settings, finish_link};

static bool read_taps(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                      void *field)
{
    hop_gnuradio_spec *spec = field;
    spec->tap_count = value->count;
    spec->taps =
        hop_setting_read_list(reading, setting, value, HOP_GNURADIO_ITEMS_MAX, sizeof *spec->taps);
    return spec->taps;
}

static bool read_interference(hop_reading *reading, const hop_setting *setting,
                              const hop_value *value, void *field)
{
    hop_gnuradio_spec *spec = field;
    spec->interference_count = value->count;
    spec->interference = hop_setting_read_list(reading, setting, value, HOP_GNURADIO_ITEMS_MAX,
                                               sizeof *spec->interference);
    return spec->interference;
}

static bool read_links(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                       void *field)
{
    hop_gnuradio_spec *spec = field;
    spec->link_count = value->count;
    spec->links =
        hop_setting_read_list(reading, setting, value, HOP_GNURADIO_ITEMS_MAX, sizeof *spec->links);
    return spec->links;
}

static const hop_setting_type taps_type = {read_taps, "a list of taps", NULL};
static const hop_setting_type interference_type = {read_interference, "a list of inputs", NULL};
static const hop_setting_type links_type = {read_links, "a list of links", NULL};

static const hop_setting settings[] = {
    {"taps", &taps_type, .section = &tap_section, .if_absent = "none",
     .help = "Copies of what nodes receive."},
    {"interference", &interference_type, .section = &interference_section, .if_absent = "none",
     .help = "Streams that are added to what nodes receive."},
    {"links", &links_type, .section = &link_section, .if_absent = "none",
     .help = "One-way links that pass through an outside channel model."},
    {"timeout", &hop_type_time, HOP_FIELD(hop_gnuradio_spec, timeout), HOP_UNIT_SECONDS, 0.1, 3600,
     .preset = "10 s", .help = "The run fails once it has waited this long for GNU Radio."},
    {0},
};

const hop_section hop_section_gnuradio = {settings, NULL};
