/* The `channel` section: who hears whom, and how well. */
#include "core/numeric.h"
#include "lab/flowgraph/channel_parts.h"
#include "lab/flowgraph/topology.h"

#define FIELD(member) HOP_FIELD(hop_channel_spec, member)

static const char *model_name(size_t index)
{
    static const char *const names[] = {"iq", "frame", NULL};
    return names[index];
}

static const char *path_loss_name(size_t index)
{
    static const char *const names[] = {"power", "disc", NULL};
    return names[index];
}

static const char *fading_name(size_t index)
{
    static const char *const names[] = {"none", "rayleigh", "rician", NULL};
    return names[index];
}

static const hop_setting settings[] = {
    {"model", &hop_type_choice, FIELD(model), .choice = model_name, .preset = "iq",
     .help = "`iq` sums samples at every receiver; `frame` decides each burst from its SINR."},
    {"path_loss", &hop_type_choice, FIELD(path_loss), .choice = path_loss_name, .preset = "power",
     .help = "`power` falls with distance; `disc` is `edge_snr` within `range`, and silence "
             "beyond."},
    {"range", &hop_type_quantity, FIELD(range_metres), HOP_UNIT_METRES, 1, 1e7, .preset = "250 m",
     .help = "The distance at which Es/N0 is `edge_snr`."},
    {"edge_snr", &hop_type_quantity, FIELD(edge_snr_db), HOP_ANY_SNR, .preset = "4 dB",
     .help = "Es/N0 at that range."},
    {"exponent", &hop_type_quantity, FIELD(exponent), .low = 1, .high = 10, .preset = "3",
     .help = "Of the power law: 2 in free space, 3 to 4 near the ground."},
    {"max_snr", &hop_type_quantity, FIELD(max_snr_db), HOP_ANY_SNR, .preset = "50 dB",
     .help = "The ceiling on mean Es/N0 as nodes draw close, unless `edge_snr` is higher."},
    {"topology", &hop_type_topology, .if_absent = "geometry",
     .help = "A NetJSON NetworkGraph that gives the links, and nodes numbered from 0 in its "
             "order."},
    {"links", &hop_type_links, .section = &hop_section_link, .if_absent = "geometry",
     .help = "Who hears whom, in place of geometry. Pairs that are not listed hear nothing."},
    {"cutoff", &hop_type_quantity, FIELD(cutoff_db), HOP_ANY_SNR, .preset = "-10 dB",
     .help = "A signal whose mean Es/N0 is below this is ignored; with fading, 6 dB below this."},
    {"power_offsets", &hop_type_power_offsets, .section = &hop_section_power_offset,
     .if_absent = "none",
     .help = "Nodes that send louder or softer than the rest, which makes links one-way."},
    {"shadowing", &hop_type_quantity, FIELD(shadowing_db), HOP_UNIT_DECIBELS, 0, 20,
     .preset = "0 dB", .help = "The standard deviation of log-normal shadowing."},
    {"shadowing_distance", &hop_type_quantity, FIELD(shadowing_metres), HOP_UNIT_METRES, 0.1, 1e6,
     .preset = "50 m", .help = "How far one end moves for shadowing's correlation to fall to 1/e."},
    {"fading", &hop_type_choice, FIELD(fading), .choice = fading_name, .preset = "none",
     .help = "Fast fading, at the Doppler frequencies of the two nodes' speeds."},
    {"k_factor", &hop_type_quantity, FIELD(k_factor_db), HOP_UNIT_DECIBELS, -40, 60,
     .preset = "6 dB", .help = "For `rician`: the first tap's steady power over its scattered."},
    {"doppler", &hop_type_quantity, FIELD(doppler_hz), HOP_UNIT_HERTZ, 0, 2000, .preset = "1 Hz",
     .help = "The greatest Doppler shift that fading has when both nodes stand still."},
    {"taps", &hop_type_taps, .section = &hop_section_tap, .if_absent = "one path",
     .help = "Every link's paths, the direct one first. Each fades on its own."},
    {"ppm", &hop_type_quantity, FIELD(ppm), HOP_UNIT_PPM, 0, 200, .preset = "0",
     .help = "Each crystal errs at random by up to this either way, beside its node's own `ppm`."},
    {"burst_loss", &hop_type_quantity, FIELD(burst_loss), .low = 0, .high = 1, .preset = "0",
     .help = "The chance that a burst misses a receiver altogether, drawn afresh for each."},
    {"node_failures", &hop_type_section, FIELD(node_failures),
     .section = &hop_section_node_failures, .help = "Nodes switch off and on again at random."},
    {"link_failures", &hop_type_section, FIELD(link_failures),
     .section = &hop_section_link_failures, .help = "Links fall silent and return at random."},
    {"link_degradations", &hop_type_section, FIELD(link_degradations),
     .section = &hop_section_link_degradations, .help = "Links sink and recover at random."},
    {"jammers", &hop_type_jammers, .section = &hop_section_jammer, .if_absent = "none",
     .help = "Sources of noise or of a tone."},
    {0},
};

/* Refuses a key that a list of links, if there is one, would leave without effect. */
static bool check_absent(hop_reading *reading, const hop_value *mapping, const char *key,
                         const hop_value *other)
{
    const hop_value *value = hop_value_given(mapping, key);
    if (!value || !other || value == other)
        return true;
    return hop_value_fail(reading->error, hop_value_culprit(value, other),
                          "`%s` and `%s` both say who hears whom; give geometry, links or a "
                          "topology, and remove the other (or set it to null)",
                          key, other->key);
}

static bool finish_channel(hop_reading *reading, const hop_value *mapping, void *target)
{
    static const char *const rivals[] = {"path_loss", "range",   "edge_snr",
                                         "exponent",  "max_snr", "topology"};
    hop_channel_spec *channel = target;
    const hop_value *list = hop_value_given(mapping, "links");
    if (!list)
        list = hop_value_given(mapping, "topology");
    channel->geometric = !list;
    for (size_t i = 0; i < HOP_COUNT(rivals); i++)
        if (!check_absent(reading, mapping, rivals[i], list))
            return false;
    return true;
}

const hop_section hop_section_channel = {settings, finish_channel};
