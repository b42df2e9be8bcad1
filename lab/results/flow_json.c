/* Writes out a flow's account. */
#include "lab/results/flow_account.h"

json_t *hop_drops_json(const uint64_t *fates, bool with_zeros)
{
    json_t *json = json_object();
    for (hop_fate fate = 0; fate < HOP_FATE_IN_FLIGHT; fate++)
        if (fates[fate] || with_zeros)
            json = hop_json_set(json, hop_loss_name(fate).key, hop_json_count(fates[fate]));
    return json;
}

static json_t *percentile_json(const hop_histogram *delays, unsigned percent)
{
    return hop_json_milliseconds(hop_histogram_percentile(delays, percent));
}

json_t *hop_packet_tally_json(const hop_packet_tally *tally)
{
    uint64_t dropped = 0;
    for (hop_fate fate = 0; fate < HOP_FATE_IN_FLIGHT; fate++)
        dropped += tally->fates[fate];
    return json_pack("{so so so so}", "sent", hop_json_count(tally->sent), "delivered",
                     hop_json_count(tally->delivered), "dropped", hop_json_count(dropped),
                     "in_flight", hop_json_count(tally->fates[HOP_FATE_IN_FLIGHT]));
}

json_t *hop_flow_account_fates_json(const hop_flow_account *flow)
{
    hop_packet_tally tally = {0};
    hop_packet_tally_add(&tally, flow);
    return hop_json_set(hop_packet_tally_json(&tally), "drops", hop_drops_json(flow->fates, false));
}

static json_t *set_counts(json_t *json, const hop_flow_account *flow)
{
    json = hop_json_merge(json, hop_flow_account_fates_json(flow));
    json = hop_json_set(json, "delivered_full", hop_json_count(flow->delivered_full));
    json = hop_json_set(json, "duplicates", hop_json_count(flow->duplicates));
    json = hop_json_set(json, "reordered", hop_json_count(flow->reordered));
    return hop_json_set(json, "corrupted", hop_json_count(flow->corrupted));
}

static json_t *set_times(json_t *json, const hop_flow_account *flow)
{
    hop_time gap = flow->longest_gap < 0 ? HOP_NEVER : flow->longest_gap;
    json = hop_json_set(json, "longest_gap_ms", hop_json_milliseconds(gap));
    return hop_json_set(json, "delay_ms",
                        json_pack("{so so so}", "p50", percentile_json(&flow->delays, 50), "p95",
                                  percentile_json(&flow->delays, 95), "max",
                                  percentile_json(&flow->delays, 100)));
}

json_t *hop_flow_account_json(const hop_flow_account *flow)
{
    const hop_flow_spec *spec = flow->spec;
    const hop_trail *path = &flow->path;
    bool is_call = hop_flow_is_call(spec);
    json_t *json =
        json_pack("{si si ss so so sb so ss?}", "from", spec->from, "to", spec->to, "service",
                  hop_service_name(spec->service), "start_s", hop_json_seconds(spec->start),
                  "stop_s", hop_json_seconds(spec->stop), "admitted", flow->admitted != HOP_NEVER,
                  "admitted_s", hop_json_seconds(is_call ? flow->admitted : HOP_NEVER), "refusal",
                  hop_refusal_name(flow->refusal));
    json = set_times(set_counts(json, flow), flow);
    json = hop_json_set(json, "path",
                        path->length ? hop_json_nodes(path->nodes, path->length) : json_null());
    if (spec->demand.min_rate > 0)
        json = hop_json_set(json, "narrowed_s", hop_json_seconds(flow->narrowed));
    if (flow->reports)
        json = hop_json_set(json, "qos_report",
                            json_pack("{so so so}", "count", hop_json_count(flow->reports),
                                      "received", hop_json_count(flow->reported.received), "lost",
                                      hop_json_count(flow->reported.lost)));
    if (spec->form.paths > 1)
        json = hop_json_set(json, "paths", flow->paths ? json_incref(flow->paths) : json_array());
    return hop_json_set(json, "residual_ber", hop_json_error_rate(flow->payload));
}

static json_t *percentiles_json(const hop_histogram *delays)
{
    json_t *list = json_array();
    for (unsigned percent = 0; delays->total && percent <= 100; percent++)
        list = hop_json_append(list, percentile_json(delays, percent));
    return list;
}

json_t *hop_flow_account_timeline_json(const hop_flow_account *flow)
{
    const hop_flow_timeline *lines = flow->timeline;
    return json_pack("{so so so so so so}", "delay_percentiles_ms", percentiles_json(&flow->delays),
                     "full", hop_series_json(&lines->full, HOP_SERIES_COUNT, flow->end),
                     "base_only", hop_series_json(&lines->base_only, HOP_SERIES_COUNT, flow->end),
                     "lost", hop_series_json(&lines->lost, HOP_SERIES_COUNT, flow->end),
                     "mean_delay_ms", hop_series_json(&lines->delay_ms, HOP_SERIES_MEAN, flow->end),
                     "max_delay_ms", hop_series_json(&lines->delay_ms, HOP_SERIES_MAX, flow->end));
}
