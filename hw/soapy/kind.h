/*
 * The seam between what all SoapySDR radios share and how each kind is streamed. Opening goes:
 * make, read the facts, choose the first kind in soapy.c that suits them, `prefer`, apply and read
 * back the settings, set up both streams as CF32, `start`.
 */
#ifndef HW_SOAPY_KIND_H
#define HW_SOAPY_KIND_H

#include <SoapySDR/Device.h>

#include "hw/soapy/soapy.h"

/* A burst's rms amplitude at the converter, which leaves 12 dB for its peaks. */
#define HOP_SOAPY_TX_LEVEL 0.25f

typedef struct hop_soapy_kind hop_soapy_kind;

typedef struct {
    hop_device device;
    const hop_soapy_kind *kind;
    void *state; /* the kind's own */

    hop_soapy_settings settings;
    double tuning_offset_hz;       /* the signal lies this far above the oscillator */
    double bandwidth_hz;           /* of the analogue filter; 0 leaves it to the driver */
    const char *rx_args, *tx_args; /* of the streams, as "key=value,..."; may be NULL */

    SoapySDRDevice *driver;
    SoapySDRStream *rx, *tx; /* `tx` is NULL when it only receives */
    hop_soapy_facts facts;
    hop_soapy_counters counters;
} hop_soapy_radio;

struct hop_soapy_kind {
    const char *name;

    /* By `driver`, `hardware`, `has_clock`, `can_transmit` and `full_duplex`. */
    bool (*suits)(const hop_soapy_facts *facts);

    /* Fills in defaults: `settings` and the four members after it. It may refuse the settings. */
    bool (*prefer)(hop_soapy_radio *radio, hop_error *error);

    /* Makes `state`, and activates the receiver. */
    bool (*start)(hop_soapy_radio *radio, hop_error *error);

    /* As in hw/device.h, at settings.sample_rate. A failure's message gains the device line. */
    bool (*receive)(hop_soapy_radio *radio, hop_device_block *block, hop_error *error);
    bool (*transmit)(hop_soapy_radio *radio, hop_device_samples burst, hop_error *error);

    /* Frees `state`, if there is one. Both streams are then deactivated and closed for it. */
    void (*stop)(hop_soapy_radio *radio);
};

/* Any full-duplex radio with time stamps, such as a USRP. */
extern const hop_soapy_kind hop_soapy_timed;

__attribute__((format(printf, 2, 3))) void hop_soapy_remark(const hop_soapy_radio *radio,
                                                            const char *format, ...);

/* Fails with "cannot <action>", and the driver's reason for the call just made. */
bool hop_soapy_fail(const char *action, hop_error *error);

#endif
