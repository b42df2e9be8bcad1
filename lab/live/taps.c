#include "lab/live/taps.h"

bool hop_taps_open(hop_taps *taps, const hop_live *live, size_t node, hop_error *error)
{
    const hop_flowgraph *flowgraph = live->scenario->flowgraph;
    const hop_gnuradio_spec *spec = &flowgraph->gnuradio;
    for (size_t i = 0; i < spec->tap_count; i++) {
        if (spec->taps[i].node != flowgraph->nodes[node].id)
            continue;
        hop_gnuradio_settings settings = {HOP_GNURADIO_PUBLISH, spec->taps[i].address,
                                          spec->timeout, live->pipes};
        taps->streams[taps->count] = hop_gnuradio_open(settings, error);
        if (!taps->streams[taps->count])
            return hop_fail_in(error, "gnuradio.taps.%zu", i);
        taps->count++;
    }
    return true;
}

void hop_taps_close(hop_taps *taps)
{
    while (taps->count)
        hop_gnuradio_close(taps->streams[--taps->count]);
}

bool hop_taps_publish(hop_taps *taps, hop_device_samples received, hop_error *error)
{
    for (size_t i = 0; i < taps->count; i++)
        if (!hop_gnuradio_write(taps->streams[i], received.samples, received.count, error))
            return false;
    return true;
}
