/*
 * The HackRF's transmitter, which sends at once and never says when it has finished.
 *
 *     switch | four buffers of zeros | our zeros | burst | zeros, to a whole buffer
 *
 * It is keyed early. Our zeros take up whatever time the switch left, so the switch's uncertain
 * length does not move the burst.
 */
#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"
#include "hw/soapy/hackrf_stream.h"

#define SWITCH_COST_LEAST (30 * HOP_MILLISECOND) /* as users report it */
#define MARGIN (10 * HOP_MILLISECOND)            /* for the host's scheduler, at either end */
#define LATENESS_MAX (2 * HOP_MILLISECOND)

enum { BUFFER_SAMPLES = 131072, WRITE_TIMEOUT_US = 1000000 };

static hop_time lead_in(const hop_hackrf *hackrf)
{
    return hop_hackrf_duration(hackrf, HOP_HACKRF_TRANSFERS * hackrf->mtu);
}

/* One buffer more than the lead-in, since a burst is asked for between two reads. */
hop_time hop_hackrf_least_lead(double device_rate)
{
    return hop_from_seconds((HOP_HACKRF_TRANSFERS + 1) * BUFFER_SAMPLES / device_rate) + MARGIN;
}

static void count_late(hop_hackrf *hackrf)
{
    hackrf->radio->counters.late_bursts++;
    if (!hackrf->sender.has_warned)
        hop_soapy_remark(hackrf->radio,
                         "a burst missed its time (switching takes up to %.0f ms); if that keeps "
                         "happening, raise radio.lead, radio.guard and radio.slot",
                         hop_to_milliseconds(hackrf->sender.switch_cost));
    hackrf->sender.has_warned = true;
}

static void drop_first(hop_hackrf_sender *sender)
{
    free(sender->queue[0].samples);
    memmove(sender->queue, sender->queue + 1, --sender->queued * sizeof *sender->queue);
    sender->wide.count = 0;
}

bool hop_hackrf_enqueue(hop_hackrf *hackrf, hop_device_samples burst, hop_error *error)
{
    hop_hackrf_sender *sender = &hackrf->sender;
    const hop_soapy_settings *settings = &hackrf->radio->settings;
    hop_time start =
        hop_from_seconds((double)burst.first / settings->sample_rate) - settings->options.tx_offset;
    bool overtakes = sender->queued > 0 && start <= sender->queue[sender->queued - 1].start;
    if (overtakes || sender->queued == HOP_HACKRF_BURSTS_MAX) {
        count_late(hackrf);
        return true;
    }
    float complex *copy = calloc(burst.count + 1, sizeof *copy);
    if (!copy)
        return hop_fail_memory(error);
    memcpy(copy, burst.samples, burst.count * sizeof *copy);
    sender->queue[sender->queued++] = (hop_hackrf_burst){start, burst.count, copy};
    return true;
}

hop_time hop_hackrf_key_time(const hop_hackrf *hackrf)
{
    const hop_hackrf_sender *sender = &hackrf->sender;
    if (sender->queued == 0)
        return HOP_NEVER;
    hop_time switch_cost = hop_later(sender->switch_cost, SWITCH_COST_LEAST);
    return sender->queue[0].start - lead_in(hackrf) - switch_cost - MARGIN;
}

/* The driver wraps round what lies beyond full scale. */
static void scale_and_clamp(hop_hackrf_run *run)
{
    float *parts = (float *)run->samples;
    for (size_t i = 0; i < 2 * run->count; i++) {
        float part = parts[i] * HOP_SOAPY_TX_LEVEL;
        parts[i] = HOP_CLAMP(part, -1.0f, 1.0f);
    }
}

/* The whole burst is made before any is written, so that a slow host cannot put a gap in it. */
static bool convert_first(hop_hackrf *hackrf, hop_error *error)
{
    hop_hackrf_sender *sender = &hackrf->sender;
    const hop_hackrf_burst *burst = &sender->queue[0];
    size_t tail = 2 * hop_rate_converter_lookahead(sender->converter);
    double ratio = hackrf->radio->facts.device_rate / hackrf->radio->settings.sample_rate;
    size_t needed = (size_t)ceil((double)(burst->count + tail + 1) * ratio);
    if (needed > sender->wide.capacity) {
        float complex *larger = realloc(sender->wide.samples, needed * sizeof *larger);
        if (!larger)
            return hop_fail_memory(error);
        sender->wide = (hop_hackrf_run){larger, 0, needed};
    }
    hop_rate_converter_execute(sender->converter, burst->samples, burst->count);
    hop_rate_converter_pad(sender->converter, tail);
    scale_and_clamp(&sender->wide);
    return true;
}

/* Writes the buffer that begins `offset` samples into a stream of `zeros`, the burst, and zeros. */
static bool write_buffer(hop_hackrf *hackrf, size_t offset, size_t zeros, hop_error *error)
{
    const hop_hackrf_run *wide = &hackrf->sender.wide;
    size_t from = HOP_MAX(offset, zeros), to = HOP_MIN(offset + hackrf->mtu, zeros + wide->count);
    memset(hackrf->buffer, 0, hackrf->mtu * sizeof *hackrf->buffer);
    if (from < to)
        memcpy(hackrf->buffer + (from - offset), wide->samples + (from - zeros),
               (to - from) * sizeof *hackrf->buffer);
    const void *buffers[] = {hackrf->buffer};
    int flags = 0;
    if (SoapySDRDevice_writeStream(hackrf->radio->driver, hackrf->radio->tx, buffers, hackrf->mtu,
                                   &flags, 0, WRITE_TIMEOUT_US) == (int)hackrf->mtu)
        return true;
    return hop_fail(
        error, HOP_FAILED,
        "the HackRF takes no more samples; it may be unplugged, so check its USB cable");
}

static bool write_first(hop_hackrf *hackrf, hop_time keyed_at, hop_time wait, hop_error *error)
{
    hop_hackrf_sender *sender = &hackrf->sender;
    size_t zeros = (size_t)(hop_to_seconds(wait) * hackrf->radio->facts.device_rate);
    size_t length = zeros + sender->wide.count;
    hop_time slip = 0;
    for (size_t offset = 0; offset < length; offset += hackrf->mtu) {
        if (!write_buffer(hackrf, offset, zeros, error))
            return false;
        /* For each buffer that it wants and does not have, the driver sends one of zeros. */
        size_t wanted_after = offset + hackrf->mtu - HOP_HACKRF_DEVICE_SAMPLES;
        slip = hop_later(slip, hop_hackrf_now(hackrf) - keyed_at -
                                   hop_hackrf_duration(hackrf, wanted_after));
    }
    hackrf->radio->counters.bursts++;
    if (slip > 0) {
        hackrf->radio->counters.underflows++;
        slip += hop_hackrf_duration(hackrf, hackrf->mtu);
    }
    hop_time draining = hop_hackrf_duration(hackrf, length + HOP_HACKRF_DEVICE_SAMPLES);
    sender->keyed_until = keyed_at + lead_in(hackrf) + slip + draining + MARGIN;
    return true;
}

static bool key_and_write(hop_hackrf *hackrf, hop_error *error)
{
    hop_hackrf_sender *sender = &hackrf->sender;
    hop_time asked_at = hop_hackrf_now(hackrf);
    if (!convert_first(hackrf, error) ||
        !hop_hackrf_switch(hackrf, hackrf->radio->rx, hackrf->radio->tx, error))
        return false;
    hop_time keyed_at = hop_hackrf_now(hackrf);
    sender->switch_cost = hop_later(keyed_at - asked_at, sender->switch_cost * 7 / 8);
    sender->keyed = true;
    sender->keyed_until = keyed_at;
    hop_time wait = sender->queue[0].start - keyed_at - lead_in(hackrf);
    if (wait >= -LATENESS_MAX)
        return write_first(hackrf, keyed_at, hop_later(wait, 0), error);
    count_late(hackrf);
    return true;
}

bool hop_hackrf_send(hop_hackrf *hackrf, hop_error *error)
{
    bool hopeless = hackrf->sender.queue[0].start < hop_hackrf_now(hackrf) + lead_in(hackrf);
    if (hopeless)
        count_late(hackrf);
    bool sound = hopeless || key_and_write(hackrf, error);
    drop_first(&hackrf->sender);
    return sound;
}
