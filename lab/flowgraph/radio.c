/* The `radio` section, and the profiles that it names. */
#include "core/burst.h"
#include "core/numeric.h"
#include "lab/flowgraph/device.h"
#include "lab/flowgraph/sections.h"

static const hop_profile profiles[] = {
    {.name = "loopback",
     .symbol_rate = 1e6,
     .slot = HOP_MILLISECOND,
     .guard = 30 * HOP_MICROSECOND,
     .lead = 4 * HOP_MILLISECOND,
     .slots_per_frame = 20},
    {.name = "usrp",
     .symbol_rate = 1e6,
     .slot = HOP_MILLISECOND,
     .guard = 30 * HOP_MICROSECOND,
     .lead = 12 * HOP_MILLISECOND,
     .tx_offset = 30 * HOP_MICROSECOND,
     .slots_per_frame = 20},
    /* A slower symbol rate would not span two crystals' offset. 40 ms holds the longest burst. */
    {.name = "hackrf",
     .symbol_rate = 1e6,
     .slot = 200 * HOP_MILLISECOND,
     .guard = 160 * HOP_MILLISECOND,
     .lead = 150 * HOP_MILLISECOND,
     .slots_per_frame = 4},
};

#define SLOT_AIR_MIN (800 * HOP_MICROSECOND) /* holds a hello */

static const char *profile_name(size_t index)
{
    return index < HOP_COUNT(profiles) ? profiles[index].name : NULL;
}

static bool read_profile(hop_reading *reading, const hop_setting *setting, const hop_value *value,
                         void *field)
{
    size_t index = 0;
    hop_setting as_index = {.type = setting->type, .size = sizeof index, .choice = profile_name};
    if (!hop_type_choice.read(reading, &as_index, value, &index))
        return false;
    *(hop_profile *)field = profiles[index];
    return true;
}

static const hop_setting_type profile_type = {read_profile, "", NULL};

static const char *coded_mode_name(size_t index)
{
    return index <= HOP_MODE_8PSK_5_6 ? hop_mode_name((hop_mode)index) : NULL;
}

static const hop_setting settings[] = {
    {"profile", &profile_type, HOP_FIELD(hop_radio_spec, profile), .choice = profile_name,
     .preset = "loopback", .help = "Sets the symbol rate, slot, guard and transmit lead time."},
    {"slot", &hop_type_time, HOP_FIELD(hop_radio_spec, profile.slot), HOP_UNIT_SECONDS, 1e-3, 2,
     .if_absent = "the profile's", .help = "A slot's length, with its guard."},
    {"guard", &hop_type_time, HOP_FIELD(hop_radio_spec, profile.guard), HOP_UNIT_SECONDS, 1e-5, 2,
     .if_absent = "the profile's",
     .help = "The silence that ends a slot. It covers timing error, and a radio's switching."},
    {"lead", &hop_type_time, HOP_FIELD(hop_radio_spec, profile.lead), HOP_UNIT_SECONDS, 1e-3, 2,
     .if_absent = "the profile's",
     .help = "How long before its start a burst is handed to the radio."},
    {"merging", &hop_type_flag, HOP_FIELD(hop_radio_spec, merging), .preset = "true",
     .help = "When false, a layered burst counts only if both layers pass."},
    {"adapt", &hop_type_flag, HOP_FIELD(hop_radio_spec, adapt), .preset = "true",
     .help = "When false, senders never change mode."},
    {"mode", &hop_type_choice, HOP_FIELD(hop_radio_spec, mode), .choice = coded_mode_name,
     .if_absent = "chosen for each link",
     .help = "The one mode for datagrams. It turns `adapt` off."},
    {"warning_snr", &hop_type_quantity, HOP_FIELD(hop_radio_spec, warning_snr_db), HOP_ANY_SNR,
     .preset = "13 dB", .help = "A link whose smoothed SNR falls below this is weak."},
    {"power_boost", &hop_type_quantity, HOP_FIELD(hop_radio_spec, power_boost_db),
     HOP_UNIT_DECIBELS, 0, HOP_BOOST_MAX_DB, .preset = "0 dB",
     .help = "How much louder a burst may be, in whole dB, to hold a failing link under a call. A "
             "real radio sends its other bursts that much below the level of `tx_gain`."},
    {"theta", &hop_type_quantity, HOP_FIELD(hop_radio_spec, theta_degrees), HOP_UNIT_DEGREES, 5,
     22.5, .preset = "15 deg",
     .help = "Half the angle between the two points of a layered pair. Smaller favours the base "
             "layer; 22.5 is uniform 8PSK."},
    {"frequency", &hop_type_quantity, HOP_FIELD(hop_radio_spec, frequency_hz), HOP_UNIT_HERTZ, 1e3,
     100e9, .if_absent = "915 MHz in the simulated channel",
     .help = "The carrier. No real radio is opened until it is set. In the simulated channel it "
             "turns a crystal's error into a carrier offset."},
    {"rx_gain", &hop_type_gains, HOP_FIELD(hop_radio_spec, hardware.rx.gains), HOP_UNIT_DECIBELS,
     -100, 100, .if_absent = "moderate", .help = "A real radio's receive gain."},
    {"tx_gain", &hop_type_gains, HOP_FIELD(hop_radio_spec, hardware.tx.gains), HOP_UNIT_DECIBELS,
     -100, 100, .if_absent = "the lowest", .help = "A real radio's transmit gain."},
    {"rx_antenna", &hop_type_device_name, HOP_FIELD(hop_radio_spec, hardware.rx.antenna),
     .if_absent = "the driver's", .help = "The port on which it receives."},
    {"tx_antenna", &hop_type_device_name, HOP_FIELD(hop_radio_spec, hardware.tx.antenna),
     .if_absent = "the driver's", .help = "The port on which it transmits."},
    {"clock_source", &hop_type_device_name, HOP_FIELD(hop_radio_spec, hardware.clock_source),
     .if_absent = "the driver's",
     .help = "Its frequency reference, such as `external` or `gpsdo`."},
    {"time_source", &hop_type_device_name, HOP_FIELD(hop_radio_spec, hardware.time_source),
     .if_absent = "`external` for a node with `pps`",
     .help = "Where its pulse per second comes from."},
    {"device_rate", &hop_type_quantity, HOP_FIELD(hop_radio_spec, hardware.device_rate),
     HOP_UNIT_HERTZ, 1e3, 200e6, .if_absent = "what suits the radio",
     .help = "Its own sample rate. softhop resamples between this and the modem's."},
    {"tx_offset", &hop_type_time, HOP_FIELD(hop_radio_spec, hardware.tx_offset), HOP_UNIT_SECONDS,
     -1e-3, 1e-3, .if_absent = "30 us in the `usrp` profile, or else 0",
     .help = "How much later a burst is received than its time stamp says. It is sent that much "
             "early."},
    {"padding", &hop_type_time, HOP_FIELD(hop_radio_spec, hardware.padding), HOP_UNIT_SECONDS, 1e-6,
     1e-3, .if_absent = "100 us",
     .help = "Silence sent around each burst, in which a transmitter settles."},
    {0},
};

static bool finish_radio(hop_reading *reading, const hop_value *mapping, void *target)
{
    hop_radio_spec *radio = target;
    if (!hop_value_given(mapping, "tx_offset"))
        radio->hardware.tx_offset = radio->profile.tx_offset;
    if (radio->profile.slot - radio->profile.guard < SLOT_AIR_MIN)
        return hop_value_fail(reading->error, mapping,
                              "a guard of %g ms leaves no room for a burst in a slot of %g ms; "
                              "make the slot at least %g ms longer than the guard",
                              hop_to_milliseconds(radio->profile.guard),
                              hop_to_milliseconds(radio->profile.slot),
                              hop_to_milliseconds(SLOT_AIR_MIN));
    radio->mode_is_fixed = hop_value_given(mapping, "mode") != NULL;
    radio->adapt &= !radio->mode_is_fixed;
    return true;
}

const hop_section hop_section_radio = {settings, finish_radio};
