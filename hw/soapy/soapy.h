/*
 * A real radio, through SoapySDR, as a hop_device.
 *
 * Its clock reads 0 at the first sample received, and a block's `from` and `until` are on that
 * clock. Bursts have mean power 1 at most, and are scaled to suit the converter. A late burst is
 * counted and dropped. No call waits for more than a few seconds, and closing leaves the
 * transmitter off.
 */
#ifndef HW_SOAPY_SOAPY_H
#define HW_SOAPY_SOAPY_H

#include "hw/device.h"
#include "hw/soapy/settings.h"

/* What the radio says of itself, and what it read back once it was set. */
typedef struct {
    char driver[32], hardware[64];
    const char *kind; /* how it is driven, such as "timed" */
    bool has_clock, can_transmit, full_duplex;
    double device_rate;
    double frequency_hz; /* of the signal, wherever the oscillator lies */
    double rx_gain_db, tx_gain_db;
    size_t rx_mtu, tx_mtu; /* in the radio's own samples */
    unsigned altered;      /* how many settings read back other than as asked */
} hop_soapy_facts;

typedef struct {
    uint64_t bursts;       /* handed to the driver */
    uint64_t late_bursts;  /* dropped here, or reported late by the radio */
    uint64_t underflows;   /* the transmitter ran dry, or lost a packet, within a burst */
    uint64_t overflows;    /* gaps in what was received ... */
    uint64_t lost_samples; /* ... and their sum, in the radio's own samples */
    uint64_t restarts;     /* of a stream that had stalled */
    uint64_t pulses;
} hop_soapy_counters;

/* Refuses a line that names no driver, for which SoapySDR would search the network. */
bool hop_soapy_check_line(const char *line, hop_error *error);

/* Opens the radio, applies and reads back every setting, and starts its receiver. */
hop_device *hop_soapy_open(const hop_soapy_settings *settings, hop_error *error);

/* These take only a device that hop_soapy_open gave. */
const hop_soapy_facts *hop_soapy_facts_of(const hop_device *device);
const hop_soapy_counters *hop_soapy_counters_of(const hop_device *device);

#endif
