/*
 * A stand-in radio's link to the test air server, which joins it to the IQ channel:
 *
 *     build/standin_air FLOWGRAPH SOCKET [KEY.PATH=VALUE]...
 *
 * The server gives each node the flowgraph's channel, crystal and clock. Samples cross at the
 * modem's rate and centred on the carrier, so a stand-in does its own resampling and tuning. Noise
 * has power 1, and a burst should have mean power 1. Sample i falls where the node's clock reads
 * i / rate; that clock does not start at 0.
 *
 * Time is the count of samples. It starts once every node has joined, and moves, a millisecond at a
 * step, only while every joined node waits in air_link_receive. So no result depends on the host's
 * load, and a stand-in must keep receiving while it transmits. A node may leave and join again.
 * The server prints "ready" once it listens, and runs until it is sent a signal or its parent ends.
 * Link with `standin_link`.
 */
#ifndef TESTS_STANDIN_AIR_LINK_H
#define TESTS_STANDIN_AIR_LINK_H

#include "hw/device.h"

typedef struct air_link air_link;

/* NULL when no server is there, or it has no such node free. */
air_link *air_link_join(const char *socket_path, unsigned node_id);
void air_link_leave(air_link *link);
double air_link_rate(const air_link *link);

/* What the node's clock read at the last whole second of true time before that reading. */
hop_time air_link_last_second(const air_link *link, hop_time reading);

/*
 * Waits for at least `count` more samples, which last until the next call. They end at the present.
 * False once the server has gone.
 */
bool air_link_receive(air_link *link, size_t count, hop_device_samples *received);

/* The burst must start some tens of samples after the present, or the channel drops it. */
bool air_link_transmit(air_link *link, hop_device_samples burst);

#endif
