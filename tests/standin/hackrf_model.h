/*
 * A HackRF as libhackrf shows it, for Debian's SoapyHackRF to drive. It never touches USB.
 *
 * Its time is a count of samples, which moves only while its owner waits: in the driver, for a
 * switch, or asleep on CLOCK_BOOTTIME. That clock is replaced too, so no result depends on the
 * host's load. A program loads it with LD_PRELOAD. With STANDIN_AIR naming an air server's socket,
 * the radio with `serial=N`, in 32 hexadecimal digits, is node N of that server.
 */
#ifndef TESTS_STANDIN_HACKRF_MODEL_H
#define TESTS_STANDIN_HACKRF_MODEL_H

#include <libhackrf/hackrf.h>

#include "core/random.h"
#include "hw/device.h"
#include "hw/rate_converter.h"

enum {
    HACKRF_MTU = 131072,
    HACKRF_TRANSFERS = 4,
    HACKRF_DEVICE_SAMPLES = 16384,
    HACKRF_AIR_RATE = 2000000,
    HACKRF_STEP = HACKRF_AIR_RATE / 1000,
};

/* What lies beyond the antenna, on the terms of air_link.h. */
typedef struct {
    void *context;
    bool (*receive)(void *context, size_t count, hop_device_samples *received);
    void (*transmit)(void *context, hop_device_samples sent);
} hackrf_air;

typedef enum { HACKRF_OFF, HACKRF_RECEIVING, HACKRF_SENDING } hackrf_mode;

typedef struct {
    /* A test may set these. */
    hackrf_air air;
    double carrier_hz; /* on which the air is centred */
    double ppm; /* how fast its crystal runs against the host's clock and the air's carrier */
    hop_time switch_least, switch_most;
    bool unplugged, wedged; /* a wedged radio starts, and delivers nothing */
    hop_time holdup;        /* the next transfer comes so much late, and whole */

    /* What it has been told, and has done. */
    hackrf_mode mode;
    double rate, frequency_hz;
    unsigned lna_db, vga_db, tx_vga_db;
    unsigned amplifier_requests, keyings, closes_while_streaming;
    hop_time now;    /* on the host's clock */
    int64_t present; /* the air's next sample */

    hackrf_sample_block_cb_fn callback;
    void *context;
    hop_random random;
    hop_rate_converter *converter;
    uint64_t completed; /* transfers, ever */
    int64_t moved;      /* samples through the converter since the stream began */
    int64_t filled;     /* and those that the driver has given */
    int64_t air_next;   /* where the next sample sent will fall */
    int8_t transfers[HACKRF_TRANSFERS + 1][2 * HACKRF_MTU]; /* the one more is the radio's buffer */
} hackrf_model;

/* The process's one radio. */
extern hackrf_model hackrf_standin;

void hackrf_model_reset(void);
/* Switches, which takes time. False when it is unplugged. */
bool hackrf_model_start(hackrf_mode mode, hackrf_sample_block_cb_fn callback, void *context);
/* Discards all that is under way. */
void hackrf_model_stop(void);
/* Lets about a millisecond pass. */
void hackrf_model_step(void);
void hackrf_model_pass(hop_time duration);

#endif
