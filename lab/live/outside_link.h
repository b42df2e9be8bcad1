/*
 * One direction of a link that passes through an outside channel model. The stream is counted on
 * the receiver's clock, and sample n of what comes back stands for sample n of what went out.
 */
#ifndef LAB_LIVE_OUTSIDE_LINK_H
#define LAB_LIVE_OUTSIDE_LINK_H

#include "hw/gnuradio.h"
#include "hw/sample_window.h"
#include "lab/live/live.h"

/* Start with zeros, and close it even if opening fails. */
typedef struct {
    size_t from, to; /* places in the flowgraph's list */
    hop_clock sender_clock, receiver_clock;
    double sample_rate;
    int64_t look_ahead; /* how many samples the model may hold back */
    hop_gnuradio *out, *back;
    bool started;
    int64_t origin;           /* the receiver's sample that the stream starts with */
    hop_sample_window unsent; /* the sender's bursts, and the silence between */
} hop_outside_link;

bool hop_outside_link_open(hop_outside_link *link, const hop_live *live,
                           const hop_outside_link_spec *spec, hop_error *error);
void hop_outside_link_close(hop_outside_link *link);

/* Takes a burst, timed on the sender's clock. */
bool hop_outside_link_transmit(hop_outside_link *link, hop_device_samples burst, hop_error *error);

/* Gives the model all that it needs to answer for this block. */
bool hop_outside_link_feed(hop_outside_link *link, hop_span block, hop_error *error);

/* Waits for the model's output over the receiver's samples that `wanted` names. */
bool hop_outside_link_fetch(hop_outside_link *link, hop_device_samples *wanted, hop_error *error);

#endif
