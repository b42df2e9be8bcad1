/*
 * The burst modem: packets to complex samples and back, at two samples a symbol.
 *
 * An object belongs to one thread at a time, and any thread may create one. Only the create
 * functions allocate; they return NULL when out of memory, and the destroy functions accept NULL.
 *
 * Later versions may add functions, modes, and fields at the end of hop_modem_report. The other
 * structures will not change: new options will come as functions on the two opaque objects.
 */
#ifndef SOFTHOP_MODEM_H
#define SOFTHOP_MODEM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* I then Q, as two floats. */
#ifdef __cplusplus
#include <complex>
typedef std::complex<float> hop_sample;
extern "C" {
#else
#include <complex.h>
typedef float complex hop_sample;
#endif

#include "core/mode.h"

#define HOP_SAMPLES_PER_SYMBOL 2
#define HOP_MODEM_BYTES_MAX 2048 /* in each layer */
#define HOP_THETA_DEFAULT 15.0f  /* degrees */
#define HOP_THETA_MIN 5.0f
#define HOP_THETA_MAX 22.5f

typedef struct {
    hop_mode mode;
    float theta_degrees; /* `layered`: how far a pair's points lie from the diagonal */
    const uint8_t *base;
    size_t base_size; /* from 1 */
    const uint8_t *extra;
    size_t extra_size; /* `layered` only, and may be 0 */
} hop_modem_packet;

typedef struct {
    const uint8_t *data; /* the decoder's best guess; right only when `passed` */
    size_t size;         /* 0 when the burst has no such layer */
    bool passed;
    uint32_t channel_bits; /* when it passed: the bits on the air, and those that arrived wrong */
    uint32_t channel_errors;
} hop_modem_layer;

/* A burst whose header passed. Only the receiver makes these. */
typedef struct {
    double sample;  /* where its first sample fell, counted from the receiver's first */
    size_t samples; /* its length */
    hop_mode mode;
    float snr_db;         /* Es/N0 */
    float carrier_offset; /* cycles a sample */
    hop_modem_layer base, extra;
} hop_modem_report;

/* The length of such a burst, pulse tails included; 0 when the mode cannot carry those sizes. */
size_t hop_burst_samples(hop_mode mode, size_t base_size, size_t extra_size);

/* The SNR at which about 1% of short bursts lose their base layer, or their extra layer. These
 * are guides for choosing a mode, and follow the receiver from version to version. */
float hop_base_snr_db(hop_mode mode, float theta_degrees);
float hop_extra_snr_db(float theta_degrees);

typedef struct hop_transmitter hop_transmitter;

hop_transmitter *hop_transmitter_create(void);
void hop_transmitter_destroy(hop_transmitter *transmitter);

/*
 * Writes hop_burst_samples() samples of mean power 1, and returns that count. White noise of
 * variance 2 / (Es/N0) a sample therefore gives that SNR. Returns 0 for a packet that
 * no burst can carry.
 */
size_t hop_transmitter_execute(hop_transmitter *transmitter, const hop_modem_packet *packet,
                               hop_sample *samples);

typedef struct hop_receiver hop_receiver;

/* The report, and the bytes that it points to, last only for the call. The callback must not
 * call its own receiver. */
typedef void hop_receiver_callback(void *context, const hop_modem_report *report);

hop_receiver *hop_receiver_create(hop_receiver_callback *callback, void *context);
void hop_receiver_destroy(hop_receiver *receiver);

/* Forgets the stream, unfinished bursts included, and counts samples from 0 again. */
void hop_receiver_reset(hop_receiver *receiver);

/* Takes the stream's next samples, in pieces of any size, and reports each burst that they end. */
void hop_receiver_execute(hop_receiver *receiver, const hop_sample *samples, size_t count);

/* Ends the stream: reports a burst that was still waiting for the samples after it. */
void hop_receiver_flush(hop_receiver *receiver);

#ifdef __cplusplus
}
#endif

#endif
