/* The two ends of the over-the-air test, on any device. Times are on the device's clock. */
#ifndef LAB_BER_AIR_H
#define LAB_BER_AIR_H

#include <stdatomic.h>
#include <stdio.h>

#include "hw/device.h"
#include "lab/ber/air_count.h"
#include "lab/flowgraph/flowgraph.h"

typedef struct {
    hop_device *device;
    const hop_profile *profile;
    const atomic_bool *stop;
} hop_air_radio;

/* Twice the whole slots that the burst fills, so that the transmitter rests half of the time. */
hop_time hop_air_interval(const hop_profile *profile, const hop_modem_packet *shape);

/* Sends from `label->number` on, counting there, and waits until the last burst has left. */
bool hop_air_send(hop_air_radio radio, const hop_modem_packet *shape, hop_air_label *label,
                  hop_error *error);

typedef struct {
    hop_air_count count;
    double sample_rate;
    hop_time elapsed;
} hop_air_reading;

typedef struct {
    uint32_t bursts;
    hop_time duration;
    hop_time patience; /* for the first burst */
    bool (*each_second)(void *context, const hop_air_reading *reading, hop_error *error);
    void *context;
} hop_air_listening;

/* Listens until the test or any limit ends. The reading holds even after a failure. */
bool hop_air_receive(hop_air_radio radio, const hop_air_listening *listening,
                     hop_air_reading *reading, hop_error *error);

typedef struct {
    FILE *stream;
    bool json; /* one object a line, in place of a table */
    bool has_heading;
} hop_air_printer;

/* Fits `each_second`, with a printer as its context. */
bool hop_air_print_second(void *printer, const hop_air_reading *reading, hop_error *error);

/* `overflows` are the radio's, which cost bursts that the air did not. */
bool hop_air_print_summary(const hop_air_printer *printer, const hop_air_reading *reading,
                           uint64_t overflows, hop_error *error);

#endif
