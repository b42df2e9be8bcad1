#include "tests/hackrf/cable.h"

#include <SoapySDR/Logger.h>
#include <SoapySDR/Modules.h>
#include <SoapySDR/Types.h>
#include <string.h>

#include "core/numeric.h"

#define FAR_AMPLITUDE 5.0f

static test_cable the_cable;

static hop_time to_time(double samples)
{
    return hop_from_seconds(samples / HACKRF_AIR_RATE);
}

static int64_t to_samples(hop_time time)
{
    return llround(hop_to_seconds(time) * HACKRF_AIR_RATE);
}

static void on_report(void *context, const hop_modem_report *report)
{
    cable_end *end = context;
    end->bursts += report->base.passed;
    end->start = to_time((double)end->origin + report->sample);
    end->offset_hz = (double)report->carrier_offset * HACKRF_AIR_RATE;
}

static void feed(cable_end *end, hop_device_samples samples)
{
    if (samples.count == 0)
        return;
    if (samples.first != end->next) {
        hop_receiver_flush(end->receiver);
        hop_receiver_reset(end->receiver);
        end->origin = samples.first;
    }
    end->next = samples.first + (int64_t)samples.count;
    hop_receiver_execute(end->receiver, samples.samples, samples.count);
}

static bool carry_inwards(void *context, size_t count, hop_device_samples *received)
{
    const test_cable *cable = context;
    static float complex step[HACKRF_STEP];
    for (size_t i = 0; i < count; i++) {
        size_t at = (size_t)(hackrf_standin.present - cable->far_first) + i;
        step[i] = at < cable->far_count ? FAR_AMPLITUDE * cable->samples[at] : 0;
    }
    *received = (hop_device_samples){hackrf_standin.present, count, step};
    return true;
}

static void carry_outwards(void *context, hop_device_samples sent)
{
    test_cable *cable = context;
    for (size_t i = 0; i < sent.count; i++) {
        double size = cabsf(sent.samples[i]);
        cable->peak = fmax(cable->peak, size);
        cable->energy += size * size;
    }
    sent.first -= cable->air_origin;
    feed(&cable->far, sent);
}

test_cable *cable_lay(void)
{
    /* Loading one module by hand keeps SoapySDR from loading the others. */
    SoapySDR_free(SoapySDR_loadModule(HACKRF_MODULE));
    SoapySDR_setLogLevel(SOAPY_SDR_FATAL);
    test_cable *cable = &the_cable;
    cable_close(cable);
    hop_receiver_destroy(cable->near.receiver);
    hop_receiver_destroy(cable->far.receiver);
    memset(cable, 0, sizeof *cable);
    hackrf_model_reset();
    hackrf_standin.air = (hackrf_air){cable, carry_inwards, carry_outwards};
    cable->settings = (hop_soapy_settings){.line = "driver=hackrf",
                                           .frequency_hz = hackrf_standin.carrier_hz,
                                           .sample_rate = HACKRF_AIR_RATE,
                                           .lead = CABLE_LEAD};
    cable->near.receiver = hop_receiver_create(on_report, &cable->near);
    cable->far.receiver = hop_receiver_create(on_report, &cable->far);
    REQUIRE(cable->near.receiver && cable->far.receiver);
    return cable;
}

bool cable_open(test_cable *cable)
{
    cable->device = hop_soapy_open(&cable->settings, &cable->error);
    cable->host_origin = hackrf_standin.now;
    cable->air_origin = hackrf_standin.present;
    return cable->device != NULL;
}

test_cable *cable_opened(void)
{
    test_cable *cable = cable_lay();
    REQUIRE(cable_open(cable));
    return cable;
}

void cable_close(test_cable *cable)
{
    if (cable->device)
        cable->device->close(cable->device);
    cable->device = NULL;
}

bool cable_run(test_cable *cable, hop_time duration)
{
    for (hop_time end = hackrf_standin.now + duration; hackrf_standin.now < end;) {
        hop_device_block block;
        if (!cable->device->receive(cable->device, &block, &cable->error))
            return false;
        REQUIRE(block.from == cable->now && block.until > block.from);
        cable->now = block.until;
        feed(&cable->near, block.received);
    }
    hop_receiver_flush(cable->far.receiver);
    cable->far.next = -1;
    return true;
}

static size_t modulate(test_cable *cable, hop_mode mode, size_t size)
{
    uint8_t bytes[HOP_MODEM_BYTES_MAX];
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)hop_hash(size, i);
    hop_transmitter *transmitter = hop_transmitter_create();
    REQUIRE(transmitter && hop_burst_samples(mode, size, 0) <= HOP_COUNT(cable->samples));
    hop_modem_packet packet = {mode, HOP_THETA_DEFAULT, bytes, size, NULL, 0};
    size_t count = hop_transmitter_execute(transmitter, &packet, cable->samples);
    hop_transmitter_destroy(transmitter);
    return count;
}

hop_time cable_send(test_cable *cable, hop_time delay, hop_mode mode, size_t bytes)
{
    hop_time start = cable->now + delay;
    hop_device_samples burst = {to_samples(start), modulate(cable, mode, bytes), cable->samples};
    REQUIRE(cable->device->transmit(cable->device, burst, &cable->error));
    return start;
}

hop_time cable_send_from_afar(test_cable *cable, hop_time delay)
{
    cable->far_first = hackrf_standin.present + to_samples(delay);
    cable->far_count = modulate(cable, HOP_MODE_8PSK_5_6, HOP_MODEM_BYTES_MAX);
    return hackrf_standin.now - cable->host_origin + delay;
}
