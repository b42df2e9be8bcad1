/* The parts of the kind of radio that stamps its samples and sends bursts at a given time. */
#ifndef HW_SOAPY_TIMED_H
#define HW_SOAPY_TIMED_H

#include "hw/rate_converter.h"
#include "hw/soapy/kind.h"

typedef struct hop_timed_receiver hop_timed_receiver;
typedef struct hop_timed_transmitter hop_timed_transmitter;

/* Where the hardware's clock stood at time 0, and how far the receiver has got since. */
typedef struct {
    hop_time origin, now;
} hop_timed_clock;

/* Received samples that the caller may alter. */
typedef struct {
    int64_t first;
    size_t count;
    float complex *samples;
} hop_timed_samples;

hop_timed_receiver *hop_timed_receiver_create(hop_soapy_radio *radio, hop_error *error);
void hop_timed_receiver_destroy(hop_timed_receiver *receiver);

/* Waits for a block of samples at the modem's rate, and moves the clock to its end. */
bool hop_timed_receiver_read(hop_timed_receiver *receiver, hop_timed_clock *clock,
                             hop_timed_samples *block, hop_error *error);

hop_timed_transmitter *hop_timed_transmitter_create(hop_soapy_radio *radio, hop_error *error);
void hop_timed_transmitter_destroy(hop_timed_transmitter *transmitter);
bool hop_timed_transmitter_send(hop_timed_transmitter *transmitter, hop_timed_clock clock,
                                hop_device_samples burst, hop_error *error);

/* Counts the faults that the radio has reported, which no write ever returns. */
void hop_timed_transmitter_poll(hop_timed_transmitter *transmitter);

/* Silences what was received during our own bursts, which leak into the receiver. */
void hop_timed_transmitter_blank(const hop_timed_transmitter *transmitter, hop_timed_samples block);

static inline double hop_timed_ratio(const hop_soapy_radio *radio)
{
    return radio->facts.device_rate / radio->settings.sample_rate;
}

#endif
