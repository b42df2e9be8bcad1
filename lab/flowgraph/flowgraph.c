/* The top of a flowgraph, and the steps of reading one: text, tree, --set, then the tables. */
#include "lab/flowgraph/flowgraph.h"

#include <stdlib.h>

#include "lab/flowgraph/calls.h"
#include "lab/flowgraph/override.h"
#include "lab/flowgraph/sections.h"
#include "lab/flowgraph/value_json.h"
#include "lab/flowgraph/yaml_tree.h"
#include "lab/key_file.h"
#include "lab/text/text_file.h"

static bool read_version(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                         void *field)
{
    (void)field;
    double version;
    if (hop_quantity_parse(value->text, HOP_UNIT_NONE, &version, NULL) &&
        version == HOP_FLOWGRAPH_VERSION)
        return true;
    return hop_setting_refuse(reading, setting, value,
                              "softhop " SOFTHOP_VERSION " knows no other flowgraph version");
}

static const hop_setting_type version_type = {read_version, "1", NULL};

/* The nodes come before the sections that refer to them. */
static const hop_setting settings[] = {
    {"version", &version_type, .preset = "1", .help = "The version of this format."},
    {"duration", &hop_type_end_time, HOP_FIELD(hop_flowgraph, duration), HOP_UNIT_SECONDS, 1e-3,
     HOP_FLOWGRAPH_SECONDS_MAX, .preset = "never",
     .help = "When the run ends. With no end, `up` runs until interrupted."},
    {"seed", &hop_type_whole, HOP_FIELD(hop_flowgraph, seed), .high = INFINITY, .preset = "1",
     .help = "Seeds every random choice. The same seed gives the same result."},
    {"radio", &hop_type_section, HOP_FIELD(hop_flowgraph, radio), .section = &hop_section_radio,
     .help = "The modem and MAC of every node."},
    {"nodes", &hop_type_nodes, .section = &hop_section_node,
     .if_absent = "required, unless a file declares them",
     .help = "`nodes: 5` is ids 1 to 5. In a list, a bare number is an id."},
    {"mobility", &hop_type_mobility, .section = &hop_section_mobility, .if_absent = "none",
     .help =
         "Places and moves the nodes that have no `at` or `path`; see [Mobility](mobility.md)."},
    {"channel", &hop_type_section, HOP_FIELD(hop_flowgraph, channel),
     .section = &hop_section_channel, .help = "The air between the nodes."},
    {"network", &hop_type_section, HOP_FIELD(hop_flowgraph, network),
     .section = &hop_section_network, .help = "The network layer of every node."},
    {"flows", &hop_type_flows, .section = &hop_section_flow, .if_absent = "none",
     .help = "The traffic."},
    {"calls", &hop_type_calls, .section = &hop_section_calls, .if_absent = "none",
     .help = "Calls that arrive at random between random pairs, after those of `flows`."},
    {"gnuradio", &hop_type_section, HOP_FIELD(hop_flowgraph, gnuradio),
     .section = &hop_section_gnuradio,
     .help = "Streams of samples to and from [GNU Radio](gnuradio.md), under `up`."},
    {"sweep", &hop_type_section, HOP_FIELD(hop_flowgraph, sweep), .section = &hop_section_sweep,
     .help = "The [study](sweeps.md) that `softhop sweep` makes. Other commands pass over it."},
    {0},
};

const hop_section hop_section_top = {settings, NULL};

/* Messages quote a flowgraph and results repeat it, so it must hold no secret. */
static bool check_no_key(const char *path, const char *text, hop_overrides overrides,
                         hop_error *error)
{
    const char *holder = hop_key_is_in(text) ? path : NULL;
    for (size_t i = 0; i < overrides.count; i++)
        if (hop_key_is_in(overrides.assignments[i]))
            holder = "an option";
    return !holder || hop_fail(error, HOP_BAD_INPUT,
                               "%s holds a secret key; keep that in its own file, and give the "
                               "file's path as network.key_file",
                               holder);
}

static bool fill(hop_flowgraph *flowgraph, hop_document *document, const char *text,
                 hop_overrides overrides)
{
    if (!check_no_key(flowgraph->path, text, overrides, document->error))
        return false;
    hop_value *root = hop_yaml_parse(document, text, (hop_place){flowgraph->path, 1});
    if (!root)
        return false;
    bool has_keys = root->kind == HOP_VALUE_MAPPING || root->kind == HOP_VALUE_BLANK;
    for (size_t i = 0; has_keys && i < overrides.count; i++)
        if (!hop_override_apply(document, root, overrides.assignments[i]))
            return false;
    if (root->kind == HOP_VALUE_BLANK)
        return hop_value_fail(document->error, root,
                              "the flowgraph is empty; it needs nodes at least, as in nodes: 2");

    /* The version first: a later format's keys are not typing slips. */
    hop_reading reading = {flowgraph, document->error};
    return hop_setting_read(&reading, &settings[0], root, flowgraph) &&
           hop_nodes_write_out(document, hop_value_child(root, "nodes")) &&
           hop_section_check_keys(&reading, &hop_section_top, root) &&
           hop_nodes_check_any(&reading, root) &&
           hop_section_read(&reading, &hop_section_top, root, flowgraph) &&
           (flowgraph->settings = hop_value_json(root, &flowgraph->pool, document->error));
}

/* Frees the text, which is NULL when it could not be had. */
static hop_flowgraph *from_text(const char *path, char *text, hop_overrides overrides,
                                hop_error *error)
{
    if (!text)
        return NULL;
    hop_pool *pool = NULL;
    hop_flowgraph *flowgraph = hop_pool_take(&pool, 1, sizeof *flowgraph, error);
    hop_document document = {.error = error};
    if (flowgraph) {
        flowgraph->pool = pool;
        flowgraph->path = hop_pool_print(&flowgraph->pool, error, "%s", path);
        if (!flowgraph->path || !fill(flowgraph, &document, text, overrides)) {
            hop_flowgraph_destroy(flowgraph);
            flowgraph = NULL;
        }
    }
    hop_pool_free(document.pool);
    free(text);
    return flowgraph;
}

hop_flowgraph *hop_flowgraph_load(const char *path, hop_overrides overrides, hop_error *error)
{
    return from_text(path, hop_text_read(path, HOP_FLOWGRAPH_BYTES_MAX, error), overrides, error);
}

hop_flowgraph *hop_flowgraph_parse(const char *path, hop_bytes text, hop_overrides overrides,
                                   hop_error *error)
{
    return from_text(path, hop_text_decode(path, text, error), overrides, error);
}

void hop_flowgraph_destroy(hop_flowgraph *flowgraph)
{
    if (flowgraph)
        hop_pool_free(flowgraph->pool);
}
