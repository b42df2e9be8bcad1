/* The SoapySDR device layer, on the stand-in for a USRP. No other module is loaded. */
#include <SoapySDR/Modules.h>
#include <SoapySDR/Types.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "core/numeric.h"
#include "hw/soapy/soapy.h"
#include "tests/support/test.h"

#define RATE 2e6
#define MS 2000    /* samples */
#define BURST 1940 /* fills a slot of 1 ms, less its guard */
#define RECORDED (60 * MS)
#define ECHO (5 * MS)
#define ECHO_LEVEL                                                                                 \
    0.05 /* of a burst of power 1: the stand-in's 0.2, of a quarter of full scale                  \
          */

static struct {
    char line[256], log_path[64], log[4096], remarks[2048];
    hop_soapy_settings settings;
    hop_device *device;
    hop_error error;
    hop_time now;
    int64_t next, missing; /* samples */
    hop_device_pulse pulses[4];
    size_t pulse_count;
    float complex heard[RECORDED];
} rig;

static void keep_remark(void *context, const char *remark)
{
    (void)context;
    size_t used = strlen(rig.remarks);
    snprintf(rig.remarks + used, sizeof rig.remarks - used, "%s\n", remark);
}

static hop_soapy_options *prepare(const char *arguments)
{
    SoapySDR_free(SoapySDR_loadModule(STANDIN_USRP));
    memset(&rig, 0, sizeof rig);
    snprintf(rig.log_path, sizeof rig.log_path, "/tmp/softhop-standin-XXXXXX");
    close(mkstemp(rig.log_path));
    snprintf(rig.line, sizeof rig.line, "driver=standin,log=%s,%s", rig.log_path, arguments);
    rig.settings = (hop_soapy_settings){.line = rig.line,
                                        .frequency_hz = 915e6,
                                        .sample_rate = RATE,
                                        .lead = 12 * HOP_MILLISECOND,
                                        .guard = 30 * HOP_MICROSECOND,
                                        .options.tx_offset = 30 * HOP_MICROSECOND,
                                        .remarks = {keep_remark, NULL}};
    return &rig.settings.options;
}

static void start(void)
{
    rig.device = hop_soapy_open(&rig.settings, &rig.error);
    REQUIRE(rig.device);
}

/* Every story ends with the radio released, and never misused on the way. */
static void finish(void)
{
    if (rig.device)
        rig.device->close(rig.device);
    FILE *file = fopen(rig.log_path, "re");
    REQUIRE(file);
    size_t size = fread(rig.log, 1, sizeof rig.log - 1, file);
    fclose(file);
    unlink(rig.log_path);
    CU_ASSERT_PTR_NULL(strstr(rig.log, "fault"));
    if (size > 0)
        ASSERT_CONTAINS(rig.log, "released");
}

static void expect_refusal(const char *reason)
{
    CU_ASSERT_PTR_NULL(hop_soapy_open(&rig.settings, &rig.error));
    ASSERT_CONTAINS(rig.error.message, reason);
    finish();
}

static bool listen_until(int milliseconds)
{
    while (rig.now < milliseconds * HOP_MILLISECOND) {
        hop_device_block block;
        if (!rig.device->receive(rig.device, &block, &rig.error))
            return false;
        hop_device_samples got = block.received;
        REQUIRE(block.from == rig.now && block.until > block.from && got.first >= rig.next);
        for (size_t i = 0; i < got.count && got.first + (int64_t)i < RECORDED; i++)
            rig.heard[got.first + (int64_t)i] = got.samples[i];
        if (block.pulse.second && rig.pulse_count < HOP_COUNT(rig.pulses))
            rig.pulses[rig.pulse_count++] = block.pulse;
        rig.missing += got.first - rig.next;
        rig.next = got.first + (int64_t)got.count;
        rig.now = block.until;
    }
    return true;
}

/* A chirp across the modem's band, which matches itself at one alignment only. */
static float complex chirp(int i)
{
    double from_middle = i - BURST / 2.0;
    return (float complex)cexp(I * M_PI * 0.5 * from_middle * from_middle / BURST);
}

static bool send_at(int64_t first)
{
    float complex samples[BURST];
    for (int i = 0; i < BURST; i++)
        samples[i] = chirp(i);
    return rig.device->transmit(rig.device, (hop_device_samples){first, BURST, samples},
                                &rig.error);
}

/* How much of that part of a burst came back in its echo: 1 for all of it, in its place. */
static double echoed(int first, int from, int until)
{
    double complex sum = 0;
    for (int i = from; i < until; i++)
        sum += rig.heard[first + ECHO + i] * conjf(chirp(i));
    return cabs(sum) / (until - from) / ECHO_LEVEL;
}

static const hop_soapy_counters *counters(void)
{
    return hop_soapy_counters_of(rig.device);
}

TEST(a_line_without_a_driver_is_refused)
{
    static const char *const lines[] = {"", "serial=ABC", "driver=", "subdriver=uhd", NULL};
    for (size_t i = 0; i < HOP_COUNT(lines); i++)
        CU_ASSERT_FALSE(hop_soapy_check_line(lines[i], &rig.error));
    ASSERT_CONTAINS(rig.error.message, "driver=");
    CU_ASSERT(hop_soapy_check_line("serial=ABC, driver=uhd", NULL));
}

TEST(the_radio_is_not_touched_until_a_frequency_is_set)
{
    prepare("");
    rig.settings.frequency_hz = 0;
    expect_refusal("frequency");
    CU_ASSERT_STRING_EQUAL(rig.log, "");
}

TEST(a_radio_that_cannot_work_is_refused_with_the_reason)
{
    static const char *const cases[][2] = {
        {"missing=1", "plugged in"},
        {"transmit=0", "cannot transmit"},
        {"clock=0", "no clock"},
        {"duplex=0", "stops receiving"},
        {"master_clock=1e6", "the modem needs 2000000"},
    };
    for (size_t i = 0; i < HOP_COUNT(cases); i++) {
        prepare(cases[i][0]);
        expect_refusal(cases[i][1]);
    }
    prepare("stamps=0");
    start();
    CU_ASSERT_FALSE(listen_until(1));
    ASSERT_CONTAINS(rig.error.message, "no time stamps");
    finish();
}

TEST(a_setting_that_the_radio_lacks_is_refused_with_those_that_it_has)
{
    prepare("")->rx.antenna = "RX3";
    expect_refusal("TX/RX, RX2");
    prepare("")->tx.gains = (hop_gains){{{"VGA", 3}}, 1};
    expect_refusal("no transmit gain \"VGA\"; it has PGA");
    prepare("")->clock_source = "gpsdo";
    expect_refusal("no GPSDO is fitted");
    prepare("locked=0")->clock_source = "external";
    expect_refusal("10 MHz");
    prepare("");
    rig.settings.frequency_hz = 7e6;
    expect_refusal("70 MHz");
}

TEST(the_transmitter_starts_at_its_lowest_gain)
{
    prepare("");
    start();
    ASSERT_EQUAL(hop_soapy_facts_of(rig.device)->tx_gain_db, 0);
    CU_ASSERT_STRING_EQUAL(rig.remarks, "");
    finish();
}

TEST(a_setting_that_the_radio_altered_is_told)
{
    hop_soapy_options *options = prepare("");
    options->rx = (hop_soapy_side){"TX/RX", {{{"PGA", 90}}, 1}};
    options->tx.gains = (hop_gains){{{NULL, 20}}, 1};
    options->clock_source = "external";
    start();
    ASSERT_CONTAINS(rig.remarks, "receive gain PGA from 90 to 76 dB");
    ASSERT_EQUAL(hop_soapy_facts_of(rig.device)->altered, 1);
    ASSERT_EQUAL(hop_soapy_facts_of(rig.device)->tx_gain_db, 20);
    finish();
}

TEST(a_radio_that_only_receives_never_sets_up_its_transmitter)
{
    prepare("transmit=0");
    rig.settings.receive_only = true;
    start();
    CU_ASSERT(listen_until(10));
    CU_ASSERT_FALSE(send_at(30 * MS));
    finish();
    CU_ASSERT_PTR_NULL(strstr(rig.log, "set up tx"));
}

TEST(bursts_leave_whole_and_on_time_from_the_very_first)
{
    prepare("echo=5");
    start();
    for (int at = 14; at < 50; at += 7)
        CU_ASSERT(listen_until(at - 12) && send_at(at * MS));
    CU_ASSERT(listen_until(60));
    for (int at = 14; at < 50; at += 7)
        ASSERT_NEAR(echoed(at * MS, 0, BURST), 1, 0.01);
    ASSERT_EQUAL(counters()->late_bursts + counters()->underflows + counters()->overflows, 0);
    finish();
}

TEST(padding_saves_the_first_and_last_samples)
{
    static const struct {
        hop_time padding;
        double kept;
    } cases[] = {{0, 1}, {HOP_MICROSECOND, 0}};
    for (size_t i = 0; i < HOP_COUNT(cases); i++) {
        prepare("echo=5")->padding = cases[i].padding;
        start();
        CU_ASSERT(listen_until(2) && send_at(14 * MS) && listen_until(22));
        ASSERT_NEAR(echoed(14 * MS, 0, 50), cases[i].kept, 0.1);
        ASSERT_NEAR(echoed(14 * MS, BURST - 16, BURST), cases[i].kept, 0.1);
        finish();
    }
}

TEST(padding_gives_way_between_adjacent_slots)
{
    prepare("echo=5");
    start();
    CU_ASSERT(listen_until(2) && send_at(14 * MS) && send_at(15 * MS) && listen_until(22));
    ASSERT_NEAR(echoed(14 * MS, 0, BURST), 1, 0.01);
    ASSERT_NEAR(echoed(15 * MS, 0, BURST), 1, 0.01);
    finish();
}

TEST(it_is_deaf_to_its_own_bursts_and_only_to_them)
{
    prepare("");
    start();
    CU_ASSERT(listen_until(2) && send_at(14 * MS) && listen_until(20));
    float loudest = 0;
    for (int i = 0; i < 20 * MS; i++)
        loudest = fmaxf(loudest, cabsf(rig.heard[i]));
    ASSERT_RANGE(loudest, 0.002, 0.01); /* noise; the leak would be 0.25 */
    CU_ASSERT(rig.heard[14 * MS - 1] != 0 && rig.heard[14 * MS + BURST] != 0);
    finish();
}

TEST(a_late_burst_is_counted_and_none_of_it_is_sent)
{
    prepare("echo=5,latency=8");
    start();
    CU_ASSERT(listen_until(10));
    CU_ASSERT(send_at(9 * MS));  /* already past */
    CU_ASSERT(send_at(14 * MS)); /* only the radio can tell */
    CU_ASSERT(send_at(22 * MS) && listen_until(30));
    ASSERT_EQUAL(counters()->late_bursts, 2);
    ASSERT_NEAR(echoed(22 * MS, 0, BURST), 1, 0.01);
    ASSERT_CONTAINS(rig.remarks, "raise the lead");
    finish();
    CU_ASSERT_STRING_EQUAL(strstr(rig.log, "burst"), "burst\nreleased\n");
}

TEST(an_underflow_is_read_from_the_status_stream)
{
    prepare("starve=2");
    start();
    CU_ASSERT(listen_until(2) && send_at(14 * MS) && send_at(16 * MS) && listen_until(20));
    ASSERT_EQUAL(counters()->underflows, 1);
    finish();
}

TEST(an_overflow_is_sized_from_the_stamps_and_time_holds_across_it)
{
    prepare("echo=5,overflow=5,gap=7");
    start();
    CU_ASSERT(listen_until(2) && send_at(14 * MS) && listen_until(22));
    ASSERT_EQUAL(counters()->overflows, 1);
    ASSERT_EQUAL(counters()->lost_samples, rig.missing);
    ASSERT_RANGE(rig.missing, 7 * MS, 9 * MS); /* with the part of a block before it */
    ASSERT_NEAR(echoed(14 * MS, 0, BURST), 1, 0.01);
    finish();
}

TEST(time_runs_on_when_the_radios_clock_is_set_back)
{
    prepare("echo=5,rewind=5");
    start();
    CU_ASSERT(listen_until(10) && send_at(22 * MS) && listen_until(30));
    ASSERT_EQUAL(rig.missing, 0);
    ASSERT_NEAR(echoed(22 * MS, 0, BURST), 1, 0.01);
    finish();
}

TEST(an_altered_rate_is_told_and_resampled)
{
    static const char *const radios[] = {"echo=5,master_clock=30.72e6",
                                         "echo=5,master_clock=5e6,overflow=5,gap=3"};
    for (size_t i = 0; i < HOP_COUNT(radios); i++) {
        prepare(radios[i]);
        start();
        ASSERT_CONTAINS(rig.remarks, "resamples");
        for (int at = 14; at < 50; at += 7)
            CU_ASSERT(listen_until(at - 12) && send_at(at * MS));
        CU_ASSERT(listen_until(60));
        for (int at = 14; at < 50; at += 7) /* a whole sample out of place would give 0.64 */
            ASSERT_RANGE(echoed(at * MS, 0, BURST), 0.7, 1.02);
        finish();
    }
}

TEST(a_stalled_receiver_is_restarted)
{
    prepare("stall=4");
    start();
    CU_ASSERT(listen_until(10));
    ASSERT_EQUAL(counters()->restarts, 1);
    ASSERT_RANGE(rig.missing, 300 * MS, 500 * MS);
    finish();
}

TEST(a_receiver_that_stays_dead_fails_clearly)
{
    prepare("stall=4,dead=1");
    start();
    CU_ASSERT_FALSE(listen_until(10));
    ASSERT_CONTAINS(rig.error.message, "restarting it did not help");
    finish();
}

TEST(an_unplugged_radio_fails_clearly_both_ways)
{
    prepare("unplug=4");
    start();
    CU_ASSERT_FALSE(listen_until(10));
    ASSERT_CONTAINS(rig.error.message, "check its cable");
    CU_ASSERT_FALSE(send_at(30 * MS));
    ASSERT_CONTAINS(rig.error.message, "LIBUSB_ERROR_NO_DEVICE");
    finish();
}

static void start_with_pulses(const char *arguments)
{
    prepare(arguments);
    rig.settings.wants_pulses = true;
    rig.settings.sample_rate = 1e4;
    start();
}

TEST(each_pulse_is_told_once_on_the_devices_clock)
{
    start_with_pulses("");
    CU_ASSERT(listen_until(2900));
    REQUIRE(rig.pulse_count == 3);
    for (unsigned i = 0; i < 3; i++) { /* the stand-in starts 0.7 s into a second */
        ASSERT_NEAR(hop_to_seconds(rig.pulses[i].edge), 0.3 + i, 1e-6);
        ASSERT_EQUAL(rig.pulses[i].second - rig.pulses[0].second, i);
    }
    finish();
}

TEST(absent_pulses_are_told)
{
    start_with_pulses("pulses=0");
    CU_ASSERT(listen_until(3500));
    ASSERT_CONTAINS(rig.remarks, "no pulse");
    finish();
}
