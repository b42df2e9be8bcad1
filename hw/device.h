/*
 * The one interface to a radio: timed receive, and timed transmit of whole bursts.
 * Sample i falls where the device's clock reads i / sample rate. One thread owns a device.
 */
#ifndef HW_DEVICE_H
#define HW_DEVICE_H

#include <complex.h>
#include <stddef.h>

#include "core/error.h"
#include "core/time.h"

typedef struct {
    int64_t first;
    size_t count;
    const float complex *samples;
} hop_device_samples;

/* A GPS receiver's pulse per second. */
typedef struct {
    hop_time edge;   /* on the device's clock */
    uint32_t second; /* its number, from an epoch that all nodes share; 0 for no pulse */
} hop_device_pulse;

/* What was received in one stretch of the run's time. Stretches join; their samples need not. */
typedef struct {
    hop_time from, until;
    hop_device_samples received; /* none while the radio is switched off */
    hop_device_pulse pulse;      /* one that came since the block before */
} hop_device_block;

typedef struct hop_device hop_device;

/* A kind of device begins its own structure with this one. */
struct hop_device {
    /*
     * Waits for the next block, which lasts until the next call. Calling it says that every burst
     * prompted by the block before has been handed over.
     */
    bool (*receive)(hop_device *device, hop_device_block *block, hop_error *error);

    /* Copies a burst, to go on the air from its first sample on. */
    bool (*transmit)(hop_device *device, hop_device_samples burst, hop_error *error);
    void (*close)(hop_device *device);
};

#endif
