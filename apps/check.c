/* softhop check: validates a flowgraph, and says what it implies. */
#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>

#include "apps/command.h"
#include "apps/flowgraph_options.h"
#include "lab/flowgraph/connectivity.h"
#include "lab/flowgraph/reference.h"
#include "lab/radio_plan.h"
#include "lab/text/quantity.h"
#include "mac/mac.h"
#include "net/net.h"

#define CHECK_FORMAT_VERSION 1
#define CODED_MODES (HOP_MODE_LAYERED + 1) /* the uncoded ones are only for checks on theory */

enum { OPTION_JSON = 0x100, OPTION_KEYS };

typedef struct {
    flowgraph_options flowgraph;
    bool json;
} check_options;

typedef struct {
    const hop_flowgraph *flowgraph;
    hop_slot_plan plan;
    hop_connectivity start;
} findings;

/* 0 for datagrams, and for a circuit that cannot fit. */
static unsigned slots_a_hop(const hop_slot_plan *plan, const hop_flow_spec *flow)
{
    hop_demand demand = flow->demand;
    demand.base_bytes += HOP_CIRCUIT_HEADER_BYTES;
    return flow->service == HOP_SERVICE_DATAGRAM ? 0 : hop_mac_slots_needed(plan, demand);
}

static bool fits(const hop_slot_plan *plan, const hop_flow_spec *flow)
{
    return flow->service == HOP_SERVICE_DATAGRAM || slots_a_hop(plan, flow) > 0;
}

static hop_quantity_text time_text(hop_time time)
{
    if (time == HOP_NEVER)
        return (hop_quantity_text){"interrupted"};
    return hop_quantity_format(hop_to_seconds(time), HOP_UNIT_SECONDS);
}

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

static void print_network(const findings *found)
{
    const hop_flowgraph *flowgraph = found->flowgraph;
    const hop_connectivity *start = &found->start;
    printf("Run       until %s, seed %" PRIu64 ", %s routing\n",
           time_text(flowgraph->duration).text, flowgraph->seed, flowgraph->network.routing);
    printf("Network   %zu node%s, %zu link%s counting each direction\n", flowgraph->node_count,
           plural(flowgraph->node_count), flowgraph->channel.link_count,
           plural(flowgraph->channel.link_count));
    printf("At start  %zu node%s on", start->nodes_on, plural(start->nodes_on));
    if (start->groups > 1)
        printf(", not connected: %zu groups, and %u cannot reach %u\n", start->groups,
               start->apart[0], start->apart[1]);
    else
        puts(start->groups ? ", connected" : "");
}

static void print_plan(const findings *found)
{
    const hop_slot_plan *plan = &found->plan;
    const hop_profile *profile = &found->flowgraph->radio.profile;
    printf("Radio     %s, %g Msymbol/s, %s lead time\n", profile->name, profile->symbol_rate / 1e6,
           time_text(plan->lead).text);
    printf("Frame     %s: %u slots of %s, each with a %s guard\n",
           time_text(hop_frame_length(plan)).text, plan->slots_per_frame,
           time_text(plan->slot).text, time_text(plan->guard).text);
    printf("Capacity  circuits may reserve %u slots a frame within any two hops\n\n",
           hop_mac_reservable_slots(plan));
    printf("%-9s %9s  %s\n", "Mode", "Needs", "Bytes a slot");
    for (hop_mode mode = 0; mode < CODED_MODES; mode++) {
        hop_burst_room room = plan->room[mode][0];
        printf("%-9s %6.1f dB  %u", hop_mode_name(mode), plan->needed_snr_db[mode],
               room.base_bytes);
        if (room.extra_bytes)
            printf(", and %u extra from %.1f dB", room.extra_bytes, plan->extra_snr_db);
        putchar('\n');
    }
}

static void print_flow(const hop_slot_plan *plan, const hop_flow_spec *flow, size_t index)
{
    printf("Flow %-4zu %u to %u, %s, %g packets/s of %u", index, flow->from, flow->to,
           hop_service_name(flow->service), flow->demand.rate, flow->demand.base_bytes);
    if (flow->demand.extra_bytes)
        printf(" + %u", flow->demand.extra_bytes);
    printf(" bytes, %s until %s: ", time_text(flow->start).text, time_text(flow->stop).text);
    unsigned slots = slots_a_hop(plan, flow);
    if (!fits(plan, flow))
        puts("too large for a circuit, so it will be refused");
    else if (slots)
        printf("%u slot%s a hop\n", slots, plural(slots));
    else
        puts("shared slots");
}

static void print_text(const findings *found)
{
    const hop_flowgraph *flowgraph = found->flowgraph;
    printf("%s is valid.\n\n", flowgraph->path);
    print_network(found);
    print_plan(found);
    if (flowgraph->flow_count)
        putchar('\n');
    for (size_t i = 0; i < flowgraph->flow_count; i++)
        print_flow(&found->plan, &flowgraph->flows[i], i);
}

static json_t *seconds_json(hop_time time)
{
    return time == HOP_NEVER ? json_null() : json_real(hop_to_seconds(time));
}

/* Takes both values, and gives NULL if either is missing, as json_pack does. */
static json_t *appended(json_t *list, json_t *item)
{
    if (json_array_append_new(list, item) == 0)
        return list;
    json_decref(list);
    return NULL;
}

/* To seven figures, so that the float 0.1 does not print as 0.100000001490116. */
static double as_written(float value)
{
    char text[32];
    snprintf(text, sizeof text, "%.7g", value);
    return strtod(text, NULL);
}

static json_t *plan_json(const hop_slot_plan *plan)
{
    json_t *modes = json_array();
    for (hop_mode mode = 0; mode < CODED_MODES; mode++)
        modes = appended(modes, json_pack("{ss sf si si}", "mode", hop_mode_name(mode), "snr_db",
                                          as_written(plan->needed_snr_db[mode]), "bytes",
                                          plan->room[mode][0].base_bytes, "extra_bytes",
                                          plan->room[mode][0].extra_bytes));
    return json_pack("{sf sf sf sf si si sf so}", "frame_ms",
                     hop_to_milliseconds(hop_frame_length(plan)), "slot_ms",
                     hop_to_milliseconds(plan->slot), "guard_ms", hop_to_milliseconds(plan->guard),
                     "lead_ms", hop_to_milliseconds(plan->lead), "slots", plan->slots_per_frame,
                     "reservable_slots", hop_mac_reservable_slots(plan), "extra_snr_db",
                     as_written(plan->extra_snr_db), "modes", modes);
}

static json_t *flows_json(const findings *found)
{
    json_t *flows = json_array();
    for (size_t i = 0; i < found->flowgraph->flow_count; i++) {
        const hop_flow_spec *flow = &found->flowgraph->flows[i];
        flows = appended(
            flows, json_pack("{si si ss sf si si so so si sb}", "from", flow->from, "to", flow->to,
                             "service", hop_service_name(flow->service), "rate",
                             as_written(flow->demand.rate), "bytes", flow->demand.base_bytes,
                             "extra_bytes", flow->demand.extra_bytes, "start_s",
                             seconds_json(flow->start), "stop_s", seconds_json(flow->stop), "slots",
                             slots_a_hop(&found->plan, flow), "fits", fits(&found->plan, flow)));
    }
    return flows;
}

static bool print_json(const findings *found, hop_error *error)
{
    const hop_flowgraph *flowgraph = found->flowgraph;
    json_t *start = json_pack("{si si sb}", "nodes_on", (int)found->start.nodes_on, "groups",
                              (int)found->start.groups, "connected", found->start.groups == 1);
    json_t *root = json_pack(
        "{si sI so si si so so so}", "version", CHECK_FORMAT_VERSION, "seed",
        (json_int_t)flowgraph->seed, "duration_s", seconds_json(flowgraph->duration), "node_count",
        (int)flowgraph->node_count, "link_count", (int)flowgraph->channel.link_count, "start",
        start, "slot_plan", plan_json(&found->plan), "flows", flows_json(found));
    char *text = json_dumps(root, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
    json_decref(root);
    if (!text)
        return hop_fail_memory(error);
    puts(text);
    free(text);
    return true;
}

static bool explain(const hop_flowgraph *flowgraph, bool json, hop_error *error)
{
    findings found = {.flowgraph = flowgraph, .plan = hop_radio_plan(&flowgraph->radio)};

    if (!hop_connectivity_at(flowgraph, 0, found.plan.needed_snr_db[HOP_MODE_BPSK_1_2],
                             &found.start, error))
        return false;
    if (json)
        return print_json(&found, error);
    print_text(&found);
    return true;
}

static error_t parse(int key, char *argument, struct argp_state *state)
{
    (void)argument;
    check_options *options = state->input;
    switch (key) {
    case ARGP_KEY_INIT:
        state->child_inputs[0] = &options->flowgraph;
        return 0;
    case OPTION_JSON:
        options->json = true;
        return 0;
    case OPTION_KEYS:
        hop_flowgraph_write_reference(stdout);
        return ECANCELED; /* done, and with no flowgraph to ask for */
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

int command_check(int argc, char **argv)
{
    static const struct argp_option rows[] = {
        {"json", OPTION_JSON, NULL, 0, "Print the findings as JSON", 0},
        {"keys", OPTION_KEYS, NULL, 0, "Print the reference of flowgraph keys, as Markdown", 0},
        {0},
    };
    static const struct argp_child children[] = {{.argp = &flowgraph_argp}, {0}};
    static const struct argp argp = {.options = rows,
                                     .parser = parse,
                                     .doc = "Validates a flowgraph, and says what it implies.",
                                     .children = children};
    check_options options = {0};
    error_t outcome = argp_parse(&argp, argc, argv, 0, NULL, &options);
    if (outcome)
        return outcome == ECANCELED ? 0 : HOP_FAILED;

    hop_error error;
    hop_flowgraph *flowgraph = flowgraph_options_load(&options.flowgraph, &error);
    bool good = flowgraph && explain(flowgraph, options.json, &error);
    hop_flowgraph_destroy(flowgraph);
    return good ? 0 : command_fail(&error);
}
