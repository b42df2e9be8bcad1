/* The `flows` section: the traffic. */
#include <unistd.h>

#include "lab/flowgraph/calls.h"
#include "lab/flowgraph/sections.h"
#include "lab/voice/codec.h"

#define DEFAULT_SPEECH "/usr/share/codec2/raw/speech_orig_16k.wav"

/* A Speex wideband frame every 20 ms: its narrowband bits, then its high-band bits. */
static const hop_demand voice_demand = {(float)HOP_SECOND / HOP_VOICE_FRAME, HOP_VOICE_BASE_BYTES,
                                        HOP_VOICE_EXTRA_BYTES};

static const char *service_name(size_t index)
{
    static const char *const names[] = {[HOP_SERVICE_CIRCUIT] = "circuit",
                                        [HOP_SERVICE_DATAGRAM] = "datagram",
                                        [HOP_SERVICE_VOICE] = "voice",
                                        NULL};
    return names[index];
}

const char *hop_service_name(hop_service service)
{
    return service_name(service);
}

static const hop_setting settings[] = {
    {"from", &hop_type_node, HOP_FIELD(hop_flow_spec, from), .help = "The source."},
    {"to", &hop_type_node, HOP_FIELD(hop_flow_spec, to), .help = "The destination."},
    {"service", &hop_type_choice, HOP_FIELD(hop_flow_spec, service), .choice = service_name,
     .if_absent = "circuit, or voice with a `wav`",
     .help = "A circuit reserves slots along its path; datagrams use shared slots. Voice is a "
             "circuit of speech, always 50 packets a second of 46 + 24 bytes."},
    {"rate", &hop_type_quantity, HOP_FIELD(hop_flow_spec, demand.rate), HOP_UNIT_PER_SECOND, 0.001,
     100000, .preset = "50", .help = "Packets a second."},
    {"bytes", &hop_type_whole, HOP_FIELD(hop_flow_spec, demand.base_bytes), HOP_UNIT_BYTES, 1,
     HOP_PAYLOAD_MAX, .preset = "46", .help = "The size of each packet's base layer."},
    {"extra_bytes", &hop_type_whole, HOP_FIELD(hop_flow_spec, demand.extra_bytes), HOP_UNIT_BYTES,
     0, HOP_PAYLOAD_MAX, .preset = "0",
     .help = "The size of its extra layer, which a weak link loses first."},
    {"start", &hop_type_time, HOP_FIELD(hop_flow_spec, start), HOP_ANY_TIME, .preset = "0 s",
     .help = "When the first packet is offered."},
    {"stop", &hop_type_end_time, HOP_FIELD(hop_flow_spec, stop), HOP_ANY_TIME,
     .if_absent = "1 s before the end", .help = "No packet is offered at or after this time."},
    {"wav", &hop_type_file, HOP_FIELD(hop_flow_spec, wav),
     .if_absent = "speech from Debian's `codec2-examples`",
     .help = "The speech that a voice flow sends."},
    {0},
};

static bool check_voice_figure(hop_reading *reading, const hop_value *mapping, const char *key,
                               double figure, double expected)
{
    const hop_value *value = hop_value_given(mapping, key);
    if (!value || figure == expected)
        return true;
    return hop_value_fail(reading->error,
                          hop_value_culprit(value, hop_value_given(mapping, "service")),
                          "expected %s %g for voice, found %g; remove it, or use service: circuit",
                          key, expected, figure);
}

static bool use_default_speech(hop_reading *reading, const hop_value *service, hop_flow_spec *flow)
{
    flow->wav = DEFAULT_SPEECH;
    return access(flow->wav, R_OK) == 0 ||
           hop_value_fail(reading->error, service,
                          "voice needs speech: give a wav, or install codec2-examples for %s",
                          flow->wav);
}

static bool settle_service(hop_reading *reading, const hop_value *mapping, hop_flow_spec *flow)
{
    const hop_value *service = hop_value_given(mapping, "service");
    if (flow->wav && !service)
        flow->service = HOP_SERVICE_VOICE;
    if (flow->service != HOP_SERVICE_VOICE)
        return !flow->wav ||
               hop_value_fail(
                   reading->error, hop_value_culprit(hop_value_given(mapping, "wav"), service),
                   "a %s flow sends no wav; expected service: voice", service_name(flow->service));
    hop_demand asked = flow->demand;
    flow->demand = voice_demand;
    return check_voice_figure(reading, mapping, "rate", asked.rate, voice_demand.rate) &&
           check_voice_figure(reading, mapping, "bytes", asked.base_bytes,
                              voice_demand.base_bytes) &&
           check_voice_figure(reading, mapping, "extra_bytes", asked.extra_bytes,
                              voice_demand.extra_bytes) &&
           (flow->wav || use_default_speech(reading, service, flow));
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
    return settle_service(reading, mapping, flow) &&
           hop_flow_settle_stop(reading, mapping, flow->start, &flow->stop);
}

const hop_section hop_section_flow = {settings, finish_flow};

static bool read_flows(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                       void *field)
{
    hop_flowgraph *flowgraph = field;
    flowgraph->flows = hop_setting_take_list(reading, setting, value, HOP_FLOWGRAPH_FLOWS_MAX,
                                             sizeof *flowgraph->flows);
    if (!flowgraph->flows)
        return false;
    for (const hop_value *item = value->first; item; item = item->next)
        if (!hop_section_read(reading, setting->section, item,
                              &flowgraph->flows[flowgraph->flow_count++]))
            return false;
    return true;
}

const hop_setting_type hop_type_flows = {read_flows, "a list of flows", NULL};
