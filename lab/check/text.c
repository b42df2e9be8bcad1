/* Prints the findings for people. */
#include <inttypes.h>

#include "lab/check/findings.h"
#include "lab/text/quantity.h"
#include "mac/mac.h"

#define FLOWS_SHOWN 20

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

static void print_network(const hop_findings *found, FILE *out)
{
    const hop_flowgraph *flowgraph = found->flowgraph;
    const hop_connectivity *start = &found->start;
    fprintf(out, "Run       until %s, seed %" PRIu64 ", %s routing\n",
            time_text(flowgraph->duration).text, flowgraph->seed, flowgraph->network.routing);
    fprintf(out, "Network   %zu node%s, ", flowgraph->node_count, plural(flowgraph->node_count));
    if (!flowgraph->channel.geometric)
        fprintf(out, "%zu link%s counting each direction\n", flowgraph->channel.link_count,
                plural(flowgraph->channel.link_count));
    else
        fputs("linked by distance\n", out);
    fprintf(out, "At start  %zu node%s on, %.1f neighbours on average", start->nodes_on,
            plural(start->nodes_on), hop_findings_mean_neighbours(found));
    if (start->groups > 1)
        fprintf(out,
                "\n          not connected: %zu groups, and %u cannot reach %u; the largest has "
                "%zu node%s\n",
                start->groups, start->apart[0], start->apart[1], start->largest_group,
                plural(start->largest_group));
    else
        fputs(start->groups ? ", connected\n" : "\n", out);
}

static void print_plan(const hop_findings *found, FILE *out)
{
    const hop_slot_plan *plan = &found->plan;
    const hop_profile *profile = &found->flowgraph->radio.profile;
    fprintf(out, "Radio     %s, %g Msymbol/s, %s lead time\n", profile->name,
            profile->symbol_rate / 1e6, time_text(plan->lead).text);
    fprintf(out, "Frame     %s: %u slots of %s, each with a %s guard\n",
            time_text(hop_frame_length(plan)).text, plan->slots_per_frame,
            time_text(plan->slot).text, time_text(plan->guard).text);
    fprintf(out,
            "Capacity  circuits may reserve %u slots a frame within any two hops: %u one-hop voice "
            "calls\n",
            hop_mac_reservable_slots(plan), hop_findings_voice_calls(found));
}

/* A row with no bytes is a threshold alone. */
static void print_level(const hop_findings *found, FILE *out, const char *name, double snr_db,
                        unsigned bytes)
{
    double range_m = hop_findings_range_m(found, snr_db);
    fprintf(out, "%-13s %6.1f dB", name, snr_db);
    if (range_m > 0)
        fprintf(out, " %8.*f m", range_m < 10 ? 2 : 0, range_m);
    else if (!isnan(range_m))
        fprintf(out, " %10s", "nowhere");
    if (bytes)
        fprintf(out, " %13u %8.0f", bytes, hop_findings_bit_rate(found, bytes) / 1000);
    fputc('\n', out);
}

static void print_modes(const hop_findings *found, FILE *out)
{
    const hop_slot_plan *plan = &found->plan;
    fprintf(out, "\n%-13s %9s%s  Bytes a slot   kbit/s\n", "Mode", "Needs",
            found->flowgraph->channel.geometric ? "      Range" : "");
    for (hop_mode mode = 0; mode < HOP_CODED_MODES; mode++)
        print_level(found, out, hop_mode_name(mode), plan->needed_snr_db[mode],
                    plan->room[mode][0].base_bytes);
    print_level(found, out, "  extra layer", plan->extra_snr_db,
                plan->room[HOP_MODE_LAYERED][0].extra_bytes);
    print_level(found, out, "weak warning", found->flowgraph->radio.warning_snr_db, 0);
}

static void print_packets(FILE *out, const hop_flow_spec *flow)
{
    if (flow->service == HOP_SERVICE_FILE) {
        fprintf(out, "%u bytes, %u in each datagram", flow->size, flow->demand.base_bytes);
        return;
    }
    fprintf(out, "%g %spackets/s of %u", flow->demand.rate,
            flow->arrivals == HOP_ARRIVALS_POISSON ? "Poisson " : "", flow->demand.base_bytes);
    if (flow->demand.extra_bytes)
        fprintf(out, " + %u", flow->demand.extra_bytes);
    fputs(" bytes", out);
}

static void print_slots(const hop_findings *found, FILE *out, const hop_flow_spec *flow)
{
    unsigned slots = hop_findings_slots(found, flow->demand);
    if (!hop_flow_is_call(flow))
        fputs(": shared slots\n", out);
    else if (slots)
        fprintf(out, ": %u slot%s a hop\n", slots, plural(slots));
    else
        fputs(": too large for a circuit, so it will be refused\n", out);
}

static void print_flow(const hop_findings *found, FILE *out, size_t index)
{
    const hop_flow_spec *flow = &found->flowgraph->flows[index];
    fprintf(out, "Flow %-4zu %u to %u, %s, ", index, flow->from, flow->to,
            hop_service_name(flow->service));
    print_packets(out, flow);
    fprintf(out, ", %s until %s", time_text(flow->start).text, time_text(flow->stop).text);
    print_slots(found, out, flow);
    hop_ends ends = hop_findings_ends(found, flow);
    if (ends != HOP_ENDS_CONNECTED)
        fprintf(out, "          at the start, %s\n",
                ends == HOP_ENDS_OFF ? "an end is switched off" : "no path joins its ends");
}

/* For the flows from `first` up to `end`, which have no lines of their own. */
static void print_ends(const hop_findings *found, FILE *out, size_t first, size_t end)
{
    size_t counts[HOP_ENDS_KINDS] = {0};
    for (size_t i = first; i < end; i++)
        counts[hop_findings_ends(found, &found->flowgraph->flows[i])]++;
    if (counts[HOP_ENDS_CONNECTED] < end - first)
        fprintf(out, "          at the start, %zu with no path, and %zu with an end switched off\n",
                counts[HOP_ENDS_APART], counts[HOP_ENDS_OFF]);
}

static void print_flows(const hop_findings *found, FILE *out)
{
    size_t listed = found->listed_flows, all = found->flowgraph->flow_count;
    if (all)
        fputc('\n', out);
    for (size_t i = 0; i < listed && i < FLOWS_SHOWN; i++)
        print_flow(found, out, i);
    if (listed > FLOWS_SHOWN) {
        fprintf(out, "and %zu more, which --json lists\n", listed - FLOWS_SHOWN);
        print_ends(found, out, FLOWS_SHOWN, listed);
    }
    if (all > listed) {
        fprintf(out, "Calls     %zu with this seed, each ", all - listed);
        print_packets(out, &found->flowgraph->flows[listed]);
        print_slots(found, out, &found->flowgraph->flows[listed]);
        print_ends(found, out, listed, all);
    }
}

void hop_findings_print_text(const hop_findings *found, FILE *out)
{
    fprintf(out, "%s is valid.\n\n", found->flowgraph->path);
    print_network(found, out);
    print_plan(found, out);
    print_modes(found, out);
    print_flows(found, out);
}
