#include "hw/soapy/hackrf_stream.h"

#include <string.h>
#include <time.h>

#include "core/numeric.h"

/* Unlike the monotonic clock it runs while the host is suspended, as the network's slots do. */
#define HOST_CLOCK CLOCK_BOOTTIME

hop_time hop_hackrf_now(const hop_hackrf *hackrf)
{
    struct timespec now;
    clock_gettime(HOST_CLOCK, &now);
    return now.tv_sec * HOP_SECOND + now.tv_nsec - hackrf->origin;
}

void hop_hackrf_sleep_until(const hop_hackrf *hackrf, hop_time time)
{
    hop_time host = time + hackrf->origin;
    struct timespec until = {host / HOP_SECOND, host % HOP_SECOND};
    clock_nanosleep(HOST_CLOCK, TIMER_ABSTIME, &until, NULL);
}

hop_time hop_hackrf_duration(const hop_hackrf *hackrf, size_t count)
{
    return hop_from_seconds((double)count / hackrf->radio->facts.device_rate);
}

static void append(void *context, const float complex *samples, size_t count)
{
    hop_hackrf_run *run = context;
    count = HOP_MIN(count, run->capacity - run->count);
    memcpy(run->samples + run->count, samples, count * sizeof *samples);
    run->count += count;
}

hop_rate_converter *hop_hackrf_converter(const hop_hackrf *hackrf, hop_rate_direction direction,
                                         hop_hackrf_run *run)
{
    const hop_soapy_radio *radio = hackrf->radio;
    hop_tuning tuning = {radio->facts.device_rate / radio->settings.sample_rate,
                         radio->tuning_offset_hz / radio->facts.device_rate};
    return hop_rate_converter_create(direction, tuning, append, run);
}

bool hop_hackrf_switch(hop_hackrf *hackrf, SoapySDRStream *from, SoapySDRStream *to,
                       hop_error *error)
{
    /* Both directions have the same settings, so the driver need not resend any. */
    SoapySDRDevice *driver = hackrf->radio->driver;
    if (SoapySDRDevice_deactivateStream(driver, from, 0, 0) == 0 &&
        SoapySDRDevice_activateStream(driver, to, 0, 0, 0) == 0)
        return true;
    return hop_fail(error, HOP_FAILED,
                    "the HackRF will not start its %s; it may be unplugged, so check its USB cable",
                    to == hackrf->radio->rx ? "receiver" : "transmitter");
}
