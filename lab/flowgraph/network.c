/* The `network` section. */
#include "lab/flowgraph/sections.h"
#include "net/net.h"

static const char *clusterer_name(size_t index)
{
    return index == 0 ? "none" : NULL;
}

static const hop_setting settings[] = {
    {"routing", &hop_type_name, HOP_FIELD(hop_network_spec, routing), .choice = hop_router_name,
     .preset = "reversal", .help = "The router."},
    {"clustering", &hop_type_name, HOP_FIELD(hop_network_spec, clustering),
     .choice = clusterer_name, .preset = "none", .help = "How nodes are grouped."},
    {0},
};

const hop_section hop_section_network = {settings, NULL};
