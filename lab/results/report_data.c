/* What the report shows beside the result: time lines, the film, sound, and the meaning of each
 * count. */
#include <inttypes.h>

#include "core/numeric.h"
#include "lab/report/report.h"
#include "lab/results/collection.h"
#include "lab/results/series.h"

/* A minute of sound adds 2.6 MB to the page. */
#define CALLS_MAX 4
#define CLIP_SECONDS 60

static json_t *clip_json(hop_audio audio)
{
    audio.count = HOP_MIN(audio.count, (size_t)CLIP_SECONDS * HOP_AUDIO_RATE);
    return audio.count ? hop_report_sound(audio) : json_null();
}

static json_t *call_json(const hop_collector *collector, size_t flow)
{
    const hop_recording *recording = collector->flows[flow].recording;
    hop_audio sent = hop_recording_sent(recording);
    bool cut = sent.count > (size_t)CLIP_SECONDS * HOP_AUDIO_RATE;
    return json_pack("{so so so so so}", "flow", hop_json_count(flow), "file",
                     hop_report_file_name(collector->scene.flowgraph->flows[flow].wav), "cut_at_s",
                     cut ? json_integer(CLIP_SECONDS) : json_null(), "sent", clip_json(sent),
                     "received", clip_json(hop_recording_received(recording)));
}

static json_t *calls_json(const hop_collector *collector)
{
    json_t *list = json_array();
    for (size_t i = 0; i < collector->scene.flowgraph->flow_count; i++)
        if (collector->flows[i].recording && json_array_size(list) < CALLS_MAX)
            list = hop_json_append(list, call_json(collector, i));
    return list;
}

static json_t *timeline_json(const hop_collector *collector)
{
    json_t *flows = json_array();
    for (size_t i = 0; i < collector->scene.flowgraph->flow_count && i < HOP_FLOW_TIMELINES_MAX;
         i++)
        flows = hop_json_append(flows, hop_flow_account_timeline_json(collector->flows[i].account));
    return json_pack("{so so so}", "step_s", hop_json_seconds(hop_series_step(collector->end)),
                     "flows", flows, "links",
                     hop_links_timeline_json(collector->scene.links, collector->end));
}

static json_t *meanings_json(void)
{
    json_t *json = json_object();
    for (hop_fate fate = 0; fate < HOP_FATE_IN_FLIGHT; fate++)
        json =
            hop_json_set(json, hop_loss_name(fate).key, json_string(hop_loss_name(fate).meaning));
    return json;
}

static json_t *setting_json(const hop_collector *collector)
{
    const hop_flowgraph *flowgraph = collector->scene.flowgraph;
    const hop_radio_spec *radio = &flowgraph->radio;
    return json_pack("{sb sf si so sb}", "has_samples", collector->has_samples, "theta_degrees",
                     radio->theta_degrees, "slots_per_frame", (int)radio->profile.slots_per_frame,
                     "slot_ms", hop_json_milliseconds(radio->profile.slot), "geometric",
                     flowgraph->channel.geometric);
}

static json_t *silent_data_json(const hop_collector *collector)
{
    const hop_flowgraph *flowgraph = collector->scene.flowgraph;
    /* The seed goes as text too, because a script's numbers hold only 53 bits. */
    json_t *data = json_pack("{sO so so sf}", "result", collector->result, "flowgraph",
                             hop_report_file_name(flowgraph->path), "seed",
                             json_sprintf("%" PRIu64, flowgraph->seed), "warning_snr_db",
                             flowgraph->radio.warning_snr_db);
    data = hop_json_set(data, "drop_meanings", meanings_json());
    data = hop_json_set(data, "timeline", timeline_json(collector));
    data = hop_json_set(data, "setting", setting_json(collector));
    data = hop_json_set(data, "film", hop_film_json(collector));
    return hop_json_set(data, "signalling", hop_signalling_json(&collector->signalling, flowgraph));
}

json_t *hop_report_data_json(const hop_collector *collector)
{
    return hop_json_set(silent_data_json(collector), "calls", calls_json(collector));
}

bool hop_collector_print_view(hop_collector *collector, hop_time end, bool is_last, FILE *out)
{
    for (size_t i = 0; i < collector->scene.flowgraph->flow_count; i++)
        hop_flow_account_tell(collector->flows[i].account, (hop_settled_sink){0});
    hop_collector_settle(collector, end);
    collector->result = hop_result_json(collector);
    json_t *data = hop_json_set(silent_data_json(collector), "running", json_boolean(!is_last));
    bool printed = data && json_dumpf(data, out, JSON_COMPACT | HOP_JSON_DIGITS) == 0;
    json_decref(data);
    return printed;
}
