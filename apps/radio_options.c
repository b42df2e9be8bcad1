/* With no file, the radio is the one node of a flowgraph that --set can reach into. */
#include "apps/radio_options.h"

#include <stdio.h>

#include "apps/modem_options.h"
#include "lab/live/on_air.h"

enum { OPTION_DEVICE = 0x1100, OPTION_NODE, OPTION_FREQUENCY, OPTION_SET };

#define NODE_ID_MAX 65000

static error_t parse(int key, char *text, struct argp_state *state)
{
    radio_options *options = state->input;
    flowgraph_options *source = &options->source;
    switch (key) {
    case OPTION_DEVICE:
        options->device = text;
        return 0;
    case OPTION_NODE:
        options->node = (hop_node_id)option_count(state, "--node", text, 0, NODE_ID_MAX);
        options->has_node = true;
        return 0;
    case OPTION_FREQUENCY:
        options->frequency_hz =
            option_number(state, "--frequency", text, HOP_UNIT_HERTZ, 1e3, 1e11);
        return 0;
    case OPTION_SET:
        flowgraph_options_assign(source, text, state);
        return 0;
    case ARGP_KEY_ARG:
        if (source->path)
            return ARGP_ERR_UNKNOWN;
        source->path = text;
        return 0;
    case ARGP_KEY_END:
        if (options->has_node && (!source->path || options->device))
            argp_error(state, "--node goes with a flowgraph, and in place of --device");
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

static const struct argp_option rows[] = {
    {"node", OPTION_NODE, "ID", 0, "Use the device of this node of the flowgraph", 0},
    {"device", OPTION_DEVICE, "LINE", 0, "Use this device, as in driver=uhd,serial=ABC", 0},
    {"frequency", OPTION_FREQUENCY, "HZ", 0, "The carrier, in place of radio.frequency", 0},
    {"set", OPTION_SET, "KEY.PATH=VALUE", 0,
     "Change a key, as in radio.profile=hackrf; with no flowgraph the profile is usrp", 0},
    {0},
};

const struct argp radio_argp = {.options = rows, .parser = parse, .args_doc = "[FLOWGRAPH]"};

static hop_flowgraph *load(const flowgraph_options *source, hop_error *error)
{
    static const uint8_t bare[] = "{nodes: 1, radio: {profile: usrp}}";
    if (source->path)
        return flowgraph_options_load(source, error);
    return hop_flowgraph_parse("the command line", (hop_bytes){bare, sizeof bare - 1},
                               (hop_overrides){source->assignments, source->assignment_count},
                               error);
}

static bool find_line(const radio_options *options, const char **line, hop_error *error)
{
    const hop_flowgraph *flowgraph = options->flowgraph;
    *line = options->device;
    for (size_t i = 0; !options->device && i < flowgraph->node_count; i++) {
        const hop_node_spec *node = &flowgraph->nodes[i];
        if (!node->device || (options->has_node && node->id != options->node))
            continue;
        if (*line)
            return hop_fail(error, HOP_BAD_INPUT, "%s has several devices; choose one with --node",
                            flowgraph->path);
        *line = node->device;
    }
    if (!*line && options->has_node)
        return hop_fail(error, HOP_BAD_INPUT, "%s has no node %u with a `device`", flowgraph->path,
                        options->node);
    return !*line || hop_soapy_check_line(*line, error);
}

static void print_remark(void *context, const char *remark)
{
    (void)context;
    fprintf(stderr, "softhop: %s\n", remark);
}

bool radio_options_load(radio_options *options, hop_soapy_settings *settings, hop_error *error)
{
    options->flowgraph = load(&options->source, error);
    if (!options->flowgraph)
        return false;
    /* Any node will do: its line is replaced, and these commands use no pulses. */
    *settings = hop_on_air_settings(options->flowgraph, 0);
    settings->wants_pulses = false;
    settings->remarks = (hop_remark_sink){print_remark, NULL};
    if (options->frequency_hz > 0)
        settings->frequency_hz = options->frequency_hz;
    return find_line(options, &settings->line, error);
}

bool radio_options_require(radio_options *options, hop_soapy_settings *settings, hop_error *error)
{
    if (!radio_options_load(options, settings, error))
        return false;
    if (!settings->line)
        return hop_fail(error, HOP_BAD_INPUT,
                        "name a radio: --device driver=..., or a flowgraph's node that has one");
    return settings->frequency_hz > 0 ||
           hop_fail(error, HOP_BAD_INPUT,
                    "no frequency is set; give --frequency or radio.frequency, in a band that you "
                    "may use");
}
