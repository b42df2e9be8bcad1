/*
 * The known sequence of the over-the-air test. A burst's base layer opens with three copies of its
 * label, and every other byte follows from that label, so a receiver needs to be told nothing.
 */
#ifndef LAB_BER_AIR_SEQUENCE_H
#define LAB_BER_AIR_SEQUENCE_H

#include "core/time.h"
#include "phy/modem.h"

#define HOP_AIR_BYTES_MIN 40 /* in the base layer */
#define HOP_AIR_BURSTS_MAX 0xffffff
#define HOP_AIR_TICK (100 * HOP_MICROSECOND)
#define HOP_AIR_INTERVAL_MAX (UINT16_MAX * HOP_AIR_TICK)

typedef struct {
    uint32_t number, total;
    hop_time interval; /* from one burst's start to the next's, in whole ticks */
} hop_air_label;

/* Writes a burst's base bytes and then its extra ones, `size` in all. */
void hop_air_fill(hop_air_label label, uint8_t *bytes, size_t size);

/* Reads the label through bit errors. False unless the rest of the layer bears it out. */
bool hop_air_identify(const hop_modem_layer *base, hop_air_label *label);

#endif
