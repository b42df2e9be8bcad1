/* What `channel` adds to its links: power offsets, taps, random failures and jammers. */
#include "lab/flowgraph/channel_parts.h"

#define COORDINATE_MAX_METRES 1e8

static bool read_node_set(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                          void *field)
{
    hop_flowgraph *flowgraph = reading->flowgraph;
    bool *set = hop_pool_take(&flowgraph->pool, flowgraph->node_count, sizeof *set, reading->error);
    if (!set)
        return false;
    if (value->kind != HOP_VALUE_LIST)
        return hop_setting_refuse(reading, setting, value, NULL);
    for (const hop_value *item = value->first; item; item = item->next) {
        hop_node_id id;
        if (!hop_type_node.read(reading, setting, item, &id))
            return false;
        set[hop_flowgraph_node_index(flowgraph, id)] = true;
    }
    *(hop_node_set *)field = set;
    return true;
}

const hop_setting_type hop_type_node_set = {read_node_set, "nodes' ids, as [a, b]", NULL};

typedef struct {
    hop_node_id node;
    double offset_db;
} power_offset;

static const hop_setting power_offset_settings[] = {
    {"node", &hop_type_node, HOP_FIELD(power_offset, node), .help = "The sender."},
    {"offset", &hop_type_quantity, HOP_FIELD(power_offset, offset_db), HOP_UNIT_DECIBELS, -100, 100,
     .help = "Added to its Es/N0 at every receiver. Two offsets for one node add."},
    {0},
};

const hop_section hop_section_power_offset = {power_offset_settings, NULL};

static bool read_power_offsets(hop_reading *reading, const hop_setting *setting,
                               const hop_value *value, void *field)
{
    hop_flowgraph *flowgraph = reading->flowgraph;
    const power_offset *items =
        hop_setting_read_list(reading, setting, value, HOP_FLOWGRAPH_NODES_MAX, sizeof *items);
    if (!items)
        return false;
    double *offsets_db =
        hop_pool_take(&flowgraph->pool, flowgraph->node_count, sizeof *offsets_db, reading->error);
    for (size_t i = 0; offsets_db && i < value->count; i++)
        offsets_db[hop_flowgraph_node_index(flowgraph, items[i].node)] += items[i].offset_db;
    ((hop_channel_spec *)field)->power_offsets_db = offsets_db;
    return offsets_db;
}

const hop_setting_type hop_type_power_offsets = {read_power_offsets, "a list of offsets", NULL};

static const hop_setting tap_settings[] = {
    {"delay", &hop_type_time, HOP_FIELD(hop_tap_spec, delay), HOP_UNIT_SECONDS, 0, 1e-3,
     .preset = "0 s", .help = "After the link's own delay."},
    {"level", &hop_type_quantity, HOP_FIELD(hop_tap_spec, level_db), HOP_UNIT_DECIBELS, -100, 100,
     .preset = "0 dB", .help = "Its mean power beside the others'. They share the link's Es/N0."},
    {0},
};

const hop_section hop_section_tap = {tap_settings, NULL};

static bool read_taps(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                      void *field)
{
    hop_channel_spec *channel = field;
    channel->taps =
        hop_setting_read_list(reading, setting, value, HOP_TAPS_MAX, sizeof *channel->taps);
    channel->tap_count = value->count;
    return channel->taps;
}

const hop_setting_type hop_type_taps = {read_taps, "a list of taps", NULL};

/* Each of these three structs starts with a hop_outage_spec. */
#define RATE                                                                                       \
    "rate", &hop_type_quantity, HOP_FIELD(hop_outage_spec, rate), HOP_UNIT_PER_SECOND, 0, 100,     \
        .preset = "0"
#define DURATION                                                                                   \
    "duration", &hop_type_time, HOP_FIELD(hop_outage_spec, duration), HOP_UNIT_SECONDS, 1e-3,      \
        HOP_FLOWGRAPH_SECONDS_MAX, .preset = "5 s"

static const hop_setting node_failure_settings[] = {
    {RATE, .help = "How often each node fails, for each second that it works."},
    {DURATION, .help = "How long it stays off, on average."},
    {"nodes", &hop_type_node_set, HOP_FIELD(hop_node_failure_spec, nodes), .if_absent = "all",
     .help = "The nodes that may fail."},
    {0},
};

static const hop_setting link_failure_settings[] = {
    {RATE, .help = "How often each link fails, both ways, for each second that it works."},
    {DURATION, .help = "How long it stays silent, on average."},
    {0},
};

static const hop_setting degradation_settings[] = {
    {RATE, .help = "How often each link starts to sink, both ways, for each second between."},
    {DURATION, .help = "How long until it starts to recover, on average."},
    {"depth", &hop_type_quantity, HOP_FIELD(hop_degradation_spec, depth_db), HOP_UNIT_DECIBELS, 0,
     200, .preset = "15 dB", .help = "How far it sinks."},
    {"ramp", &hop_type_time, HOP_FIELD(hop_degradation_spec, ramp), HOP_UNIT_SECONDS, 0, 60,
     .preset = "1 s", .help = "How long it takes to sink that far, and to rise again."},
    {0},
};

const hop_section hop_section_node_failures = {node_failure_settings, NULL};
const hop_section hop_section_link_failures = {link_failure_settings, NULL};
const hop_section hop_section_link_degradations = {degradation_settings, NULL};

static bool read_site(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                      void *field)
{
    hop_jammer_spec *jammer = field;
    jammer->placed = true;
    return hop_setting_check_tuple(reading, setting, value, 2) &&
           hop_type_quantity.read(reading, setting, value->first, &jammer->at.x) &&
           hop_type_quantity.read(reading, setting, value->last, &jammer->at.y);
}

static const hop_setting_type site_type = {read_site, "[x, y], each", NULL};

static const char *jammer_kind_name(size_t index)
{
    static const char *const names[] = {"noise", "tone", NULL};
    return names[index];
}

static const hop_setting jammer_settings[] = {
    {"kind", &hop_type_choice, HOP_FIELD(hop_jammer_spec, kind), .choice = jammer_kind_name,
     .preset = "noise", .help = "White noise across the band, or one steady tone."},
    {"at", &site_type, .unit = HOP_UNIT_METRES, -COORDINATE_MAX_METRES, COORDINATE_MAX_METRES,
     .if_absent = "nowhere", .help = "Its position. Its power then follows `channel.path_loss`."},
    {"nodes", &hop_type_node_set, HOP_FIELD(hop_jammer_spec, nodes), .if_absent = "all",
     .help = "The nodes that it reaches."},
    {"level", &hop_type_quantity, HOP_FIELD(hop_jammer_spec, level_db), HOP_ANY_SNR,
     .preset = "20 dB",
     .help = "Its power over the noise's in one symbol rate of band; with `at`, at "
             "`channel.range`."},
    {"offset", &hop_type_quantity, HOP_FIELD(hop_jammer_spec, offset_hz), HOP_UNIT_HERTZ, -100e6,
     100e6, .preset = "0 Hz",
     .help = "A tone's distance from the carrier, up to the symbol rate either way."},
    {"start", &hop_type_time, HOP_FIELD(hop_jammer_spec, start), HOP_ANY_TIME, .preset = "0 s",
     .help = "When it is switched on."},
    {"stop", &hop_type_end_time, HOP_FIELD(hop_jammer_spec, stop), HOP_ANY_TIME, .preset = "never",
     .help = "When it is switched off."},
    {0},
};

static bool finish_jammer(hop_reading *reading, const hop_value *mapping, void *target)
{
    const hop_jammer_spec *jammer = target;
    double band_hz = reading->flowgraph->radio.profile.symbol_rate;
    if (fabs(jammer->offset_hz) > band_hz)
        return hop_value_fail(reading->error, hop_value_given(mapping, "offset"),
                              "outside the sampled band; expected at most %s either way",
                              hop_quantity_format(band_hz, HOP_UNIT_HERTZ).text);
    if (jammer->stop <= jammer->start)
        return hop_value_fail(
            reading->error,
            hop_value_culprit(hop_value_given(mapping, "stop"), hop_value_given(mapping, "start")),
            "expected stop (%.12g s) after start (%.12g s)", hop_to_seconds(jammer->stop),
            hop_to_seconds(jammer->start));
    return true;
}

const hop_section hop_section_jammer = {jammer_settings, finish_jammer};

static bool read_jammers(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                         void *field)
{
    hop_channel_spec *channel = field;
    channel->jammers =
        hop_setting_read_list(reading, setting, value, HOP_JAMMERS_MAX, sizeof *channel->jammers);
    channel->jammer_count = value->count;
    return channel->jammers;
}

const hop_setting_type hop_type_jammers = {read_jammers, "a list of jammers", NULL};
