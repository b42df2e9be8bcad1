/* Opens and closes a radio, and hands its streams to the kind that suits it. */
#include <SoapySDR/Formats.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"
#include "hw/soapy/configure.h"
#include "hw/soapy/hackrf.h"

#define BLOCKS_IN_A_LEAD 6

static const hop_soapy_kind *const kinds[] = {&hop_soapy_hackrf, &hop_soapy_timed};

void hop_soapy_remark(const hop_soapy_radio *radio, const char *format, ...)
{
    char remark[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(remark, sizeof remark, format, arguments);
    va_end(arguments);
    hop_remark_sink sink = radio->settings.remarks;
    if (sink.say)
        sink.say(sink.context, remark);
}

bool hop_soapy_fail(const char *action, hop_error *error)
{
    const char *reason = SoapySDRDevice_lastError();
    return hop_fail(error, HOP_FAILED, "cannot %s: %s", action,
                    reason[0] ? reason : "the driver gives no reason");
}

bool hop_soapy_check_line(const char *line, hop_error *error)
{
    SoapySDRKwargs arguments = SoapySDRKwargs_fromString(line ? line : "");
    const char *driver = SoapySDRKwargs_get(&arguments, "driver");
    bool named = driver && driver[0];
    SoapySDRKwargs_clear(&arguments);
    return named ||
           hop_fail(error, HOP_BAD_INPUT,
                    "the device line must name its driver, as in "
                    "\"driver=uhd,serial=ABC\"; without one SoapySDR searches the network");
}

static bool check_settings(const hop_soapy_settings *settings, hop_error *error)
{
    if (!hop_soapy_check_line(settings->line, error))
        return false;
    if (!(settings->frequency_hz > 0))
        return hop_fail(error, HOP_BAD_INPUT,
                        "no frequency is set; choose one on which you may transmit");
    return (settings->sample_rate > 0 && settings->lead > 0) ||
           hop_fail(error, HOP_BAD_INPUT, "a radio needs a sample rate and a lead time");
}

static void keep_text(char *kept, size_t size, char *text)
{
    snprintf(kept, size, "%s", text ? text : "");
    SoapySDR_free(text);
}

static bool make(hop_soapy_radio *radio, hop_error *error)
{
    SoapySDRDevice *driver = radio->driver = SoapySDRDevice_makeStrArgs(radio->settings.line);
    if (!driver)
        return hop_fail(error, HOP_FAILED,
                        "cannot open it (%s); check that it is plugged in and not in use, and that "
                        "its SoapySDR module is installed",
                        SoapySDRDevice_lastError());
    hop_soapy_facts *facts = &radio->facts;
    keep_text(facts->driver, sizeof facts->driver, SoapySDRDevice_getDriverKey(driver));
    keep_text(facts->hardware, sizeof facts->hardware, SoapySDRDevice_getHardwareKey(driver));
    facts->has_clock = SoapySDRDevice_hasHardwareTime(driver, "");
    facts->can_transmit = SoapySDRDevice_getNumChannels(driver, SOAPY_SDR_TX) > 0;
    facts->full_duplex = SoapySDRDevice_getFullDuplex(driver, SOAPY_SDR_RX, 0);
    if (SoapySDRDevice_getNumChannels(driver, SOAPY_SDR_RX) == 0)
        return hop_fail(error, HOP_BAD_INPUT, "it cannot receive");
    return facts->can_transmit || radio->settings.receive_only ||
           hop_fail(error, HOP_BAD_INPUT, "it cannot transmit");
}

static bool choose_kind(hop_soapy_radio *radio, hop_error *error)
{
    for (size_t i = 0; i < HOP_COUNT(kinds) && !radio->kind; i++)
        if (kinds[i]->suits(&radio->facts))
            radio->kind = kinds[i];
    if (!radio->kind)
        return hop_fail(error, HOP_BAD_INPUT, "it cannot keep to slots, since it %s",
                        radio->facts.has_clock ? "stops receiving while it transmits"
                                               : "has no clock to time its samples");
    radio->facts.kind = radio->kind->name;
    if (!radio->kind->prefer(radio, error))
        return false;
    if (radio->settings.block == 0)
        radio->settings.block = radio->settings.lead / BLOCKS_IN_A_LEAD;
    return true;
}

static SoapySDRStream *set_up_stream(const hop_soapy_radio *radio, int direction, size_t *mtu,
                                     hop_error *error)
{
    const char *text = direction == SOAPY_SDR_RX ? radio->rx_args : radio->tx_args;
    SoapySDRKwargs arguments = SoapySDRKwargs_fromString(text ? text : "");
    SoapySDRStream *stream = SoapySDRDevice_setupStream(radio->driver, direction, SOAPY_SDR_CF32,
                                                        &(size_t){0}, 1, &arguments);
    if (stream)
        *mtu = SoapySDRDevice_getStreamMTU(radio->driver, stream);
    else
        hop_soapy_fail("set up a stream", error);
    SoapySDRKwargs_clear(&arguments);
    return stream;
}

static bool set_up_streams(hop_soapy_radio *radio, hop_error *error)
{
    radio->rx = set_up_stream(radio, SOAPY_SDR_RX, &radio->facts.rx_mtu, error);
    if (!radio->rx || radio->settings.receive_only)
        return radio->rx != NULL;
    radio->tx = set_up_stream(radio, SOAPY_SDR_TX, &radio->facts.tx_mtu, error);
    return radio->tx != NULL;
}

static bool blame(const hop_soapy_radio *radio, hop_error *error)
{
    return hop_fail_in(error, "device \"%s\"", radio->settings.line);
}

static bool receive(hop_device *device, hop_device_block *block, hop_error *error)
{
    hop_soapy_radio *radio = (hop_soapy_radio *)device;
    *block = (hop_device_block){0};
    return radio->kind->receive(radio, block, error) || blame(radio, error);
}

static bool transmit(hop_device *device, hop_device_samples burst, hop_error *error)
{
    hop_soapy_radio *radio = (hop_soapy_radio *)device;
    if (!radio->tx)
        return hop_fail(error, HOP_FAILED, "the radio was opened only to receive");
    return radio->kind->transmit(radio, burst, error) || blame(radio, error);
}

/* Some drivers free a stream's buffers on closing it, without stopping it. */
static void close_device(hop_device *device)
{
    hop_soapy_radio *radio = (hop_soapy_radio *)device;
    if (radio->state)
        radio->kind->stop(radio);
    SoapySDRStream *streams[] = {radio->tx, radio->rx};
    for (size_t i = 0; i < HOP_COUNT(streams); i++)
        if (streams[i])
            SoapySDRDevice_deactivateStream(radio->driver, streams[i], 0, 0);
    for (size_t i = 0; i < HOP_COUNT(streams); i++)
        if (streams[i])
            SoapySDRDevice_closeStream(radio->driver, streams[i]);
    if (radio->driver)
        SoapySDRDevice_unmake(radio->driver);
    free(radio);
}

hop_device *hop_soapy_open(const hop_soapy_settings *settings, hop_error *error)
{
    if (!check_settings(settings, error))
        return NULL;
    hop_soapy_radio *radio = malloc(sizeof *radio);
    if (!radio) {
        hop_fail_memory(error);
        return NULL;
    }
    *radio = (hop_soapy_radio){.device = {receive, transmit, close_device}, .settings = *settings};
    if (make(radio, error) && choose_kind(radio, error) && hop_soapy_configure(radio, error) &&
        set_up_streams(radio, error) && radio->kind->start(radio, error))
        return &radio->device;
    blame(radio, error);
    close_device(&radio->device);
    return NULL;
}

const hop_soapy_facts *hop_soapy_facts_of(const hop_device *device)
{
    return &((const hop_soapy_radio *)device)->facts;
}

const hop_soapy_counters *hop_soapy_counters_of(const hop_device *device)
{
    return &((const hop_soapy_radio *)device)->counters;
}
