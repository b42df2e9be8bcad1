/* Gathers stamped reads into blocks, sizes the gaps between them, and watches for a stall. */
#include <SoapySDR/Errors.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"
#include "hw/soapy/timed.h"
#include "hw/wall_clock.h"

#define READ_TIMEOUT_US 100000
#define RETRY_PAUSE (5 * HOP_MILLISECOND)

/* A stall takes both, so that a process that was merely suspended does not see one. */
#define STALL_TIME (300 * HOP_MILLISECOND)
#define STALL_READS 3
#define RESTARTS_MAX 2

#define STAMP_TOLERANCE 1 /* samples: stamps are rounded to nanoseconds */

struct hop_timed_receiver {
    hop_soapy_radio *radio;
    bool started;
    int64_t next; /* the radio's sample that should come next */
    size_t filled, block_size;

    hop_rate_converter *converter; /* NULL at the modem's own rate */
    hop_timed_samples converted;
    size_t converted_capacity;

    float complex raw[];
};

/* One wait for samples. */
typedef struct {
    hop_time since;
    unsigned empty_reads, restarts;
    char reason[256];
} watchdog;

static void keep_converted(void *context, const float complex *samples, size_t count)
{
    hop_timed_receiver *self = context;
    hop_timed_samples *kept = &self->converted;
    count = HOP_MIN(count, self->converted_capacity - kept->count);
    memcpy(kept->samples + kept->count, samples, count * sizeof *samples);
    kept->count += count;
}

/* Starts the modem's samples afresh, within half of one of that sample of the radio's. */
static bool restart_converter(hop_timed_receiver *self, int64_t first, hop_error *error)
{
    double ratio = hop_timed_ratio(self->radio);
    if (ratio == 1)
        return true;
    if (self->converter)
        hop_rate_converter_destroy(self->converter);
    self->converter = hop_rate_converter_create(HOP_CONVERT_DOWN, (hop_tuning){.ratio = ratio},
                                                keep_converted, self);
    self->converted.first = llround((double)first / ratio);
    self->converted.count = 0;
    return self->converter || hop_fail_memory(error);
}

static bool activate(const hop_soapy_radio *radio, hop_error *error)
{
    return SoapySDRDevice_activateStream(radio->driver, radio->rx, 0, 0, 0) == 0 ||
           hop_soapy_fail("start the receiver; check its cable and power", error);
}

hop_timed_receiver *hop_timed_receiver_create(hop_soapy_radio *radio, hop_error *error)
{
    size_t size = (size_t)ceil(hop_to_seconds(radio->settings.block) * radio->facts.device_rate);
    size_t converted = 2 * size + 4096; /* the converter gives its output in lumps */
    hop_timed_receiver *self = calloc(1, sizeof *self + (size + converted) * sizeof *self->raw);
    if (!self) {
        hop_fail_memory(error);
        return NULL;
    }
    self->radio = radio;
    self->block_size = size;
    self->converted.samples = self->raw + size;
    self->converted_capacity = converted;
    if (restart_converter(self, 0, error) && activate(radio, error))
        return self;
    hop_timed_receiver_destroy(self);
    return NULL;
}

void hop_timed_receiver_destroy(hop_timed_receiver *receiver)
{
    if (receiver && receiver->converter)
        hop_rate_converter_destroy(receiver->converter);
    free(receiver);
}

static bool bear_with(hop_soapy_radio *radio, watchdog *watch, int code, hop_error *error)
{
    const char *reason = SoapySDRDevice_lastError();
    snprintf(watch->reason, sizeof watch->reason, "%s",
             reason[0] ? reason : SoapySDR_errToStr(code ? code : SOAPY_SDR_TIMEOUT));
    if (code != SOAPY_SDR_OVERFLOW && watch->empty_reads > 0)
        hop_wall_sleep_until(hop_wall_time() + RETRY_PAUSE);
    if (++watch->empty_reads < STALL_READS || hop_wall_time() - watch->since < STALL_TIME)
        return true;
    if (watch->restarts++ == RESTARTS_MAX)
        return hop_fail(error, HOP_FAILED,
                        "it has stopped giving samples (%s), and restarting it did not help; check "
                        "its cable and power",
                        watch->reason);
    radio->counters.restarts++;
    hop_soapy_remark(radio, "the receiver has stalled (%s); restarting it", watch->reason);
    SoapySDRDevice_deactivateStream(radio->driver, radio->rx, 0, 0);
    watch->empty_reads = 0;
    watch->since = hop_wall_time();
    return activate(radio, error);
}

/* Reads after what is filled. `stamp` is HOP_NEVER if the read bore none. */
static bool read_some(hop_timed_receiver *self, size_t *count, hop_time *stamp, hop_error *error)
{
    hop_soapy_radio *radio = self->radio;
    watchdog watch = {.since = hop_wall_time()};
    for (;;) {
        void *buffers[] = {self->raw + self->filled};
        int flags = 0;
        long long time_ns = 0;
        int code = SoapySDRDevice_readStream(radio->driver, radio->rx, buffers,
                                             self->block_size - self->filled, &flags, &time_ns,
                                             READ_TIMEOUT_US);
        if (code > 0) {
            *count = (size_t)code;
            *stamp = flags & SOAPY_SDR_HAS_TIME ? time_ns : HOP_NEVER;
            return true;
        }
        if (!bear_with(radio, &watch, code, error))
            return false;
    }
}

static hop_time time_of(const hop_timed_receiver *self, int64_t sample)
{
    return hop_from_seconds((double)sample / self->radio->facts.device_rate);
}

/* How many samples are missing before one with that stamp. Our time never goes back. */
static int64_t measure_gap(hop_timed_receiver *self, hop_timed_clock *clock, hop_time stamp)
{
    double rate = self->radio->facts.device_rate;
    int64_t gap = llround(hop_to_seconds(stamp - clock->origin) * rate) - self->next;
    if (!self->started || gap < -STAMP_TOLERANCE) {
        clock->origin = stamp - time_of(self, self->next);
        self->started = true;
        return 0;
    }
    return gap > STAMP_TOLERANCE ? gap : 0;
}

/* A block has no gap in it, so the samples gathered before this one are lost with it. */
static bool skip_gap(hop_timed_receiver *self, int64_t gap, size_t count, hop_error *error)
{
    hop_soapy_radio *radio = self->radio;
    if (radio->counters.overflows++ == 0)
        hop_soapy_remark(radio, "%.1f ms of samples were lost; the host is not keeping up",
                         hop_to_milliseconds(time_of(self, gap)));
    radio->counters.lost_samples += (uint64_t)gap + self->filled;
    memmove(self->raw, self->raw + self->filled, count * sizeof *self->raw);
    self->filled = 0;
    self->next += gap;
    return restart_converter(self, self->next, error);
}

static bool fill(hop_timed_receiver *self, hop_timed_clock *clock, hop_error *error)
{
    bool skipped = false; /* then it gives what it has, lest gap after gap hold the caller */
    for (self->filled = 0; self->filled < self->block_size && !skipped;) {
        size_t count;
        hop_time stamp;
        if (!read_some(self, &count, &stamp, error))
            return false;
        if (stamp == HOP_NEVER && !self->started)
            return hop_fail(error, HOP_BAD_INPUT,
                            "it cannot keep to slots, since its samples bear no time stamps");
        int64_t gap = stamp == HOP_NEVER ? 0 : measure_gap(self, clock, stamp);
        skipped = gap > 0;
        if (skipped && !skip_gap(self, gap, count, error))
            return false;
        self->filled += count;
        self->next += (int64_t)count;
    }
    return true;
}

bool hop_timed_receiver_read(hop_timed_receiver *receiver, hop_timed_clock *clock,
                             hop_timed_samples *block, hop_error *error)
{
    if (!fill(receiver, clock, error))
        return false;
    size_t count = receiver->filled;
    clock->now = time_of(receiver, receiver->next);
    *block = (hop_timed_samples){receiver->next - (int64_t)count, count, receiver->raw};
    if (receiver->converter) {
        receiver->converted.first += (int64_t)receiver->converted.count;
        receiver->converted.count = 0;
        hop_rate_converter_execute(receiver->converter, receiver->raw, count);
        *block = receiver->converted;
    }
    return true;
}
