/* Publishes what one node receives to GNU Radio, from any kind of device. It never waits. */
#ifndef LAB_LIVE_TAPS_H
#define LAB_LIVE_TAPS_H

#include "hw/gnuradio.h"
#include "lab/live/live.h"

/* Start with zeros, and close it even if opening fails. */
typedef struct {
    hop_gnuradio *streams[HOP_GNURADIO_ITEMS_MAX];
    size_t count;
} hop_taps;

bool hop_taps_open(hop_taps *taps, const hop_live *live, size_t node, hop_error *error);
void hop_taps_close(hop_taps *taps);
bool hop_taps_publish(hop_taps *taps, hop_device_samples received, hop_error *error);

#endif
