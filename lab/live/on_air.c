#include "lab/live/on_air.h"

#include <math.h>
#include <stdlib.h>

#include "lab/node/device_news.h"
#include "phy/modem.h"

typedef struct {
    hop_device device;
    const hop_live *live;
    size_t node;
    hop_message_sink mac;
    hop_device *radio;
    hop_soapy_counters told;
    hop_live_course *course;

    /* The run's time and sample at which the radio's own are 0. */
    hop_time began;
    int64_t first_sample;
} on_air;

hop_soapy_settings hop_on_air_settings(const hop_flowgraph *flowgraph, size_t node)
{
    const hop_radio_spec *radio = &flowgraph->radio;
    return (hop_soapy_settings){
        .line = flowgraph->nodes[node].device,
        .frequency_hz = radio->frequency_hz,
        .sample_rate = radio->profile.symbol_rate * HOP_SAMPLES_PER_SYMBOL,
        .lead = radio->profile.lead,
        .guard = radio->profile.guard,
        .wants_pulses = flowgraph->nodes[node].pps,
        .options = radio->hardware,
    };
}

static bool tell_mac(on_air *self, const hop_device_block *block, hop_error *error)
{
    const hop_soapy_counters *now = hop_soapy_counters_of(self->radio), *told = &self->told;
    hop_device_news news = {
        .pulse = {block->pulse.edge + self->began, block->pulse.second},
        .late_bursts = now->late_bursts - told->late_bursts,
        .underflows = now->underflows - told->underflows,
        .overflows = now->overflows - told->overflows,
        .stalls = now->restarts - told->restarts,
    };
    self->told = *now;
    if (!news.pulse.second && !news.late_bursts && !news.underflows && !news.overflows &&
        !news.stalls)
        return true;
    uint8_t buffer[HOP_MESSAGE_BODY_MAX];
    hop_writer body = hop_writer_on(buffer, sizeof buffer);
    hop_device_news_encode(&body, &news);
    hop_time time = news.pulse.second ? hop_later(news.pulse.edge, block->from) : block->from;
    hop_message message = {HOP_MESSAGE_DEVICE, time, self->node, hop_written(&body)};
    return self->mac.post(self->mac.context, &message, error);
}

static bool receive(hop_device *device, hop_device_block *block, hop_error *error)
{
    on_air *self = (on_air *)device;
    hop_time duration = self->live->scenario->flowgraph->duration;
    if (self->course->reached >= duration)
        hop_pipes_halt(self->live->pipes);
    if (hop_pipes_halted(self->live->pipes))
        return hop_fail(error, HOP_FAILED, "the run has ended");
    if (!self->radio->receive(self->radio, block, error))
        return false;
    block->from += self->began;
    block->until = hop_earlier(block->until + self->began, duration);
    self->course->reached = block->until;
    block->received.first += self->first_sample;
    return tell_mac(self, block, error);
}

static bool transmit(hop_device *device, hop_device_samples burst, hop_error *error)
{
    const on_air *self = (on_air *)device;
    burst.first -= self->first_sample;
    return self->radio->transmit(self->radio, burst, error);
}

static void close_device(hop_device *device)
{
    hop_device *radio = ((on_air *)device)->radio;
    radio->close(radio);
    free(device);
}

hop_device *hop_on_air_open(const hop_live *live, size_t node, hop_message_sink mac,
                            hop_error *error)
{
    on_air *self = malloc(sizeof *self);
    if (!self) {
        hop_fail_memory(error);
        return NULL;
    }
    hop_soapy_settings settings = hop_on_air_settings(live->scenario->flowgraph, node);
    settings.remarks = live->remarks;
    hop_live_course *course = hop_live_course_of(live, node);
    int64_t first_sample = (int64_t)ceil(hop_to_seconds(course->reached) * settings.sample_rate);
    *self = (on_air){.device = {receive, transmit, close_device},
                     .live = live,
                     .node = node,
                     .mac = mac,
                     .course = course,
                     .began = hop_from_seconds((double)first_sample / settings.sample_rate),
                     .first_sample = first_sample,
                     .radio = hop_soapy_open(&settings, error)};
    if (self->radio)
        return &self->device;
    free(self);
    return NULL;
}
