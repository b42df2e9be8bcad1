/*
 * What the HackRF's receiving and sending halves share. The radio has no clock, so the host's
 * stands in for it, and both halves reckon their samples from when their stream began.
 */
#ifndef HW_SOAPY_HACKRF_STREAM_H
#define HW_SOAPY_HACKRF_STREAM_H

#include "hw/rate_converter.h"
#include "hw/soapy/kind.h"

enum {
    HOP_HACKRF_TRANSFERS = 4,          /* that libhackrf keeps under way, and fills at its start */
    HOP_HACKRF_DEVICE_SAMPLES = 16384, /* buffered in the radio itself */
    HOP_HACKRF_BURSTS_MAX = 16,
};

typedef struct {
    hop_time start;
    size_t count;
    float complex *samples; /* at the modem's rate */
} hop_hackrf_burst;

/* Samples that a converter has put out. */
typedef struct {
    float complex *samples;
    size_t count, capacity;
} hop_hackrf_run;

typedef struct {
    hop_hackrf_burst queue[HOP_HACKRF_BURSTS_MAX]; /* in order of start */
    size_t queued;
    hop_rate_converter *converter;
    hop_hackrf_run wide;  /* the first burst at the radio's rate */
    hop_time switch_cost; /* the worst of late */
    bool keyed, has_warned;
    hop_time keyed_until;
} hop_hackrf_sender;

typedef struct {
    hop_rate_converter *converter;
    hop_hackrf_run narrow;
    int64_t next;      /* the number of the next sample */
    hop_time heard_at; /* when the stream last showed life */
    unsigned strays;   /* buffers in a row whose count disagreed with the host's clock */
    bool has_restarted;
} hop_hackrf_listener;

typedef struct {
    hop_soapy_radio *radio;
    hop_time origin; /* the host's clock when the device's read 0 */
    hop_time until;  /* the end of the last block */
    size_t mtu;
    float complex *buffer; /* of one MTU, for either direction */
    hop_hackrf_sender sender;
    hop_hackrf_listener listener;
} hop_hackrf;

hop_time hop_hackrf_now(const hop_hackrf *hackrf);
/* Returns early when a signal arrives. */
void hop_hackrf_sleep_until(const hop_hackrf *hackrf, hop_time time);
/* Of so many of the radio's own samples. */
hop_time hop_hackrf_duration(const hop_hackrf *hackrf, size_t count);

/* A converter that appends to the run, as far as that has room. */
hop_rate_converter *hop_hackrf_converter(const hop_hackrf *hackrf, hop_rate_direction direction,
                                         hop_hackrf_run *run);

/* Stops the one stream and starts the other, which may be the same. */
bool hop_hackrf_switch(hop_hackrf *hackrf, SoapySDRStream *from, SoapySDRStream *to,
                       hop_error *error);

/* Starts the receiver afresh in place of that stream, and numbers its samples from now. */
bool hop_hackrf_listen(hop_hackrf *hackrf, SoapySDRStream *from, hop_error *error);
/* Takes one buffer, or none if it has not come by the deadline. */
bool hop_hackrf_read(hop_hackrf *hackrf, hop_time deadline, hop_device_samples *received,
                     hop_error *error);

/* The least lead time that lets a burst out on time. */
hop_time hop_hackrf_least_lead(double device_rate);
bool hop_hackrf_enqueue(hop_hackrf *hackrf, hop_device_samples burst, hop_error *error);
/* When to leave off receiving for the first burst queued, or HOP_NEVER. */
hop_time hop_hackrf_key_time(const hop_hackrf *hackrf);
/* Keys the transmitter and gives the driver that burst, or drops it as late. */
bool hop_hackrf_send(hop_hackrf *hackrf, hop_error *error);

#endif
