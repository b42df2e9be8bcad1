/* What is asked of a radio. A member left zero takes the default of that kind of radio. */
#ifndef HW_SOAPY_SETTINGS_H
#define HW_SOAPY_SETTINGS_H

#include <stdbool.h>
#include <stddef.h>

#include "core/time.h"

#define HOP_GAINS_MAX 8

typedef struct {
    const char *name; /* of one amplifier, or NULL to let the driver share it among them all */
    double db;
} hop_gain;

typedef struct {
    hop_gain items[HOP_GAINS_MAX];
    size_t count;
} hop_gains;

typedef struct {
    const char *antenna;
    hop_gains gains; /* with none, a transmitter is at its lowest and a receiver is moderate */
} hop_soapy_side;

/* The user's choices for the hardware. */
typedef struct {
    hop_soapy_side rx, tx;
    const char *clock_source, *time_source;
    double device_rate; /* what the radio itself samples at; by default the modem's rate */
    hop_time tx_offset; /* how much later a burst is received than its time stamp says */
    hop_time padding;   /* silence sent before each burst, and after it */
} hop_soapy_options;

/* Takes one line for the user, about something that does not stop the radio. */
typedef struct {
    void (*say)(void *context, const char *remark);
    void *context;
} hop_remark_sink;

/* The strings must outlive the device. */
typedef struct {
    const char *line;    /* SoapySDR's device arguments, which must name `driver=` */
    double frequency_hz; /* required */
    double sample_rate;  /* required: of the samples that cross hw/device.h */
    hop_time lead;       /* required: how long before its start a burst is asked for */
    hop_time block;      /* of received samples; by default a sixth of the lead */
    hop_time guard;      /* the least time between two bursts, if they can come that close */
    bool receive_only;   /* the transmitter is never set up */
    bool wants_pulses;   /* blocks tell of each pulse per second */
    hop_soapy_options options;
    hop_remark_sink remarks; /* may be all zeros */
} hop_soapy_settings;

#endif
