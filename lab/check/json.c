/* Prints the findings for scripts. */
#include <stdlib.h>

#include "lab/check/findings.h"
#include "lab/results/figures.h"
#include "mac/mac.h"

#define FORMAT_VERSION 1

/* To seven figures, so that the float 0.1 does not print as 0.100000001490116. */
static json_t *as_written(float value)
{
    char text[32];
    snprintf(text, sizeof text, "%.7g", value);
    return json_real(strtod(text, NULL));
}

static json_t *range_json(const hop_findings *found, double snr_db)
{
    return hop_json_rounded(hop_findings_range_m(found, snr_db), 2);
}

static json_t *mode_json(const hop_findings *found, hop_mode mode)
{
    hop_burst_room room = found->plan.room[mode][0];
    float snr_db = found->plan.needed_snr_db[mode];
    return json_pack("{ss so si si so so so}", "mode", hop_mode_name(mode), "snr_db",
                     as_written(snr_db), "bytes", room.base_bytes, "extra_bytes", room.extra_bytes,
                     "rate_bps", hop_json_rounded(hop_findings_bit_rate(found, room.base_bytes), 0),
                     "extra_rate_bps",
                     hop_json_rounded(hop_findings_bit_rate(found, room.extra_bytes), 0), "range_m",
                     range_json(found, snr_db));
}

static json_t *plan_json(const hop_findings *found)
{
    const hop_slot_plan *plan = &found->plan;
    double warning_snr_db = found->flowgraph->radio.warning_snr_db;
    json_t *modes = json_array();
    for (hop_mode mode = 0; mode < HOP_CODED_MODES; mode++)
        modes = hop_json_append(modes, mode_json(found, mode));
    json_t *json = json_pack(
        "{so so so so si si si}", "frame_ms", hop_json_milliseconds(hop_frame_length(plan)),
        "slot_ms", hop_json_milliseconds(plan->slot), "guard_ms",
        hop_json_milliseconds(plan->guard), "lead_ms", hop_json_milliseconds(plan->lead), "slots",
        plan->slots_per_frame, "reservable_slots", hop_mac_reservable_slots(plan), "voice_calls",
        hop_findings_voice_calls(found));
    json = hop_json_set(json, "extra_snr_db", as_written(plan->extra_snr_db));
    json = hop_json_set(json, "extra_range_m", range_json(found, plan->extra_snr_db));
    json = hop_json_set(json, "warning_snr_db", json_real(warning_snr_db));
    json = hop_json_set(json, "warning_range_m", range_json(found, warning_snr_db));
    return hop_json_set(json, "modes", modes);
}

static json_t *flow_json(const hop_findings *found, const hop_flow_spec *flow)
{
    static const char *const ENDS[] = {
        [HOP_ENDS_CONNECTED] = "connected", [HOP_ENDS_APART] = "apart", [HOP_ENDS_OFF] = "off"};
    bool is_call = hop_flow_is_call(flow), is_file = flow->service == HOP_SERVICE_FILE;
    unsigned slots = is_call ? hop_findings_slots(found, flow->demand) : 0;
    json_t *json = json_pack("{si si ss so si si so so so}", "from", flow->from, "to", flow->to,
                             "service", hop_service_name(flow->service), "rate",
                             is_file ? json_null() : as_written(flow->demand.rate), "bytes",
                             flow->demand.base_bytes, "extra_bytes", flow->demand.extra_bytes,
                             "size", is_file ? hop_json_count(flow->size) : json_null(), "start_s",
                             hop_json_seconds(flow->start), "stop_s", hop_json_seconds(flow->stop));
    json = hop_json_set(json, "slots", hop_json_count(slots));
    json = hop_json_set(json, "fits", json_boolean(slots || !is_call));
    json = hop_json_set(json, "calls_that_fit",
                        is_call ? hop_json_count(hop_findings_calls_that_fit(found, flow->demand))
                                : json_null());
    return hop_json_set(json, "ends", json_string(ENDS[hop_findings_ends(found, flow)]));
}

static json_t *flows_json(const hop_findings *found)
{
    json_t *flows = json_array();
    for (size_t i = 0; i < found->flowgraph->flow_count; i++)
        flows = hop_json_append(flows, flow_json(found, &found->flowgraph->flows[i]));
    return flows;
}

static json_t *start_json(const hop_findings *found)
{
    const hop_connectivity *start = &found->start;
    return json_pack("{so so so sb so}", "nodes_on", hop_json_count(start->nodes_on), "groups",
                     hop_json_count(start->groups), "largest_group",
                     hop_json_count(start->largest_group), "connected", start->groups == 1,
                     "mean_neighbours", hop_json_rounded(hop_findings_mean_neighbours(found), 3));
}

bool hop_findings_print_json(const hop_findings *found, FILE *out, hop_error *error)
{
    const hop_flowgraph *flowgraph = found->flowgraph;
    json_t *root = json_pack(
        "{si so so so so so so so}", "version", FORMAT_VERSION, "seed",
        hop_json_count(flowgraph->seed), "duration_s", hop_json_seconds(flowgraph->duration),
        "node_count", hop_json_count(flowgraph->node_count), "link_count",
        hop_json_count(flowgraph->channel.link_count), "start", start_json(found), "slot_plan",
        plan_json(found), "flows", flows_json(found));
    bool printed = root ? hop_json_print(root, out, error) : hop_fail_memory(error);
    json_decref(root);
    return printed;
}
