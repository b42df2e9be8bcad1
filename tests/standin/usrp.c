#include "tests/standin/usrp.h"

#include <SoapySDR/Constants.h>
#include <SoapySDR/Errors.h>
#include <SoapySDR/Types.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"
#include "core/random.h"
#include "hw/soapy/kind.h"
#include "hw/wall_clock.h"
#include "tests/standin/air_link.h"

#define RING (1 << 20) /* samples of what it transmits, around the present */
#define EVENTS_MAX 1000
#define NOISE_LEVEL 0.002f
#define LEAK 1.0f
#define ECHO 0.2f
#define WARM_UP_MS 0.05 /* a transmitter idle for this long takes as long to settle */
#define CUT_OFF_MS 0.01 /* what is still in its filters when a burst ends is lost */
#define BOOT_SECONDS 4321.7

struct usrp {
    SoapySDRKwargs arguments;
    air_link *air;
    hop_device_samples heard; /* from the air, and not yet read */
    hop_random random;
    double rate;
    hop_time wall_origin;

    int64_t began, now; /* its first sample, and the next to be read */
    int64_t rewound;    /* how far its stamps lag that count */
    bool receiving, overflowed, stalled, cured;

    bool next_burst_policy, in_burst, dropping;
    int64_t burst_start, burst_end, idle_since;
    unsigned bursts;
    int events[EVENTS_MAX];
    size_t events_put, events_taken;
    float complex sent[RING];
};

double usrp_option(const usrp *self, const char *key, double otherwise)
{
    const char *text = SoapySDRKwargs_get(&self->arguments, key);
    return text ? strtod(text, NULL) : otherwise;
}

void usrp_log(const usrp *self, const char *format, ...)
{
    const char *path = SoapySDRKwargs_get(&self->arguments, "log");
    FILE *file = path ? fopen(path, "ae") : NULL;
    if (!file)
        return;
    va_list arguments;
    va_start(arguments, format);
    vfprintf(file, format, arguments);
    va_end(arguments);
    fputc('\n', file);
    fclose(file);
}

static int64_t samples_in(const usrp *self, double milliseconds)
{
    return llround(milliseconds * self->rate / 1e3);
}

static bool has_reached(const usrp *self, const char *key)
{
    double milliseconds = usrp_option(self, key, -1);
    return milliseconds >= 0 && self->now - self->began >= samples_in(self, milliseconds);
}

usrp *usrp_create(const char *arguments)
{
    usrp *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->arguments = SoapySDRKwargs_fromString(arguments);
    self->random = hop_random_stream(1, "usrp", 0);
    usrp_set_rate(self, 1e6);
    hop_wall_sleep_until(hop_wall_time() + hop_from_seconds(usrp_option(self, "opening", 0) / 1e3));
    const char *air = SoapySDRKwargs_get(&self->arguments, "air");
    self->air = air ? air_link_join(air, (unsigned)usrp_option(self, "node", 0)) : NULL;
    if (self->air || !air)
        return self;
    usrp_destroy(self);
    return NULL;
}

void usrp_destroy(usrp *self)
{
    air_link_leave(self->air);
    SoapySDRKwargs_clear(&self->arguments);
    free(self);
}

double usrp_set_rate(usrp *self, double rate)
{
    double master = usrp_option(self, "master_clock", 16 * rate);
    self->rate = master / fmax(1, round(master / rate));
    self->began = self->now = llround(BOOT_SECONDS * self->rate);
    return self->rate;
}

void usrp_drop_whole_late_bursts(usrp *self)
{
    self->next_burst_policy = true;
}

void usrp_set_receiving(usrp *self, bool receiving)
{
    self->receiving = receiving;
    self->cured |= receiving && self->stalled && usrp_option(self, "dead", 0) == 0;
}

static long long stamp_of(const usrp *self, int64_t sample)
{
    return hop_from_seconds((double)(sample - self->rewound) / self->rate);
}

long long usrp_time_ns(const usrp *self)
{
    return stamp_of(self, self->now);
}

long long usrp_last_pulse_ns(const usrp *self)
{
    hop_time now = usrp_time_ns(self);
    if (usrp_option(self, "pulses", 1) == 0 || self->wall_origin == 0)
        return 0;
    hop_time edge = self->air ? air_link_last_second(self->air, now) : now - now % HOP_SECOND;
    return edge >= stamp_of(self, self->began) ? edge : 0;
}

bool usrp_is_unplugged(const usrp *self)
{
    return has_reached(self, "unplug");
}

bool usrp_is_keyed(const usrp *self)
{
    return self->in_burst;
}

static void raise_event(usrp *self, int code)
{
    if (self->events_put - self->events_taken < EVENTS_MAX)
        self->events[self->events_put++ % EVENTS_MAX] = code;
}

int usrp_status(usrp *self, int *flags)
{
    if (self->events_taken == self->events_put)
        return SOAPY_SDR_TIMEOUT;
    int code = self->events[self->events_taken++ % EVENTS_MAX];
    *flags = code == 0 ? SOAPY_SDR_END_BURST : 0;
    return code;
}

static float complex *sent_at(usrp *self, int64_t sample)
{
    return &self->sent[(uint64_t)sample % RING];
}

/* Makes sure of at least one sample from the air. */
static bool listen_to_air(usrp *self, size_t wanted)
{
    if (!self->air || self->heard.count > 0)
        return true;
    if (self->rate != air_link_rate(self->air) ||
        !air_link_receive(self->air, wanted, &self->heard))
        return false;
    if (self->wall_origin == 0)
        self->began = self->now = self->heard.first;
    return true;
}

static float complex hear_next(usrp *self)
{
    if (!self->air)
        return (float complex)(
            M_SQRT1_2 * (hop_random_normal(&self->random) + I * hop_random_normal(&self->random)));
    self->heard.count--;
    return *self->heard.samples++;
}

/* Lets up to `count` samples pass, into the buffer if there is one. Returns how many did. */
static size_t pass(usrp *self, float complex *buffer, size_t count)
{
    if (!listen_to_air(self, count))
        return 0;
    if (self->wall_origin == 0)
        self->wall_origin = hop_wall_time();
    count = self->air ? HOP_MIN(count, self->heard.count) : count;
    int64_t echo = samples_in(self, usrp_option(self, "echo", 0));
    for (size_t i = 0; i < count; i++, self->now++) {
        float complex sample = NOISE_LEVEL * hear_next(self) + LEAK * *sent_at(self, self->now);
        if (buffer)
            buffer[i] = echo ? sample + ECHO * *sent_at(self, self->now - echo) : sample;
        *sent_at(self, self->now - RING / 2) = 0;
    }
    if (self->in_burst && !self->dropping && self->now > self->burst_end)
        raise_event(self, SOAPY_SDR_UNDERFLOW);
    if (usrp_option(self, "paced", 0) != 0)
        hop_wall_sleep_until(self->wall_origin +
                             hop_from_seconds((double)(self->now - self->began) / self->rate));
    return count;
}

static void lose(usrp *self, double milliseconds)
{
    size_t left = (size_t)samples_in(self, milliseconds), passed = 1;
    for (; left > 0 && passed > 0; left -= passed)
        passed = pass(self, NULL, left);
}

/* A full packet, or now and then less. */
static size_t shorten(usrp *self, size_t count)
{
    size_t most = 1 + hop_random_bits(&self->random) % ((size_t)4 * USRP_MTU);
    return HOP_MIN(count, HOP_MIN(most, USRP_MTU));
}

int usrp_read(usrp *self, void *buffer, size_t count, int *flags, long long *time_ns,
              long timeout_us)
{
    if (*flags != 0)
        usrp_log(self, "fault: stale flags on a read");
    if (has_reached(self, "kill"))
        raise(SIGKILL);
    self->stalled = !self->cured && has_reached(self, "stall");
    if (self->stalled || !self->receiving) {
        hop_wall_sleep_until(hop_wall_time() + timeout_us * HOP_MICROSECOND);
        lose(self, (double)timeout_us / 1e3);
        return SOAPY_SDR_TIMEOUT;
    }
    if (!self->overflowed && has_reached(self, "overflow")) {
        self->overflowed = true;
        lose(self, usrp_option(self, "gap", 7));
        return SOAPY_SDR_OVERFLOW;
    }
    if (has_reached(self, "rewind"))
        self->rewound = samples_in(self, 1e3);
    count = pass(self, buffer, shorten(self, count));
    *flags = usrp_option(self, "stamps", 1) != 0 ? SOAPY_SDR_HAS_TIME : 0;
    *time_ns = stamp_of(self, self->now - (int64_t)count);
    return count > 0 ? (int)count : SOAPY_SDR_STREAM_ERROR;
}

static int64_t earliest_start(const usrp *self)
{
    int64_t present = self->now + (int64_t)self->heard.count;
    return HOP_MAX(present + samples_in(self, usrp_option(self, "latency", 1)),
                   self->idle_since + 1);
}

static void silence(usrp *self, int64_t from, int64_t until)
{
    for (int64_t i = HOP_MAX(from, self->burst_start); i < HOP_MIN(until, self->burst_end); i++)
        *sent_at(self, i) = 0;
}

/* Without its padding, during which the channel would take the node to be deaf. */
static void radiate(usrp *self)
{
    int64_t first = self->burst_start, end = self->burst_end;
    while (first < end && *sent_at(self, first) == 0)
        first++;
    while (first < end && *sent_at(self, end - 1) == 0)
        end--;
    float complex *samples = first < end ? malloc((size_t)(end - first) * sizeof *samples) : NULL;
    if (!samples)
        return;
    for (int64_t i = first; i < end; i++)
        samples[i - first] = *sent_at(self, i) / HOP_SOAPY_TX_LEVEL;
    air_link_transmit(self->air, (hop_device_samples){first, (size_t)(end - first), samples});
    free(samples);
}

static void end_burst(usrp *self)
{
    self->in_burst = false;
    if (self->dropping)
        return;
    int64_t warm_up = samples_in(self, WARM_UP_MS);
    if (self->burst_start - self->idle_since > warm_up)
        silence(self, self->burst_start, self->burst_start + warm_up);
    silence(self, self->burst_end - samples_in(self, CUT_OFF_MS), self->burst_end);
    if (++self->bursts == usrp_option(self, "starve", 0)) {
        silence(self, (self->burst_start + self->burst_end) / 2, self->burst_end);
        raise_event(self, SOAPY_SDR_UNDERFLOW);
    }
    self->idle_since = self->burst_end;
    usrp_log(self, "burst");
    raise_event(self, 0);
    if (self->air)
        radiate(self);
}

/* With no time, a burst leaves as soon as it can. */
static void begin_burst(usrp *self, int flags, long long time_ns)
{
    int64_t earliest = earliest_start(self), start = earliest;
    if (flags & SOAPY_SDR_HAS_TIME)
        start = llround(hop_to_seconds(time_ns) * self->rate) + self->rewound +
                samples_in(self, usrp_option(self, "delay", 0.03));
    else
        usrp_log(self, "fault: a burst with no time");
    self->burst_start = self->burst_end = start;
    self->dropping = start < earliest;
    self->in_burst = !self->dropping || self->next_burst_policy;
    if (self->dropping)
        raise_event(self, SOAPY_SDR_TIME_ERROR);
}

int usrp_write(usrp *self, const void *buffer, size_t count, int *flags, long long time_ns)
{
    int asked = *flags;
    *flags = 0;
    size_t taken = shorten(self, count);
    if (!self->in_burst && count > 0)
        begin_burst(self, asked, time_ns);
    for (size_t i = 0; i < taken && !self->dropping; i++) {
        float complex sample = ((const float complex *)buffer)[i];
        if (fabsf(crealf(sample)) > 1 || fabsf(cimagf(sample)) > 1)
            usrp_log(self, "fault: a sample beyond full scale");
        *sent_at(self, self->burst_end++) = sample;
    }
    if (self->in_burst && taken == count && (asked & SOAPY_SDR_END_BURST))
        end_burst(self);
    return taken > 0 ? (int)taken : SOAPY_SDR_TIMEOUT;
}
