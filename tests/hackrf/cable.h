/* The stand-in HackRF, under the real driver, on a cable to an exact modem. */
#ifndef TESTS_HACKRF_CABLE_H
#define TESTS_HACKRF_CABLE_H

#include "hw/soapy/soapy.h"
#include "phy/modem.h"
#include "tests/standin/hackrf_model.h"
#include "tests/support/test.h"

#define MS HOP_MILLISECOND
#define CABLE_LEAD (150 * MS)

/* The bursts that a modem decoded whole, and the last one's start and carrier offset. */
typedef struct {
    hop_receiver *receiver;
    int64_t origin, next;
    unsigned bursts;
    hop_time start;
    double offset_hz;
} cable_end;

/* Times are on the device's clock. */
typedef struct {
    hop_soapy_settings settings;
    hop_device *device;
    hop_error error;
    hop_time now;
    hop_time host_origin;
    int64_t air_origin;
    cable_end near, far; /* behind the HackRF, and across the cable */
    double peak, energy; /* of what the far end got */
    int64_t far_first;   /* of the burst that the far end sends */
    size_t far_count;
    float complex samples[80000];
} test_cable;

/* A fresh radio, not yet opened. The cable lasts until the next call. */
test_cable *cable_lay(void);
bool cable_open(test_cable *cable);
test_cable *cable_opened(void);
void cable_close(test_cable *cable);

/* False as soon as the device fails. */
bool cable_run(test_cable *cable, hop_time duration);
/* These return the burst's start. */
hop_time cable_send(test_cable *cable, hop_time delay, hop_mode mode, size_t bytes);
hop_time cable_send_from_afar(test_cable *cable, hop_time delay);

#endif
