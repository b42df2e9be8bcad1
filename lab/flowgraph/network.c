/* The `network` section. */
#include "lab/flowgraph/sections.h"
#include "net/net.h"

static const char *clusterer_name(size_t index)
{
    return index == 0 ? "none" : NULL;
}

static const char *flooding_name(size_t index)
{
    static const char *const names[] = {
        [HOP_FLOODING_BACKBONE] = "backbone", [HOP_FLOODING_PLAIN] = "plain", NULL};
    return names[index];
}

static const hop_setting settings[] = {
    {"routing", &hop_type_name, HOP_FIELD(hop_network_spec, routing), .choice = hop_router_name,
     .preset = "backbone", .help = "The router."},
    {"clustering", &hop_type_name, HOP_FIELD(hop_network_spec, clustering),
     .choice = clusterer_name, .preset = "none", .help = "How nodes are grouped."},
    {"flooding", &hop_type_choice, HOP_FIELD(hop_network_spec, flooding), .choice = flooding_name,
     .preset = "backbone",
     .help = "Who relays floods: the backbone or, for comparison, every node."},
    {"wire_hops", &hop_type_whole, HOP_FIELD(hop_network_spec, wire_hops), .low = 1, .high = 15,
     .preset = "3",
     .help = "How far the virtual wire carries a node's messages. Within that, the `backbone` "
             "router needs no query."},
    {0},
};

const hop_section hop_section_network = {settings, NULL};
