/*
 * The HackRF's receiver. Its samples carry no time, and no gap is ever sized, so their count is a
 * clock only while the stream is unbroken. After any break they are numbered from the host's clock.
 */
#include <SoapySDR/Errors.h>
#include <stdlib.h>

#include "core/numeric.h"
#include "hw/soapy/hackrf_stream.h"

#define STALL HOP_SECOND
#define STRAY (3 * HOP_MILLISECOND) /* more than a buffer takes to reach an idle host */

enum { STRAYS_MAX = 8 };

static void anchor(hop_hackrf *hackrf, hop_time time)
{
    hackrf->listener.next = llround(hop_to_seconds(time) * hackrf->radio->settings.sample_rate);
    hackrf->listener.strays = 0;
}

static hop_time counted_time(const hop_hackrf *hackrf)
{
    return hop_from_seconds((double)hackrf->listener.next / hackrf->radio->settings.sample_rate);
}

bool hop_hackrf_listen(hop_hackrf *hackrf, SoapySDRStream *from, hop_error *error)
{
    if (!hop_hackrf_switch(hackrf, from, hackrf->radio->rx, error))
        return false;
    hackrf->listener.heard_at = hop_hackrf_now(hackrf);
    anchor(hackrf, hackrf->listener.heard_at);
    return true;
}

/* A restart empties the driver's ring, in which the place of the gap is unknown. */
static bool recover_from_overflow(hop_hackrf *hackrf, hop_error *error)
{
    hop_soapy_radio *radio = hackrf->radio;
    hop_time broken_at = counted_time(hackrf);
    if (!hop_hackrf_listen(hackrf, radio->rx, error))
        return false;
    double lost_seconds = hop_to_seconds(hop_later(counted_time(hackrf) - broken_at, 0));
    radio->counters.overflows++;
    radio->counters.lost_samples += (uint64_t)(lost_seconds * radio->facts.device_rate);
    return true;
}

static bool watch_for_stall(hop_hackrf *hackrf, hop_error *error)
{
    if (hop_hackrf_now(hackrf) - hackrf->listener.heard_at < STALL)
        return true;
    if (hackrf->listener.has_restarted)
        return hop_fail(error, HOP_FAILED,
                        "the HackRF delivers no samples, even after a restart; "
                        "unplug it and plug it in again");
    hackrf->listener.has_restarted = true;
    hackrf->radio->counters.restarts++;
    return hop_hackrf_listen(hackrf, hackrf->radio->rx, error);
}

/*
 * A buffer that was waited for ended just now. Where the count keeps saying otherwise, the crystal
 * has drifted from the host's or the radio has lost samples unannounced.
 */
static void check_count(hop_hackrf *hackrf)
{
    hop_hackrf_listener *listener = &hackrf->listener;
    bool strays = llabs(listener->heard_at - counted_time(hackrf)) > STRAY;
    listener->strays = strays ? listener->strays + 1 : 0;
    if (listener->strays == STRAYS_MAX)
        anchor(hackrf, listener->heard_at);
}

static hop_device_samples take_buffer(hop_hackrf *hackrf, size_t count, hop_time asked_at)
{
    hop_hackrf_listener *listener = &hackrf->listener;
    listener->heard_at = hop_hackrf_now(hackrf);
    listener->has_restarted = false;
    listener->narrow.count = 0;
    hop_rate_converter_execute(listener->converter, hackrf->buffer, count);
    hop_device_samples taken = {listener->next, listener->narrow.count, listener->narrow.samples};
    listener->next += (int64_t)taken.count;
    /* Without a transmitter nothing needs the host's time, and a new anchor could cut a burst. */
    bool waited = listener->heard_at - asked_at > hop_hackrf_duration(hackrf, count) / 4;
    if (waited && hackrf->radio->tx)
        check_count(hackrf);
    return taken;
}

bool hop_hackrf_read(hop_hackrf *hackrf, hop_time deadline, hop_device_samples *received,
                     hop_error *error)
{
    hop_time asked_at = hop_hackrf_now(hackrf);
    long timeout_us = hop_later(deadline - asked_at, 0) / HOP_MICROSECOND + 1;
    void *buffers[] = {hackrf->buffer};
    int flags = 0;
    long long unused_time = 0;
    /* Anything but a whole buffer can lose samples in the driver, or outlive a restart. */
    int count = SoapySDRDevice_readStream(hackrf->radio->driver, hackrf->radio->rx, buffers,
                                          hackrf->mtu, &flags, &unused_time, timeout_us);
    if (count == SOAPY_SDR_OVERFLOW)
        return recover_from_overflow(hackrf, error);
    if (count == SOAPY_SDR_TIMEOUT)
        return watch_for_stall(hackrf, error);
    if (count < 0)
        return hop_soapy_fail("receive", error);
    *received = take_buffer(hackrf, (size_t)count, asked_at);
    return true;
}
