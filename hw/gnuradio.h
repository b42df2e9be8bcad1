/*
 * Streams in GNU Radio's ZeroMQ format: bare complex floats, in messages whose bounds mean nothing.
 * As there, whoever sends binds, and whoever receives connects. One thread owns a stream.
 */
#ifndef HW_GNURADIO_H
#define HW_GNURADIO_H

#include "hw/device.h"
#include "hw/pipe.h"

typedef enum {
    HOP_GNURADIO_PUBLISH, /* to ZMQ SUB Sources: never waits, and drops what they cannot take */
    HOP_GNURADIO_PUSH,    /* to a ZMQ PULL Source */
    HOP_GNURADIO_PULL,    /* from a ZMQ PUSH Sink */
} hop_gnuradio_role;

typedef struct {
    hop_gnuradio_role role;
    const char *address;    /* must outlive the stream */
    hop_time patience;      /* a longer wait fails */
    const hop_pipes *pipes; /* and so does any wait once these halt */
} hop_gnuradio_settings;

typedef struct hop_gnuradio hop_gnuradio;

/* Whether it is ipc://PATH, with a whole path, or tcp://127.x.x.x:PORT. No other is ever opened. */
bool hop_gnuradio_is_local(const char *address);

hop_gnuradio *hop_gnuradio_open(hop_gnuradio_settings settings, hop_error *error);

/* Removes the socket's file, if it made one. Accepts NULL. */
void hop_gnuradio_close(hop_gnuradio *stream);

bool hop_gnuradio_write(hop_gnuradio *stream, const float complex *samples, size_t count,
                        hop_error *error);

/*
 * Waits for `wanted.count` samples from number `wanted.first` on, and points `wanted` at them until
 * the next call. All before them are forgotten. The first sample that comes is number 0.
 */
bool hop_gnuradio_read(hop_gnuradio *stream, hop_device_samples *wanted, hop_error *error);

/* How many samples have been taken in. */
int64_t hop_gnuradio_count(const hop_gnuradio *stream);

/* Waits until a PUSH stream has its reader. */
bool hop_gnuradio_await_reader(hop_gnuradio *stream, hop_error *error);

/* Throws away, uncounted, whatever comes within that time. */
void hop_gnuradio_drain(hop_gnuradio *stream, hop_time duration);

#endif
