#include "lab/flowgraph/flow_service.h"

#include <sys/stat.h>
#include <unistd.h>

#include "core/numeric.h"
#include "lab/flowgraph/multipoint.h"
#include "lab/voice/codec.h"

#define DEFAULT_SPEECH "/usr/share/codec2/raw/speech_orig_16k.wav"
#define DEFAULT_SEGMENT_BYTES 512
#define JOIN_AHEAD (2 * HOP_SECOND)

/* A Speex wideband frame every 20 ms: its narrowband bits, then its high-band bits. */
const hop_demand hop_voice_demand = {(float)HOP_SECOND / HOP_VOICE_FRAME, HOP_VOICE_BASE_BYTES,
                                     .extra_bytes = HOP_VOICE_EXTRA_BYTES};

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

static bool settle_voice(hop_reading *reading, const hop_value *mapping, hop_flow_spec *flow)
{
    const hop_value *service = hop_value_given(mapping, "service");
    hop_demand asked = flow->demand;
    flow->demand = hop_voice_demand;
    flow->demand.priority = asked.priority;
    flow->demand.roaming = asked.roaming;
    return check_voice_figure(reading, mapping, "rate", asked.rate, hop_voice_demand.rate) &&
           check_voice_figure(reading, mapping, "bytes", asked.base_bytes,
                              hop_voice_demand.base_bytes) &&
           check_voice_figure(reading, mapping, "extra_bytes", asked.extra_bytes,
                              hop_voice_demand.extra_bytes) &&
           (flow->wav || use_default_speech(reading, service, flow));
}

static bool measure_file(hop_reading *reading, const hop_value *file, hop_flow_spec *flow)
{
    struct stat status;
    if (stat(flow->file, &status) != 0 || !S_ISREG(status.st_mode))
        return hop_value_fail(reading->error, file,
                              "%.400s is not an ordinary file; copy its bytes into one",
                              flow->file);
    if (status.st_size > HOP_FILE_BYTES_MAX)
        return hop_value_fail(reading->error, file,
                              "%.400s is over the limit of %d MiB; send a part of it", flow->file,
                              HOP_FILE_BYTES_MAX >> 20);
    flow->size = (uint32_t)status.st_size;
    return true;
}

static bool settle_file(hop_reading *reading, const hop_value *mapping, hop_flow_spec *flow)
{
    const hop_value *file = hop_value_given(mapping, "file");
    const hop_value *size = hop_value_given(mapping, "size");
    const hop_value *bytes = hop_value_given(mapping, "bytes");
    if (!file == !size)
        return hop_value_fail(reading->error, file ? hop_value_culprit(size, file) : mapping,
                              "a file flow needs either a file or a size, and has %s",
                              file ? "both" : "neither");
    if (flow->demand.base_bytes > HOP_PAYLOAD_MAX - HOP_FILE_HEADER_BYTES)
        return hop_value_fail(reading->error, bytes,
                              "expected at most %d bytes of a file in a datagram, found %u",
                              HOP_PAYLOAD_MAX - HOP_FILE_HEADER_BYTES, flow->demand.base_bytes);
    flow->demand =
        (hop_demand){.base_bytes = bytes ? flow->demand.base_bytes : DEFAULT_SEGMENT_BYTES};
    return !flow->file || measure_file(reading, file, flow);
}

/* Refuses a key that the service would ignore. */
static bool check_keys_apply(hop_reading *reading, const hop_value *mapping,
                             const hop_flow_spec *flow)
{
    hop_service service = flow->service;
    bool is_file = service == HOP_SERVICE_FILE, is_voice = service == HOP_SERVICE_VOICE;
    bool has_members = service == HOP_SERVICE_MULTICAST || flow->multipoint.is_part;
    bool is_pair = hop_flow_is_call(flow) && !flow->multipoint.is_part;
    bool is_plain = !hop_value_given(mapping, "paths") && !hop_value_given(mapping, "spread") &&
                    !hop_value_given(mapping, "two_way");
    const struct {
        const char *key;
        bool applies;
        const char *complaint;
    } keys[] = {
        {"wav", is_voice, "sends no wav; expected service: voice"},
        {"file", is_file, "sends no file; expected service: file"},
        {"size", is_file, "has no size; expected service: file, or bytes for a packet's size"},
        {"rate", !is_file, "finds its own rate; remove this one"},
        {"extra_bytes", !is_file, "has no extra layer; remove extra_bytes"},
        {"arrivals", !is_file && !is_voice, "keeps its own time; remove arrivals"},
        {"max_delay", is_voice || service == HOP_SERVICE_CIRCUIT,
         "is promised no delay; expected service: circuit"},
        {"priority", is_voice || service == HOP_SERVICE_CIRCUIT,
         "has no priority; expected service: circuit"},
        {"paths", is_pair, "has no paths; expected service: circuit, to one node"},
        {"spread", is_pair, "has no paths to spread over; expected service: circuit, to one node"},
        {"two_way", is_pair, "runs one way; expected service: circuit, to one node"},
        {"roaming", is_pair,
         "has no circuit to follow an endpoint; expected service: circuit, to one node"},
        {"roaming", is_plain,
         "with paths, spread or two_way follows an endpoint by extension alone; remove roaming"},
        {"min_rate", service == HOP_SERVICE_CIRCUIT && is_pair,
         "cannot slow down; expected service: circuit, to one node"},
        {"min_rate", is_plain && flow->demand.roaming == HOP_ROAMING_EXTEND,
         "with paths, spread, two_way or a connection tree has one rate; remove min_rate"},
        {"direction", flow->multipoint.is_part, "has no branches; expected service: circuit"},
        {"joined_by", flow->multipoint.is_part, "has no branches; expected service: circuit"},
        {"max_delay", !flow->multipoint.is_part, "to many is promised no delay; remove max_delay"},
        {"group", has_members, "has no group; expected service: multicast, or a call to a list"},
        {"join", has_members,
         "has no group to join; expected service: multicast, or a call to a list"},
        {"leave", has_members,
         "has no group to leave; expected service: multicast, or a call to a list"},
    };
    for (size_t i = 0; i < HOP_COUNT(keys); i++) {
        const hop_value *value = hop_value_given(mapping, keys[i].key);
        if (value && !keys[i].applies)
            return hop_value_fail(reading->error,
                                  hop_value_culprit(value, hop_value_given(mapping, "service")),
                                  "a %s flow %s", hop_service_name(service), keys[i].complaint);
    }
    return true;
}

static bool settle_group(hop_reading *reading, const hop_value *mapping, hop_flow_spec *flow)
{
    if (flow->service == HOP_SERVICE_FLOOD)
        flow->group = HOP_EVERYONE;
    else if (!hop_value_given(mapping, "group"))
        flow->group = (uint16_t)(HOP_FLOW_GROUP_MAX + 1 + reading->flowgraph->flow_count);
    if (!hop_value_given(mapping, "join"))
        flow->join = hop_flow_is_call(flow) ? flow->start : hop_later(flow->start - JOIN_AHEAD, 0);
    return flow->join < flow->leave ||
           hop_value_fail(reading->error, hop_value_given(mapping, "leave"),
                          "expected leave (%.12g s) after join (%.12g s)",
                          hop_to_seconds(flow->leave), hop_to_seconds(flow->join));
}

static hop_service implied_service(const hop_value *mapping, const hop_flow_spec *flow)
{
    if (flow->wav)
        return HOP_SERVICE_VOICE;
    if (flow->file || hop_value_given(mapping, "size"))
        return HOP_SERVICE_FILE;
    return flow->to == HOP_EVERYONE ? HOP_SERVICE_MULTICAST : HOP_SERVICE_CIRCUIT;
}

bool hop_flow_settle_service(hop_reading *reading, const hop_value *mapping, hop_flow_spec *flow)
{
    if (!hop_value_given(mapping, "service"))
        flow->service = implied_service(mapping, flow);
    flow->multipoint.is_part = hop_multipoint_is_meant(mapping, flow);
    if (!check_keys_apply(reading, mapping, flow))
        return false;
    if (hop_flow_is_to_many(flow))
        return settle_group(reading, mapping, flow) &&
               (flow->service != HOP_SERVICE_VOICE || settle_voice(reading, mapping, flow));
    if (flow->to == HOP_EVERYONE)
        return hop_value_fail(reading->error, hop_value_given(mapping, "to"),
                              "a %s flow goes to one node; expected one id, or service: multicast",
                              hop_service_name(flow->service));
    if (flow->service == HOP_SERVICE_FILE)
        return settle_file(reading, mapping, flow);
    return flow->service != HOP_SERVICE_VOICE || settle_voice(reading, mapping, flow);
}
