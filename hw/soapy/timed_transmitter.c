/* Pads each burst, and hands it over whole with its time and its end marked. */
#include <SoapySDR/Errors.h>
#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"
#include "hw/soapy/timed.h"

#define WRITE_TIMEOUT_US 100000
#define IDLE_WRITES_MAX 10
#define EVENTS_MAX 1000              /* as UHD's queue holds */
#define BREATH (2 * HOP_MICROSECOND) /* a burst timed for the very end of the last is late */
#define BURSTS_REMEMBERED 64         /* more than can be under way */

typedef struct {
    int64_t first, end;
} sample_span;

struct hop_timed_transmitter {
    hop_soapy_radio *radio;
    hop_time tail;    /* the padding after a burst, which must not run into the next */
    hop_time free_at; /* when the last burst ends, by its time stamps */
    bool has_status;

    float complex *samples; /* of the burst being made, at the radio's rate */
    size_t count, capacity;
    bool out_of_memory;

    hop_rate_converter *converter; /* NULL at the modem's own rate */
    int64_t taken, given;          /* by it, over all bursts */

    sample_span sent[BURSTS_REMEMBERED];
};

/* Room for more samples. It grows only until it has seen the longest burst. */
static float complex *extend(hop_timed_transmitter *self, size_t count)
{
    if (self->count + count >= self->capacity) {
        size_t capacity = 2 * (self->count + count) + 1;
        float complex *larger = realloc(self->samples, capacity * sizeof *larger);
        self->out_of_memory |= !larger;
        if (!larger)
            return NULL;
        self->samples = larger;
        self->capacity = capacity;
    }
    self->count += count;
    return self->samples + self->count - count;
}

static void add_signal(void *context, const float complex *samples, size_t count)
{
    float complex *room = extend(context, count);
    for (size_t i = 0; room && i < count; i++)
        room[i] = samples[i] * HOP_SOAPY_TX_LEVEL;
}

static size_t samples_in(const hop_timed_transmitter *self, hop_time time)
{
    return (size_t)(hop_to_seconds(time) * self->radio->facts.device_rate);
}

static hop_time length_of(const hop_timed_transmitter *self, size_t count)
{
    return hop_from_seconds((double)count / self->radio->facts.device_rate);
}

static void add_silence(hop_timed_transmitter *self, size_t count)
{
    float complex *room = extend(self, count);
    if (room)
        memset(room, 0, count * sizeof *room);
}

/* The converter's stream runs on from burst to burst, so each is cut out of it. */
static void add_converted(hop_timed_transmitter *self, hop_device_samples burst)
{
    double ratio = hop_timed_ratio(self->radio);
    size_t start = self->count, flush = 2 * hop_rate_converter_lookahead(self->converter);
    int64_t before = llround((double)self->taken * ratio) - self->given;
    hop_rate_converter_execute(self->converter, burst.samples, burst.count);
    hop_rate_converter_pad(self->converter, flush);
    size_t made = self->count - start, skipped = HOP_MIN((size_t)HOP_MAX(before, 0), made);
    size_t kept = HOP_MIN((size_t)ceil((double)burst.count * ratio), made - skipped);
    self->taken += (int64_t)(burst.count + flush);
    self->given += (int64_t)made;
    if (kept > 0)
        memmove(self->samples + start, self->samples + start + skipped,
                kept * sizeof *self->samples);
    self->count = start + kept;
}

hop_timed_transmitter *hop_timed_transmitter_create(hop_soapy_radio *radio, hop_error *error)
{
    hop_timed_transmitter *self = calloc(1, sizeof *self);
    hop_tuning tuning = {.ratio = hop_timed_ratio(radio)};
    if (self && tuning.ratio != 1)
        self->converter = hop_rate_converter_create(HOP_CONVERT_UP, tuning, add_signal, self);
    if (!self || (tuning.ratio != 1 && !self->converter)) {
        hop_fail_memory(error);
    } else if (SoapySDRDevice_activateStream(radio->driver, radio->tx, 0, 0, 0) != 0) {
        hop_soapy_fail("start the transmitter", error);
    } else {
        hop_time padding = radio->settings.options.padding, guard = radio->settings.guard;
        self->radio = radio;
        self->tail = guard ? hop_earlier(padding, guard * 2 / 3) : padding;
        self->has_status = true;
        return self;
    }
    hop_timed_transmitter_destroy(self);
    return NULL;
}

void hop_timed_transmitter_destroy(hop_timed_transmitter *transmitter)
{
    if (!transmitter)
        return;
    if (transmitter->converter)
        hop_rate_converter_destroy(transmitter->converter);
    free(transmitter->samples);
    free(transmitter);
}

static void count_late(hop_soapy_radio *radio)
{
    if (radio->counters.late_bursts++ == 0)
        hop_soapy_remark(radio, "a burst was late, and was dropped; if many are, raise the lead");
}

static int write_from(const hop_timed_transmitter *self, size_t done, hop_time stamp)
{
    const void *buffers[] = {self->samples + done};
    int flags = SOAPY_SDR_END_BURST | (done == 0 ? SOAPY_SDR_HAS_TIME : 0);
    return SoapySDRDevice_writeStream(self->radio->driver, self->radio->tx, buffers,
                                      self->count - done, &flags, stamp, WRITE_TIMEOUT_US);
}

static bool write_burst(const hop_timed_transmitter *self, hop_time stamp, hop_error *error)
{
    unsigned idle_writes = 0;
    for (size_t done = 0; done < self->count;) {
        int code = write_from(self, done, stamp);
        if (code > 0) {
            done += (size_t)code;
            idle_writes = 0;
        } else if (code == SOAPY_SDR_TIME_ERROR) { /* drivers other than UHD may say so at once */
            count_late(self->radio);
            break;
        } else if (code == SOAPY_SDR_STREAM_ERROR || ++idle_writes == IDLE_WRITES_MAX) {
            hop_soapy_fail("transmit; check its cable and power", error);
            if (done > 0)
                write_from(self, self->count, stamp); /* an empty write closes the burst */
            return false;
        }
    }
    return true;
}

bool hop_timed_transmitter_send(hop_timed_transmitter *transmitter, hop_timed_clock clock,
                                hop_device_samples burst, hop_error *error)
{
    hop_timed_transmitter *self = transmitter;
    hop_soapy_radio *radio = self->radio;
    const hop_soapy_options *options = &radio->settings.options;
    hop_time start =
        hop_from_seconds((double)burst.first / radio->settings.sample_rate) - options->tx_offset;
    if (start - options->padding <= clock.now || start < self->free_at) {
        count_late(radio);
        return true;
    }
    size_t lead_in = samples_in(self, hop_earlier(options->padding, start - self->free_at));
    self->count = 0;
    add_silence(self, lead_in);
    if (self->converter)
        add_converted(self, burst);
    else
        add_signal(self, burst.samples, burst.count);
    add_silence(self, samples_in(self, self->tail));
    if (self->out_of_memory)
        return hop_fail_memory(error);

    start -= length_of(self, lead_in);
    self->free_at = start + length_of(self, self->count) + BREATH;
    self->sent[radio->counters.bursts++ % BURSTS_REMEMBERED] =
        (sample_span){burst.first, burst.first + (int64_t)burst.count};
    return write_burst(self, clock.origin + start, error);
}

void hop_timed_transmitter_poll(hop_timed_transmitter *transmitter)
{
    hop_soapy_radio *radio = transmitter->radio;
    for (int i = 0; i < EVENTS_MAX && transmitter->has_status; i++) {
        size_t channels = 0;
        int flags = 0;
        long long time_ns = 0;
        int code = SoapySDRDevice_readStreamStatus(radio->driver, radio->tx, &channels, &flags,
                                                   &time_ns, 0);
        transmitter->has_status = code != SOAPY_SDR_NOT_SUPPORTED;
        if (code == SOAPY_SDR_TIME_ERROR)
            count_late(radio);
        else if (code == SOAPY_SDR_UNDERFLOW || code == SOAPY_SDR_CORRUPTION)
            radio->counters.underflows++;
        else if (code != 0)
            break;
    }
}

void hop_timed_transmitter_blank(const hop_timed_transmitter *transmitter, hop_timed_samples block)
{
    for (size_t i = 0; i < BURSTS_REMEMBERED; i++) {
        int64_t from = HOP_MAX(transmitter->sent[i].first - block.first, 0);
        int64_t until = HOP_MIN(transmitter->sent[i].end - block.first, (int64_t)block.count);
        if (from < until)
            memset(block.samples + from, 0, (size_t)(until - from) * sizeof *block.samples);
    }
}
