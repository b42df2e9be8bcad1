/* A full-duplex radio with a clock, such as a USRP: its receiver, transmitter and pulses. */
#include "hw/soapy/timed.h"

#include <stdlib.h>
#include <time.h>

#define DEFAULT_PADDING (100 * HOP_MICROSECOND)
#define PULSE_POLL (250 * HOP_MILLISECOND)
#define PULSE_PATIENCE (3 * HOP_SECOND)

typedef struct {
    hop_timed_clock clock;
    hop_timed_receiver *receiver;
    hop_timed_transmitter *transmitter; /* NULL when it only receives */
    hop_time next_poll;
    hop_time latched; /* the hardware's time of its last pulse, which at first may be stale */
    hop_device_pulse pulse;
    bool missed_pulses;
} timed;

static bool suits(const hop_soapy_facts *facts)
{
    return facts->has_clock && (facts->full_duplex || !facts->can_transmit);
}

static bool prefer(hop_soapy_radio *radio, hop_error *error)
{
    (void)error;
    hop_soapy_options *options = &radio->settings.options;
    if (options->padding == 0)
        options->padding = DEFAULT_PADDING;
    if (radio->settings.wants_pulses && !options->time_source)
        options->time_source = "external";
    /* Otherwise UHD drops only a late burst's first packet, and sends the rest at once. */
    radio->tx_args = "underflow_policy=next_burst";
    return true;
}

static bool start(hop_soapy_radio *radio, hop_error *error)
{
    timed *self = radio->state = calloc(1, sizeof *self);
    if (!self)
        return hop_fail_memory(error);
    if (radio->settings.wants_pulses)
        self->latched = SoapySDRDevice_getHardwareTime(radio->driver, "PPS");
    if (radio->tx) {
        self->transmitter = hop_timed_transmitter_create(radio, error);
        if (!self->transmitter)
            return false;
    }
    self->receiver = hop_timed_receiver_create(radio, error);
    return self->receiver != NULL;
}

/* The host's calendar numbers the first pulse, and the radio's own clock counts on from it. */
static uint32_t number_pulse(const timed *self, hop_time edge)
{
    if (self->pulse.second)
        return self->pulse.second + (uint32_t)llround(hop_to_seconds(edge - self->pulse.edge));
    struct timespec calendar;
    clock_gettime(CLOCK_REALTIME, &calendar);
    hop_time past_the_second = calendar.tv_nsec - (self->clock.now - edge);
    return (uint32_t)(calendar.tv_sec + llround(hop_to_seconds(past_the_second)));
}

static hop_device_pulse look_for_pulse(hop_soapy_radio *radio)
{
    timed *self = radio->state;
    self->next_poll = self->clock.now + PULSE_POLL;
    hop_time latched = SoapySDRDevice_getHardwareTime(radio->driver, "PPS");
    if (latched != self->latched && SoapySDRDevice_lastStatus() == 0) {
        hop_time edge = latched - self->clock.origin;
        self->latched = latched;
        self->pulse = (hop_device_pulse){edge, number_pulse(self, edge)};
        self->missed_pulses = false;
        radio->counters.pulses++;
        return self->pulse;
    }
    if (!self->missed_pulses && self->clock.now - self->pulse.edge > PULSE_PATIENCE) {
        self->missed_pulses = true;
        hop_soapy_remark(radio, "no pulse per second is coming; check its cable and time source");
    }
    return (hop_device_pulse){0};
}

static bool receive(hop_soapy_radio *radio, hop_device_block *block, hop_error *error)
{
    timed *self = radio->state;
    hop_timed_samples received;
    block->from = self->clock.now;
    if (!hop_timed_receiver_read(self->receiver, &self->clock, &received, error))
        return false;
    if (self->transmitter) {
        hop_timed_transmitter_poll(self->transmitter);
        hop_timed_transmitter_blank(self->transmitter, received);
    }
    block->until = self->clock.now;
    block->received = (hop_device_samples){received.first, received.count, received.samples};
    if (radio->settings.wants_pulses && self->clock.now >= self->next_poll)
        block->pulse = look_for_pulse(radio);
    return true;
}

static bool transmit(hop_soapy_radio *radio, hop_device_samples burst, hop_error *error)
{
    const timed *self = radio->state;
    return hop_timed_transmitter_send(self->transmitter, self->clock, burst, error);
}

static void stop(hop_soapy_radio *radio)
{
    timed *self = radio->state;
    hop_timed_transmitter_destroy(self->transmitter);
    hop_timed_receiver_destroy(self->receiver);
    free(self);
}

const hop_soapy_kind hop_soapy_timed = {"timed", suits, prefer, start, receive, transmit, stop};
