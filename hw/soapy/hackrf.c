/*
 * The driver switches direction on any read or write, and a switch discards what is under way. So
 * bursts only queue, and every stream call is made from `receive`, which takes turns between them.
 */
#include "hw/soapy/hackrf.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/numeric.h"
#include "hw/soapy/hackrf_stream.h"

#define USUAL_RATE 8e6      /* the least that the analogue filter suits */
#define TUNING_SHARE 0.1875 /* of the rate: clear of DC, and well inside the filter */

static bool suits(const hop_soapy_facts *facts)
{
    return strcasecmp(facts->driver, "hackrf") == 0;
}

/* Each stage by name, since the driver's overall gain switches the amplifier on. */
static bool name_gains(hop_gains *gains, hop_gains named, const char *names, hop_error *error)
{
    for (size_t i = 0; i < gains->count; i++) {
        hop_gain gain = gains->items[i];
        size_t stage = 0;
        while (stage < named.count && gain.name && strcmp(gain.name, named.items[stage].name) != 0)
            stage++;
        bool is_amplifier = gain.name && strcmp(gain.name, "AMP") == 0;
        if (stage == named.count || (is_amplifier && gain.db != 0))
            return hop_fail(error, HOP_BAD_INPUT,
                            "a HackRF's gain %s cannot be set to %g dB; its amplifier stays off, "
                            "so set %s",
                            gain.name, gain.db, names);
        named.items[stage].db = gain.db;
    }
    *gains = named;
    return true;
}

static bool prefer_gains(hop_soapy_options *options, hop_error *error)
{
    /* A gain without a name goes to the first. */
    const hop_gains receiving = {{{"VGA", 16}, {"LNA", 16}, {"AMP", 0}}, 3};
    const hop_gains sending = {{{"VGA", 0}, {"AMP", 0}}, 2};
    return name_gains(&options->rx.gains, receiving, "LNA or VGA to receive", error) &&
           name_gains(&options->tx.gains, sending, "VGA to transmit", error);
}

static bool prefer(hop_soapy_radio *radio, hop_error *error)
{
    hop_soapy_settings *settings = &radio->settings;
    if (settings->options.device_rate == 0)
        settings->options.device_rate = USUAL_RATE;
    double rate = settings->options.device_rate;
    double least_rate = HOP_MAX(2e6, 2 * settings->sample_rate);
    if (rate < least_rate || rate > 20e6)
        return hop_fail(error, HOP_BAD_INPUT,
                        "a HackRF cannot carry this signal at %g Msamples/s; choose from %g to 20",
                        rate / 1e6, least_rate / 1e6);
    if (!settings->receive_only && settings->lead < hop_hackrf_least_lead(rate))
        return hop_fail(error, HOP_BAD_INPUT,
                        "a HackRF needs a lead time of at least %.0f ms, not %g ms; "
                        "set radio.profile to hackrf, or raise radio.lead",
                        ceil(hop_to_milliseconds(hop_hackrf_least_lead(rate))),
                        hop_to_milliseconds(settings->lead));
    if (settings->wants_pulses)
        return hop_fail(error, HOP_BAD_INPUT,
                        "a HackRF has no input for a pulse per second; leave `pps` out");
    radio->tuning_offset_hz = TUNING_SHARE * rate;
    return prefer_gains(&settings->options, error);
}

static bool start(hop_soapy_radio *radio, hop_error *error)
{
    hop_hackrf *hackrf = radio->state = calloc(1, sizeof *hackrf);
    if (!hackrf)
        return hop_fail_memory(error);
    hop_hackrf_listener *listener = &hackrf->listener;
    hackrf->radio = radio;
    hackrf->mtu = listener->narrow.capacity = radio->facts.rx_mtu;
    hackrf->buffer = calloc(hackrf->mtu, sizeof *hackrf->buffer);
    listener->narrow.samples = calloc(hackrf->mtu, sizeof *listener->narrow.samples);
    listener->converter = hop_hackrf_converter(hackrf, HOP_CONVERT_DOWN, &listener->narrow);
    hackrf->sender.converter = hop_hackrf_converter(hackrf, HOP_CONVERT_UP, &hackrf->sender.wide);
    if (!hackrf->buffer || !listener->narrow.samples || !listener->converter ||
        !hackrf->sender.converter)
        return hop_fail_memory(error);
    if (!hop_hackrf_switch(hackrf, radio->rx, radio->rx, error))
        return false;
    hackrf->origin = hop_hackrf_now(hackrf);
    return true;
}

/* A buffer's time at most, so that the layers above go on working meanwhile. */
static bool wait_out_burst(hop_hackrf *hackrf, hop_error *error)
{
    hop_time pause = hop_hackrf_now(hackrf) + hop_hackrf_duration(hackrf, hackrf->mtu);
    hop_hackrf_sleep_until(hackrf, hop_earlier(pause, hackrf->sender.keyed_until));
    if (hop_hackrf_now(hackrf) < hackrf->sender.keyed_until)
        return true;
    hackrf->sender.keyed = false;
    return hop_hackrf_listen(hackrf, hackrf->radio->tx, error);
}

static bool take_turn(hop_hackrf *hackrf, hop_device_samples *received, hop_error *error)
{
    if (hackrf->sender.keyed)
        return wait_out_burst(hackrf, error);
    hop_time now = hop_hackrf_now(hackrf), key_time = hop_hackrf_key_time(hackrf);
    if (now >= key_time)
        return hop_hackrf_send(hackrf, error);
    hop_time patience = now + 2 * hop_hackrf_duration(hackrf, hackrf->mtu);
    return hop_hackrf_read(hackrf, hop_earlier(key_time, patience), received, error);
}

static bool receive(hop_soapy_radio *radio, hop_device_block *block, hop_error *error)
{
    hop_hackrf *hackrf = radio->state;
    *block = (hop_device_block){.from = hackrf->until};
    if (!take_turn(hackrf, &block->received, error))
        return false;
    /* The present, even behind a backlog of samples: bursts must be planned from it. */
    block->until = hackrf->until = hop_later(hop_hackrf_now(hackrf), hackrf->until + 1);
    return true;
}

static bool transmit(hop_soapy_radio *radio, hop_device_samples burst, hop_error *error)
{
    return hop_hackrf_enqueue(radio->state, burst, error);
}

static void stop(hop_soapy_radio *radio)
{
    hop_hackrf *hackrf = radio->state;
    if (!hackrf)
        return;
    for (size_t i = 0; i < hackrf->sender.queued; i++)
        free(hackrf->sender.queue[i].samples);
    hop_rate_converter_destroy(hackrf->sender.converter);
    hop_rate_converter_destroy(hackrf->listener.converter);
    free(hackrf->sender.wide.samples);
    free(hackrf->listener.narrow.samples);
    free(hackrf->buffer);
    free(hackrf);
    radio->state = NULL;
}

const hop_soapy_kind hop_soapy_hackrf = {"hackrf", suits, prefer, start, receive, transmit, stop};
