/*
 * Keeps the stream, and steps through search, acquisition and decoding. Each step waits for a
 * fixed stretch of samples and reads no others, so the cutting of the stream changes nothing.
 */
#include "phy/receive/receiver.h"

#include <stdlib.h>
#include <string.h>

#include "core/numeric.h"
#include "phy/receive/decoder.h"
#include "phy/receive/detector.h"

#define PIECE 4096    /* samples taken in at a time, to stay in the cache */
#define END_MARGIN 12 /* samples awaited after a burst, for the equaliser */
#define OVERLAP 128   /* samples at the end of a decoded burst that are searched for the next */
#define CAPACITY (3 * HOP_SAMPLES_PER_SYMBOL * HOP_SYMBOLS_MAX / 2)

typedef enum { SEARCHING, AWAITING_HEADER, AWAITING_PAYLOAD } receiver_state;

struct hop_receiver {
    hop_receiver_callback *callback;
    void *context;
    receiver_state state;
    /* These count from the stream's first sample. */
    int64_t first, end; /* of what is kept */
    int64_t cursor;     /* the next sample to judge, or the candidate being worked on */
    hop_detector detector;
    hop_sampler sampler;
    hop_acquisition burst;
    hop_decoder decoder;
    HOP_SIGNAL_STORE(CAPACITY) stream;
};

hop_receiver *hop_receiver_create_with(const hop_kernels *kernels, hop_receiver_callback *callback,
                                       void *context)
{
    hop_receiver *receiver = calloc(1, sizeof *receiver);
    if (!receiver)
        return NULL;
    receiver->callback = callback;
    receiver->context = context;
    receiver->sampler.kernels = kernels;
    hop_detector_init(&receiver->detector, kernels);
    hop_receiver_reset(receiver);
    return receiver;
}

hop_receiver *hop_receiver_create(hop_receiver_callback *callback, void *context)
{
    return hop_receiver_create_with(hop_kernels_best(), callback, context);
}

void hop_receiver_destroy(hop_receiver *receiver)
{
    free(receiver);
}

static hop_signal stream_from(hop_receiver *self, int64_t sample)
{
    return hop_signal_from(HOP_SIGNAL(self->stream), (size_t)(sample - self->first));
}

static void append_silence(hop_receiver *self, size_t count)
{
    hop_signal room = stream_from(self, self->end);
    memset(room.re, 0, count * sizeof(float));
    memset(room.im, 0, count * sizeof(float));
    self->end += (int64_t)count;
}

static void start_at(hop_receiver *self, int64_t sample)
{
    self->state = SEARCHING;
    self->cursor = sample;
    self->first = self->end = sample - HOP_HISTORY;
    append_silence(self, HOP_HISTORY);
}

void hop_receiver_reset(hop_receiver *receiver)
{
    start_at(receiver, 0);
}

/* How many samples the next step needs, from the cursor on. */
static size_t samples_needed(const hop_receiver *self)
{
    if (self->state == SEARCHING)
        return HOP_SCAN_AFTER;
    if (self->state == AWAITING_HEADER)
        return HOP_ACQUISITION_SAMPLES;
    size_t samples = self->burst.layout.samples;
    return samples - HOP_PULSE_REACH + END_MARGIN +
           (size_t)(HOP_CLOCK_OFFSET_MAX * (double)samples);
}

static void search(hop_receiver *self)
{
    hop_candidate candidate;
    if (!hop_detector_scan(&self->detector, stream_from(self, self->cursor - HOP_SCAN_BEFORE),
                           &candidate)) {
        self->cursor += HOP_SCAN_STEP;
        return;
    }
    self->cursor += (int64_t)candidate.sample;
    self->sampler.delay = candidate.fraction;
    self->state = AWAITING_HEADER;
}

static void acquire(hop_receiver *self)
{
    if (hop_acquire(&self->sampler, &self->burst)) {
        self->state = AWAITING_PAYLOAD;
        return;
    }
    self->cursor++;
    self->state = SEARCHING;
}

/* A burst that failed may have been cut short or hit by another, so all of it is searched. */
static void decode(hop_receiver *self)
{
    hop_modem_report report;
    hop_decode(&self->decoder, &self->sampler, &self->burst, &report);
    report.sample = (double)self->cursor + self->sampler.delay - HOP_PULSE_REACH;
    self->cursor += report.base.passed ? (int64_t)report.samples - OVERLAP
                                       : HOP_SAMPLES_PER_SYMBOL * HOP_PREAMBLE_SYMBOLS;
    self->state = SEARCHING;
    self->callback(self->context, &report);
}

size_t hop_receiver_symbols(const hop_receiver *receiver, hop_sample *symbols, size_t capacity)
{
    return hop_payload_symbols(&receiver->decoder.better->payload, symbols, capacity);
}

static void work(hop_receiver *self)
{
    while (self->cursor + (int64_t)samples_needed(self) <= self->end) {
        self->sampler.samples = stream_from(self, self->cursor - HOP_HISTORY);
        self->sampler.available = HOP_HISTORY + samples_needed(self);
        if (self->state == SEARCHING)
            search(self);
        else if (self->state == AWAITING_HEADER)
            acquire(self);
        else
            decode(self);
    }
}

/* Makes room for a piece. It also drops the past whenever that is cheap, to keep to the cache. */
static void make_room(hop_receiver *self)
{
    int64_t oldest = self->cursor - HOP_HISTORY;
    size_t dropped = (size_t)(oldest - self->first), kept = (size_t)(self->end - oldest);
    if (dropped < 4 * kept + PIECE && dropped + kept + PIECE <= CAPACITY)
        return;
    memmove(self->stream.re, self->stream.re + dropped, kept * sizeof(float));
    memmove(self->stream.im, self->stream.im + dropped, kept * sizeof(float));
    self->first = oldest;
}

void hop_receiver_execute(hop_receiver *receiver, const float complex *samples, size_t count)
{
    for (size_t done = 0; done < count; done += PIECE) {
        size_t piece = HOP_MIN(count - done, PIECE);
        make_room(receiver);
        receiver->sampler.kernels->take_in(samples + done, stream_from(receiver, receiver->end),
                                           piece);
        receiver->end += (int64_t)piece;
        work(receiver);
    }
}

void hop_receiver_flush(hop_receiver *receiver)
{
    int64_t end = receiver->end;
    while (receiver->cursor < end) {
        make_room(receiver);
        append_silence(receiver, PIECE);
        work(receiver);
    }
    start_at(receiver, end);
}
