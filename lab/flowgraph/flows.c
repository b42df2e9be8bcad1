/* The `flows` section: the traffic. */
#include "lab/flowgraph/calls.h"
#include "lab/flowgraph/flow_service.h"
#include "lab/flowgraph/multipoint.h"
#include "lab/flowgraph/receivers.h"
#include "lab/flowgraph/sections.h"

static const char *service_name(size_t index)
{
    static const char *const names[] = {[HOP_SERVICE_CIRCUIT] = "circuit",
                                        [HOP_SERVICE_DATAGRAM] = "datagram",
                                        [HOP_SERVICE_VOICE] = "voice",
                                        [HOP_SERVICE_FILE] = "file",
                                        [HOP_SERVICE_MULTICAST] = "multicast",
                                        [HOP_SERVICE_FLOOD] = "flood",
                                        NULL};
    return names[index];
}

const char *hop_service_name(hop_service service)
{
    return service_name(service);
}

static const char *arrivals_name(size_t index)
{
    static const char *const names[] = {
        [HOP_ARRIVALS_CONSTANT] = "constant", [HOP_ARRIVALS_POISSON] = "poisson", NULL};
    return names[index];
}

static const hop_setting settings[] = {
    {"from", &hop_type_node, HOP_FIELD(hop_flow_spec, from), .help = "The source."},
    {"to", &hop_type_receivers, HOP_FIELD(hop_flow_spec, to),
     .help = "The destination; for multicast or a flood, the receivers. A circuit or voice to a "
             "list is a multipoint call, in which an item may be a mapping of `node` and its own "
             "`direction`, `joined_by`, `join` and `leave`."},
    {"service", &hop_type_choice, HOP_FIELD(hop_flow_spec, service), .choice = service_name,
     .if_absent = "circuit; voice with a `wav`; file with a `file` or `size`; multicast to many",
     .help = "A circuit reserves slots along its path; datagrams use shared slots. Voice is a "
             "circuit of speech, always 50 packets a second of 46 + 24 bytes. A file goes in "
             "datagrams, as fast as the path allows. Multicast follows a tree on the backbone; a "
             "flood goes to every node."},
    {"rate", &hop_type_quantity, HOP_FIELD(hop_flow_spec, demand.rate), HOP_UNIT_PER_SECOND, 0.001,
     100000, .preset = "50", .help = "Packets a second."},
    {"min_rate", &hop_type_quantity, HOP_FIELD(hop_flow_spec, demand.min_rate), HOP_UNIT_PER_SECOND,
     0.001, 100000, .if_absent = "`rate` or nothing",
     .help = "What a circuit falls to, and then sends at, when a hop has no room for `rate`."},
    {"arrivals", &hop_type_choice, HOP_FIELD(hop_flow_spec, arrivals), .choice = arrivals_name,
     .preset = "constant",
     .help = "Evenly spaced packets, or a Poisson process of that mean rate."},
    {"bytes", &hop_type_whole, HOP_FIELD(hop_flow_spec, demand.base_bytes), HOP_UNIT_BYTES, 1,
     HOP_PAYLOAD_MAX, .preset = "46",
     .help = "The size of each packet's base layer. For a file, how much of it each holds: 512 "
             "unless given."},
    {"extra_bytes", &hop_type_whole, HOP_FIELD(hop_flow_spec, demand.extra_bytes), HOP_UNIT_BYTES,
     0, HOP_PAYLOAD_MAX, .preset = "0",
     .help = "The size of its extra layer, which a weak link loses first."},
    {"max_delay", &hop_type_time, HOP_FIELD(hop_flow_spec, max_delay), HOP_UNIT_SECONDS, 0.001, 60,
     .if_absent = "no bound",
     .help = "A call is refused unless a route is expected to be this quick. It needs the "
             "`hierarchy` router."},
    {"roaming", &hop_type_choice, HOP_FIELD(hop_flow_spec, demand.roaming),
     .choice = hop_roaming_name, .preset = "extend",
     .help = "How a call follows an endpoint: by extension alone, with branches ready at its "
             "likely next switches, or with a copy down each branch."},
    {"priority", &hop_type_whole, HOP_FIELD(hop_flow_spec, demand.priority),
     .high = HOP_PRIORITY_MAX, .preset = "0",
     .help =
         "A call that finds no room ends calls of lower priority. Its neighbours hold a third of "
         "its slots for each step, for its repair."},
    {"paths", &hop_type_whole, HOP_FIELD(hop_flow_spec, form.paths), .low = 1,
     .high = HOP_PATHS_MAX, .if_absent = "1; 2 with a `spread`",
     .help = "Circuits for one call, as far apart as can be."},
    {"spread", &hop_type_choice, HOP_FIELD(hop_flow_spec, form.spread), .choice = hop_spread_name,
     .preset = "standby",
     .help = "How they are used: one at a time, each for every packet, or each for its share."},
    {"two_way", &hop_type_flag, HOP_FIELD(hop_flow_spec, form.two_way), .preset = "false",
     .help = "The same traffic also runs back, under one admission. The result has an entry for "
             "each direction."},
    {"start", &hop_type_time, HOP_FIELD(hop_flow_spec, start), HOP_ANY_TIME, .preset = "0 s",
     .help = "When the first packet is offered."},
    {"stop", &hop_type_end_time, HOP_FIELD(hop_flow_spec, stop), HOP_ANY_TIME,
     .if_absent = "1 s before the end", .help = "No packet is offered at or after this time."},
    {"wav", &hop_type_file, HOP_FIELD(hop_flow_spec, wav),
     .if_absent = "speech from Debian's `codec2-examples`",
     .help = "The speech that a voice flow sends."},
    {"file", &hop_type_file, HOP_FIELD(hop_flow_spec, file), .if_absent = "none",
     .help = "The file that a file flow sends."},
    {"size", &hop_type_whole, HOP_FIELD(hop_flow_spec, size), HOP_UNIT_BYTES, 0, HOP_FILE_BYTES_MAX,
     .if_absent = "that of `file`", .help = "Sends so many random bytes in place of a `file`."},
    {"group", &hop_type_whole, HOP_FIELD(hop_flow_spec, group), .high = HOP_FLOW_GROUP_MAX,
     .if_absent = "one of its own",
     .help = "Multicast flows with the same group share one tree. Members find a multipoint call "
             "by it."},
    {"join", &hop_type_time, HOP_FIELD(hop_flow_spec, join), HOP_ANY_TIME,
     .if_absent = "2 s before the start; for a call, the start",
     .help = "When the receivers of a multicast flow, or the members of a multipoint call, join."},
    {"leave", &hop_type_end_time, HOP_FIELD(hop_flow_spec, leave), HOP_ANY_TIME, .preset = "never",
     .help = "When they leave."},
    {"direction", &hop_type_choice, HOP_FIELD(hop_flow_spec, multipoint.heading),
     .choice = hop_heading_name, .preset = "down",
     .help = "In a multipoint call, whether members receive, send to `from`, or do both."},
    {"joined_by", &hop_type_choice, HOP_FIELD(hop_flow_spec, multipoint.joined_by),
     .choice = hop_joiner_name, .preset = "sender",
     .help = "Whether `from` names the members of a multipoint call, or each asks to join."},
    {0},
};

static bool settle_bound(hop_reading *reading, const hop_value *mapping, hop_flow_spec *flow)
{
    const char *router = reading->flowgraph->network.routing;
    flow->demand.max_delay_ms = (uint16_t)(flow->max_delay / HOP_MILLISECOND);
    return !flow->max_delay || hop_router_bounds_delay(router) ||
           hop_value_fail(
               reading->error, hop_value_given(mapping, "max_delay"),
               "the %s router knows nothing of delay; expected network.routing: hierarchy", router);
}

static bool check_rates(hop_reading *reading, const hop_value *mapping, hop_demand demand)
{
    return demand.min_rate == 0 || demand.min_rate < demand.rate ||
           hop_value_fail(reading->error,
                          hop_value_culprit(hop_value_given(mapping, "min_rate"),
                                            hop_value_given(mapping, "rate")),
                          "expected min_rate (%g) below rate (%g)", demand.min_rate, demand.rate);
}

static const hop_value *top_of(const hop_value *value)
{
    while (value->parent)
        value = value->parent;
    return value;
}

bool hop_flow_settle_stop(hop_reading *reading, const hop_value *mapping, hop_time start,
                          hop_time *stop)
{
    const hop_value *given = hop_value_given(mapping, "stop");
    hop_time duration = reading->flowgraph->duration;
    if (!given)
        *stop = duration == HOP_NEVER ? HOP_NEVER : hop_later(duration - HOP_SECOND, 0);
    if (start < *stop)
        return true;

    /* Cutting a run short with --set is no mistake: a flow that it leaves out offers nothing. */
    const hop_value *length = hop_value_given(top_of(mapping), "duration");
    if (!given && length && !length->place.line) {
        *stop = start;
        return true;
    }
    const hop_value *culprit = hop_value_culprit(given, hop_value_given(mapping, "start"));
    return hop_value_fail(reading->error, culprit ? culprit : mapping,
                          "expected start (%.12g s) before stop (%.12g s%s)", hop_to_seconds(start),
                          hop_to_seconds(*stop),
                          given ? "" : ", which is 1 s before the end of the duration");
}

static bool finish_flow(hop_reading *reading, const hop_value *mapping, void *target)
{
    hop_flow_spec *flow = target;
    if (flow->from == flow->to)
        return hop_value_fail(
            reading->error,
            hop_value_culprit(hop_value_given(mapping, "to"), hop_value_given(mapping, "from")),
            "a flow from node %u to itself; expected two different nodes", flow->from);
    if (!hop_value_given(mapping, "paths"))
        flow->form.paths = hop_value_given(mapping, "spread") ? 2 : 1;
    return hop_flow_settle_service(reading, mapping, flow) &&
           settle_bound(reading, mapping, flow) && check_rates(reading, mapping, flow->demand) &&
           hop_flow_settle_stop(reading, mapping, flow->start, &flow->stop);
}

const hop_section hop_section_flow = {settings, finish_flow};

static bool read_flows(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                       void *field)
{
    hop_flowgraph *flowgraph = field;
    if (!hop_setting_take_list(reading, setting, value, HOP_FLOWGRAPH_FLOWS_MAX, 1))
        return false;
    size_t entries = 0;
    for (const hop_value *item = value->first; item; item = item->next)
        entries += hop_receivers_count(flowgraph, item) +
                   hop_multipoint_spare_entries(item, hop_receivers_count(flowgraph, item));
    if (entries > HOP_FLOWGRAPH_FLOWS_MAX)
        return hop_value_fail(reading->error, value,
                              "counting each receiver, %zu flows are more than the limit of %d",
                              entries, HOP_FLOWGRAPH_FLOWS_MAX);
    flowgraph->flows =
        hop_pool_take(&flowgraph->pool, entries, sizeof *flowgraph->flows, reading->error);
    if (!flowgraph->flows)
        return false;
    for (const hop_value *item = value->first; item; item = item->next) {
        hop_flow_spec flow = {0};
        if (!hop_section_read(reading, setting->section, item, &flow) ||
            !hop_receivers_add_flows(reading, item, flow))
            return false;
    }
    return true;
}

const hop_setting_type hop_type_flows = {read_flows, "a list of flows", NULL};
