#include "hw/soapy/configure.h"

#include <stdio.h>
#include <string.h>

#include "core/numeric.h"
#include "hw/wall_clock.h"

#define RATE_TOLERANCE 1e-9 /* as a fraction */
#define FREQUENCY_TOLERANCE_HZ 10.0
#define MISTUNING_MAX_HZ 1e3 /* drivers clip to their range, and would transmit there */
#define GAIN_TOLERANCE_DB 0.01
#define LOCK_PATIENCE (2 * HOP_SECOND)
#define LOCK_POLL (20 * HOP_MILLISECOND)

/* One direction of the radio's first channel. */
typedef struct {
    hop_soapy_radio *radio;
    SoapySDRDevice *driver;
    int direction;
    const char *name;
    const hop_soapy_side *wanted;
} side;

typedef struct {
    char **items;
    size_t count;
} name_list;

/* Frees the list. */
static bool check_listed(name_list names, const char *what, const char *name, hop_error *error)
{
    char known[256] = "";
    bool listed = false;
    for (size_t i = 0; i < names.count; i++) {
        size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%s", i ? ", " : "", names.items[i]);
        listed |= strcmp(names.items[i], name) == 0;
    }
    SoapySDRStrings_clear(&names.items, names.count);
    return listed || hop_fail(error, HOP_BAD_INPUT, "it has no %s \"%s\"; it has %s", what, name,
                              known[0] ? known : "none to choose from");
}

/* Frees `found`. */
static void compare_name(hop_soapy_radio *radio, const char *what, const char *asked, char *found)
{
    if (found && strcmp(asked, found) != 0) {
        radio->facts.altered++;
        hop_soapy_remark(radio, "the radio altered its %s from %s to %s", what, asked, found);
    }
    SoapySDR_free(found);
}

static void note_altered(const side *self, const char *what, double asked, double found,
                         const char *unit)
{
    self->radio->facts.altered++;
    hop_soapy_remark(self->radio, "the radio altered its %s %s from %.10g to %.10g %s", self->name,
                     what, asked, found, unit);
}

static bool reference_is_unlocked(SoapySDRDevice *driver)
{
    char *reading = SoapySDRDevice_readSensor(driver, "ref_locked");
    bool unlocked = reading && strcmp(reading, "false") == 0;
    SoapySDR_free(reading);
    return unlocked;
}

static bool set_clock_source(hop_soapy_radio *radio, const char *source, hop_error *error)
{
    name_list names;
    names.items = SoapySDRDevice_listClockSources(radio->driver, &names.count);
    if (!check_listed(names, "clock source", source, error))
        return false;
    if (SoapySDRDevice_setClockSource(radio->driver, source) != 0)
        return hop_soapy_fail("set the clock source", error);
    compare_name(radio, "clock source", source, SoapySDRDevice_getClockSource(radio->driver));
    hop_time give_up = hop_wall_time() + LOCK_PATIENCE;
    while (strcmp(source, "internal") != 0 && reference_is_unlocked(radio->driver)) {
        if (hop_wall_time() > give_up)
            return hop_fail(error, HOP_FAILED,
                            "it does not lock to the %s clock; check the 10 MHz reference", source);
        hop_wall_sleep_until(hop_wall_time() + LOCK_POLL);
    }
    return true;
}

static bool set_time_source(hop_soapy_radio *radio, const char *source, hop_error *error)
{
    name_list names;
    names.items = SoapySDRDevice_listTimeSources(radio->driver, &names.count);
    if (!check_listed(names, "time source", source, error))
        return false;
    if (SoapySDRDevice_setTimeSource(radio->driver, source) != 0)
        return hop_soapy_fail("set the time source", error);
    compare_name(radio, "time source", source, SoapySDRDevice_getTimeSource(radio->driver));
    return true;
}

/* The lowest rate that the radio offers at or above that one; the same if it offers none. */
static double offered_rate(const side *self, double least)
{
    size_t count = 0;
    SoapySDRRange *ranges =
        SoapySDRDevice_getSampleRateRange(self->driver, self->direction, 0, &count);
    double best = INFINITY;
    for (size_t i = 0; i < count; i++)
        if (ranges[i].maximum >= least)
            best = fmin(best, fmax(ranges[i].minimum, least));
    SoapySDR_free(ranges);
    return isinf(best) ? least : best;
}

static bool try_rate(const side *self, double rate, double *found, hop_error *error)
{
    if (SoapySDRDevice_setSampleRate(self->driver, self->direction, 0, rate) != 0)
        return hop_soapy_fail("set the sample rate", error);
    *found = SoapySDRDevice_getSampleRate(self->driver, self->direction, 0);
    if (fabs(*found - rate) <= rate * RATE_TOLERANCE)
        *found = rate;
    return true;
}

/* A rate rounded down would cut into the signal, so then it asks for more. */
static bool set_receive_rate(const side *self, hop_error *error)
{
    const hop_soapy_settings *settings = &self->radio->settings;
    double needed = settings->sample_rate, chosen = settings->options.device_rate;
    double asked = chosen > 0 ? chosen : needed, found = 0;
    if (!try_rate(self, chosen > 0 ? chosen : offered_rate(self, needed), &found, error) ||
        (found < needed && chosen == 0 && !try_rate(self, 2 * needed, &found, error)))
        return false;
    if (!(found >= needed))
        return hop_fail(error, HOP_BAD_INPUT, "it gives %.10g samples/s, and the modem needs %.10g",
                        found, needed);
    if (found != asked)
        note_altered(self, "sample rate", asked, found, "samples/s, so softhop resamples");
    self->radio->facts.device_rate = found;
    return true;
}

static bool set_rate(const side *self, hop_error *error)
{
    if (self->direction == SOAPY_SDR_RX)
        return set_receive_rate(self, error);
    double rate = self->radio->facts.device_rate, found = 0;
    return try_rate(self, rate, &found, error) &&
           (found == rate ||
            hop_fail(error, HOP_BAD_INPUT,
                     "it receives at %.10g samples/s but transmits at %.10g; set a device rate "
                     "that suits both",
                     rate, found));
}

/* After the rate, which resets it. */
static bool set_bandwidth(const side *self, hop_error *error)
{
    double asked = self->radio->bandwidth_hz;
    if (asked == 0)
        return true;
    if (SoapySDRDevice_setBandwidth(self->driver, self->direction, 0, asked) != 0)
        return hop_soapy_fail("set the bandwidth", error);
    double found = SoapySDRDevice_getBandwidth(self->driver, self->direction, 0);
    if (fabs(found - asked) > FREQUENCY_TOLERANCE_HZ)
        note_altered(self, "bandwidth", asked, found, "Hz");
    return true;
}

static bool set_frequency(const side *self, hop_error *error)
{
    hop_soapy_radio *radio = self->radio;
    double asked = radio->settings.frequency_hz, offset = radio->tuning_offset_hz;
    if (SoapySDRDevice_setFrequency(self->driver, self->direction, 0, asked - offset,
                                    &(SoapySDRKwargs){0}) != 0)
        return hop_soapy_fail("set the frequency", error);
    double found = SoapySDRDevice_getFrequency(self->driver, self->direction, 0) + offset;
    if (!(fabs(found - asked) <= MISTUNING_MAX_HZ))
        return hop_fail(error, HOP_BAD_INPUT,
                        "it cannot %s on %.10g MHz; the nearest that it tunes to is %.10g MHz",
                        self->name, asked / 1e6, found / 1e6);
    if (fabs(found - asked) > FREQUENCY_TOLERANCE_HZ)
        note_altered(self, "frequency", asked, found, "Hz");
    radio->facts.frequency_hz = found;
    return true;
}

static bool set_antenna(const side *self, hop_error *error)
{
    const char *antenna = self->wanted->antenna;
    if (!antenna)
        return true;
    char what[32];
    snprintf(what, sizeof what, "%s antenna", self->name);
    name_list names;
    names.items = SoapySDRDevice_listAntennas(self->driver, self->direction, 0, &names.count);
    if (!check_listed(names, what, antenna, error))
        return false;
    if (SoapySDRDevice_setAntenna(self->driver, self->direction, 0, antenna) != 0)
        return hop_soapy_fail("set the antenna", error);
    compare_name(self->radio, what, antenna,
                 SoapySDRDevice_getAntenna(self->driver, self->direction, 0));
    return true;
}

static bool set_gain(const side *self, hop_gain gain, hop_error *error)
{
    SoapySDRDevice *driver = self->driver;
    int direction = self->direction;
    char what[64];
    if (gain.name) {
        snprintf(what, sizeof what, "%s gain", self->name);
        name_list names;
        names.items = SoapySDRDevice_listGains(driver, direction, 0, &names.count);
        if (!check_listed(names, what, gain.name, error))
            return false;
    }
    if (gain.name ? SoapySDRDevice_setGainElement(driver, direction, 0, gain.name, gain.db)
                  : SoapySDRDevice_setGain(driver, direction, 0, gain.db))
        return hop_soapy_fail("set the gain", error);
    double found = gain.name ? SoapySDRDevice_getGainElement(driver, direction, 0, gain.name)
                             : SoapySDRDevice_getGain(driver, direction, 0);
    snprintf(what, sizeof what, "gain%s%s", gain.name ? " " : "", gain.name ? gain.name : "");
    if (fabs(found - gain.db) > GAIN_TOLERANCE_DB)
        note_altered(self, what, gain.db, found, "dB");
    return true;
}

/* The transmitter is first turned right down, so an amplifier that is not named stays low. */
static bool set_gains(const side *self, hop_error *error)
{
    const hop_gains *gains = &self->wanted->gains;
    bool transmits = self->direction == SOAPY_SDR_TX;
    if (transmits || gains->count == 0) {
        SoapySDRRange range = SoapySDRDevice_getGainRange(self->driver, self->direction, 0);
        double start = transmits ? range.minimum : round((range.minimum + range.maximum) / 2);
        if (SoapySDRDevice_setGain(self->driver, self->direction, 0, start) != 0)
            return hop_soapy_fail("set the gain", error);
    }
    for (size_t i = 0; i < gains->count; i++)
        if (!set_gain(self, gains->items[i], error))
            return false;
    hop_soapy_facts *facts = &self->radio->facts;
    *(transmits ? &facts->tx_gain_db : &facts->rx_gain_db) =
        SoapySDRDevice_getGain(self->driver, self->direction, 0);
    return true;
}

static bool set_side(const side *self, hop_error *error)
{
    return set_rate(self, error) && set_bandwidth(self, error) && set_frequency(self, error) &&
           set_antenna(self, error) && set_gains(self, error);
}

bool hop_soapy_configure(hop_soapy_radio *radio, hop_error *error)
{
    const hop_soapy_options *options = &radio->settings.options;
    side rx = {radio, radio->driver, SOAPY_SDR_RX, "receive", &options->rx};
    side tx = {radio, radio->driver, SOAPY_SDR_TX, "transmit", &options->tx};
    return (!options->clock_source || set_clock_source(radio, options->clock_source, error)) &&
           (!options->time_source || set_time_source(radio, options->time_source, error)) &&
           set_side(&rx, error) && (radio->settings.receive_only || set_side(&tx, error));
}
