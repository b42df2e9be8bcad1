/* The `network` section. */
#include "core/numeric.h"
#include "lab/flowgraph/sections.h"
#include "lab/key_file.h"
#include "lab/radio_plan.h"
#include "net/backbone/message.h"

#define KEYED_HELLO_BYTES 70

static const char *flooding_name(size_t index)
{
    static const char *const names[] = {
        [HOP_FLOODING_BACKBONE] = "backbone", [HOP_FLOODING_PLAIN] = "plain", NULL};
    return names[index];
}

static const hop_setting hierarchy_settings[] = {
    {"split", &hop_type_whole, HOP_FIELD(hop_hierarchy_settings, split), .low = 3, .high = 32,
     .preset = "6", .help = "A cluster with more children than this splits."},
    {"merge", &hop_type_whole, HOP_FIELD(hop_hierarchy_settings, merge), .low = 1, .high = 32,
     .if_absent = "half of `split`",
     .help = "A cluster with fewer children than this merges with a neighbour."},
    {"preferred", &hop_type_whole, HOP_FIELD(hop_hierarchy_settings, preferred), .low = 1,
     .high = 32, .if_absent = "two thirds of `split`", .help = "The size that a merge aims for."},
    {0},
};

static bool finish_hierarchy(hop_reading *reading, const hop_value *mapping, void *target)
{
    hop_hierarchy_settings *sizes = target;
    if (!sizes->merge)
        sizes->merge = (uint8_t)HOP_MIN(HOP_MAX(2, sizes->split / 2),
                                        sizes->preferred ? sizes->preferred : UINT8_MAX);
    if (!sizes->preferred)
        sizes->preferred = (uint8_t)HOP_MAX(sizes->merge, sizes->split * 2 / 3);
    if (sizes->merge <= sizes->preferred && sizes->preferred <= sizes->split)
        return true;
    return hop_value_fail(reading->error, mapping,
                          "expected merge (%u), preferred (%u) and split (%u) in rising order",
                          sizes->merge, sizes->preferred, sizes->split);
}

static const hop_section hierarchy = {hierarchy_settings, finish_hierarchy};

static const char *capacity_news_name(size_t index)
{
    static const char *const names[] = {
        [HOP_NEWS_BY_NEIGHBOURS] = "neighbours", [HOP_NEWS_BY_FLOOD] = "flood", NULL};
    return names[index];
}

static const char *handoff_choice_name(size_t index)
{
    static const char *const names[] = {
        [HOP_HANDOFF_BY_CAPACITY] = "capacity", [HOP_HANDOFF_AT_RANDOM] = "random", NULL};
    return names[index];
}

static const hop_setting circuit_settings[] = {
    {"capacity_news", &hop_type_choice, HOP_FIELD(hop_circuit_settings, capacity_news),
     .choice = capacity_news_name, .preset = "neighbours",
     .help = "How a set-up learns where there is room: from neighbours' hellos, or from a flood "
             "that follows each accept."},
    {"handoff_choice", &hop_type_choice, HOP_FIELD(hop_circuit_settings, handoff_choice),
     .choice = handoff_choice_name, .preset = "capacity",
     .help = "How a repair picks among neighbours on the same rung."},
    {"local_hops", &hop_type_whole, HOP_FIELD(hop_circuit_settings, local_hops), .low = 2,
     .high = 16, .preset = "4", .help = "The most hops in a local reroute."},
    {"stretch", &hop_type_whole, HOP_FIELD(hop_circuit_settings, stretch), .high = HOP_PATH_MAX,
     .preset = "0", .help = "The hops by which a route may grow before a shorter one is sought."},
    {"branches", &hop_type_whole, HOP_FIELD(hop_circuit_settings, branches), .low = 1, .high = 4,
     .preset = "2", .help = "The likely next switches in an endpoint's connection tree."},
    {"branch_share", &hop_type_quantity, HOP_FIELD(hop_circuit_settings, branch_share), .high = 1,
     .preset = "0.25",
     .help = "The share of a call's rate that an idle branch holds, rounded up to a whole packet a "
             "frame."},
    {"early_data", &hop_type_flag, HOP_FIELD(hop_circuit_settings, early_data), .preset = "false",
     .help = "Whether a call's packets follow its set-up without waiting for the accept. Some may "
             "then arrive from a call that is refused."},
    {"components", &hop_type_flag, HOP_FIELD(hop_circuit_settings, components), .preset = "false",
     .help = "Under the `hierarchy` router, whether a call is made of shared "
             "[component circuits](component-circuits.md)."},
    {0},
};

static const hop_section circuits = {circuit_settings, NULL};

static bool read_key(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                     void *field)
{
    (void)field;
    hop_flowgraph *flowgraph = reading->flowgraph;
    const char *path;
    hop_key *key = hop_pool_take(&flowgraph->pool, 1, sizeof *key, reading->error);
    if (!key || !hop_type_file.read(reading, setting, value, (void *)&path))
        return false;
    hop_error cause;
    if (!hop_key_file_read(path, key, &cause))
        return hop_value_fail(reading->error, value, "%s", cause.message);
    key->encrypts = true;
    flowgraph->key = key;
    return hop_radio_plan(flowgraph).room[HOP_MODE_QPSK_1_2][0].base_bytes >= KEYED_HELLO_BYTES ||
           hop_value_fail(reading->error, value,
                          "with a key, a hello no longer fits a slot; lengthen radio.slot, or "
                          "shorten radio.guard");
}

static bool read_encrypt(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                         void *field)
{
    (void)field;
    hop_key *key = reading->flowgraph->key;
    if (!key)
        return hop_value_fail(reading->error, value,
                              "this needs network.key_file; make one with `softhop keygen`");
    return hop_type_flag.read(reading, setting, value, &key->encrypts);
}

static const hop_setting_type key_type = {read_key, "a file's path", NULL};
static const hop_setting_type encrypt_type = {read_encrypt, "true or false", NULL};

static const hop_setting settings[] = {
    {"routing", &hop_type_name, HOP_FIELD(hop_net_settings, routing), .choice = hop_router_name,
     .preset = "backbone", .help = "The router."},
    {"clustering", &hop_type_name, HOP_FIELD(hop_net_settings, clustering),
     .choice = hop_clusterer_name, .preset = "none",
     .help = "How nodes are grouped, beside any clusters that the router forms. Results show these "
             "clusters, or with `none` the router's."},
    {"flooding", &hop_type_choice, HOP_FIELD(hop_net_settings, flooding), .choice = flooding_name,
     .preset = "backbone",
     .help = "Who relays floods: the backbone or, for comparison, every node."},
    {"wire_hops", &hop_type_whole, HOP_FIELD(hop_net_settings, wire_hops), .low = 1,
     .high = HOP_WIRE_HOPS_MAX, .preset = "3",
     .help = "How far the virtual wire carries a node's messages. Within that, the `backbone` "
             "router needs no query."},
    {"keep_heads", &hop_type_flag, HOP_FIELD(hop_net_settings, keep_heads), .preset = "false",
     .help = "Under `lowest-id`, `max-degree` and `ldv`, a head keeps office until a better head "
             "comes within two hops. Otherwise any better node takes over."},
    {"cell_size", &hop_type_whole, HOP_FIELD(hop_net_settings, cell_size), .low = 1, .high = 96,
     .preset = "16", .help = "The most endpoints that may affiliate with one switch."},
    {"grid", &hop_type_quantity, HOP_FIELD(hop_net_settings, grid), HOP_UNIT_METRES, 1, 1e6,
     .preset = "200 m",
     .help = "Between the centres of [virtual clusters](prediction.md). The first is at half that "
             "on each axis."},
    {"prediction", &hop_type_flag, HOP_FIELD(hop_net_settings, prediction), .preset = "true",
     .help = "With `false`, the schemes that use positions foretell nothing, for comparison."},
    {"key_file", &key_type, .if_absent = "none",
     .help = "The [key](keys.md) under which every burst is encrypted and authenticated."},
    {"encrypt", &encrypt_type, .if_absent = "`true`, with a key",
     .help = "With `false`, bursts are authenticated and anyone can read them."},
    {"circuits", &hop_type_section, HOP_FIELD(hop_net_settings, circuits), .section = &circuits,
     .help = "Choices in [set-up and repair](circuits.md)."},
    {"hierarchy", &hop_type_section, HOP_FIELD(hop_net_settings, hierarchy), .section = &hierarchy,
     .help = "The clusters of the `hierarchy` scheme."},
    {0},
};

const hop_section hop_section_network = {settings, NULL};
